"""A refusal reads as a sentence, speaks the user's units, and leads to what it names."""

import re

import pytest

from schemas import register
from schemas.quantities import unit_for
from schemas.units import Units
from schemas.values import NEEDED, OutOfBounds

METRIC = re.compile(r"\d (mm|m|kg|t|kN|kN·m|N·m|°C)(?![\w/])")


def named_by(page):
    return page.visitor.get(page.soup.select_one("#problems a.button")["href"])


def test_a_record_in_the_way_of_a_removal_is_linked_and_a_remedy_is_given(ring, sign_in):
    ring.on("2025-12-20").log("regrease", meter=2050)
    ring.on("2025-12-23").log("bolt_check", meter=2060)
    form = sign_in("manager").get("/installations/1/remove")
    refused = form.submit(removed_on="2025-12-10", meter_at_removal="")
    assert "record of 23 Dec 2025 in CR-1" in refused.problems
    assert "Give that date or a later one" in refused.problems
    assert "Bolt check" in named_by(refused).text

    refused = form.submit(removed_on="2025-12-23", meter_at_removal="2010")
    assert "2,050 h" in named_by(refused).text


def test_a_serial_that_is_taken_is_linked_only_for_those_who_may_see_its_ring(fleet, sign_in):
    def twice(visitor):
        form = visitor.get("/bearings/new")
        place = form.soup.select("select[name=place] option")[-1]["value"]
        return form.submit(serial="SB-0001A", maker=maker, model="011.45.1250", place=place)

    manager = sign_in("manager")
    maker = manager.get(manager.bearing("SB-0001A").url + "/edit").values()["maker"]
    assert "SB-0001A" in named_by(twice(manager)).text_of("h1")
    elsewhere = twice(sign_in("manager", "Yard 2"))
    assert ("already registered" in elsewhere.problems, elsewhere.text_of("#problems a.button")) == (True, "")


def test_every_form_with_a_quantity_gives_its_bounds_in_us_units(ring, sign_in):
    manager = sign_in("manager")
    manager.get("/account").submit(units="us")
    for url, answers in {
        "/bearings/1/log?task=inspection": {"signed": "True", "gear_wear_seen": "True"},
        "/installations/1/commissioning/new": {},
        "/installations/1/duty": {"case1-source": "typed"},
        "/catalogue/model/data?model=011.45.1250": {},
    }.items():
        form = manager.get(url)
        names = [it for it in form.values() if re.search(r"_(mm|m|kg|kn|nm|knm|c)$", it)]
        page = form.submit(**dict.fromkeys(names, "9999999999"), **answers)
        bounds = re.findall(r"must be at most [\d,.]*\d ?([^ .]*)", page.problems)
        assert bounds, (url, page.problems)
        assert set(bounds) <= {"in", "ft", "lb", "lbf", "ft·lb", "°F"}, url
        assert not METRIC.search(page.problems)


def test_limits_in_millimetres_are_also_given_in_inches(ring, sign_in):
    manager = sign_in("manager")
    manager.get("/account").submit(units="us")
    manager.get("/rules/bearing/1/limit").submit(increase="2.54", unit="mm", source="A manual")
    assert "an increase of 2.54 mm (0.100 in)" in manager.get("/bearings/1").text
    assert "That is 0.087 in." in manager.get("/manuals").text


@pytest.mark.parametrize(
    ("relation", "bound", "ending", "units", "said"),
    [
        ("at most", 200, "mm", Units.METRIC, "at most 200 mm"),
        ("at most", 200, "mm", Units.US, "at most 7.874 in"),
        ("at least", 50, "mm", Units.US, "at least 1.969 in"),
        ("at most", 30_000, "mm", Units.US, "at most 1,181 in"),
        ("at least", -100, "c", Units.US, "at least -148 °F"),
        ("more than", 0, "nm", Units.US, "more than 0"),
    ],
)
def test_a_bound_is_rounded_to_a_figure_that_is_accepted(relation, bound, ending, units, said):
    assert unit_for(ending, units).bound(OutOfBounds.of(relation, bound)) == f"must be {said}"


@pytest.mark.parametrize(
    ("fault", "label", "said"),
    [
        (NEEDED, "Reason", "Reason is needed."),
        (NEEDED, "Where it is", "“Where it is” needs an answer."),
        (NEEDED, "Must the machine stop?", "“Must the machine stop?” needs an answer."),
        (NEEDED, "Removed on", "“Removed on” needs an answer."),
        (OutOfBounds.of("at most", 99), "Warn at", "“Warn at” must be at most 99."),
        (OutOfBounds.of("at most", 0.6), "Raceway conformance", "Raceway conformance must be at most 0.6."),
        (OutOfBounds.of("at most", 2200), "Year built", "Year built must be at most 2200."),
    ],
)
def test_any_label_makes_a_sentence(fault, label, said):
    assert fault.after(label) == said


def test_stray_files_are_not_offered_as_time_zones(monkeypatch):
    found = {"UTC", "Europe/Oslo", "Factory", "localtime", "build/etc/localtime"}
    monkeypatch.setattr(register, "available_timezones", lambda: found)
    assert register.time_zones.__wrapped__() == ("Europe/Oslo", "UTC")

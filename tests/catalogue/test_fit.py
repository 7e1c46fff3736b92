"""What fits in a ring's place, and finding a ring by its measurements."""

import pytest

from catalogue import Model, compare, dimensions, lookup
from catalogue.measuring import Measurements, by_measurements
from catalogue.rating import Load, MakerData, alternatives, by_factor, what_fits
from catalogue.rating.maker_data import dimensions_of
from schemas.bearings import BearingKind
from schemas.errors import Refused
from tracker.rules.duty.data_sheet_slips import likely_slips

OWN = Model("Invented 7", BearingKind.FOUR_POINT_BALL)
OUTER, INNER = ({"count": 40, "circle_mm": mm, "thread": "M24"} for mm in (1337, 1163))
TWIN = {"outer_bolts": OUTER, "inner_bolts": INNER, "height_mm": 110, "hole_mm": 26}
TWIN |= {"threaded_ring": "neither", "gear": "internal", "module": 12, "teeth": 88}


def answer(fit):
    return "fits" if fit.fits else "near" if fit.is_near else "no", [it.name for it in fit.differences]


@pytest.mark.parametrize(
    ("present", "other", "expected"),
    [
        ("013.45.1250", "013.35.1250", ("fits", [])),
        ("013.45.1250", "113.32.1250", ("near", ["height_mm"])),
        ("013.45.1250", "014.45.1250", ("near", ["module", "teeth"])),
        ("013.45.1250", "011.45.1250", ("no", ["gear", "teeth"])),
        ("013.45.1250", "010.45.1250", ("no", ["gear"])),
        ("010.45.1250", "010.35.1250", ("fits", [])),
        ("013.45.1250.11", "013.35.1250", ("fits", [])),
        ("013.45.1250.12", "013.35.1250.13", ("near", ["outer_holes", "inner_holes"])),
        ("QWA1250.40", "QWC1250.40", ("near", ["outer_holes"])),
        ("HSW.25.625", "HJW.20.625", ("fits", [])),
        ("LW414.20", "231.20.0414", ("no", ["inner_bolt_count"])),
        ("061.20.0414", "061.20.0414", ("near", ["outer_holes", "inner_holes"])),
        ("011.25.400", "011.25.400", ("near", ["outer_bolt_count", "inner_bolt_count"])),
    ],
)
def test_two_listed_models_are_compared(present, other, expected):
    assert answer(compare(dimensions(lookup(present)), dimensions(lookup(other)))) == expected


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, ("fits", [])),
        ({"height_mm": 4.33 * 25.4}, ("fits", [])),
        ({"height_mm": 111}, ("near", ["height_mm"])),
        ({"threaded_ring": "both", "hole_mm": None}, ("fits", [])),
        ({"hole_mm": 27}, ("no", ["hole_mm"])),
        ({"inner_bolts": INNER | {"thread": "M24x2"}}, ("no", ["inner_thread"])),
        (
            {"outer_bolts": INNER, "inner_bolts": OUTER},
            ("no", ["outer_bolt_circle_mm", "inner_bolt_circle_mm"]),
        ),
        ({"threaded_ring": None}, ("near", ["outer_holes", "inner_holes"])),
        *(({name: None}, ("near", [name])) for name in ("height_mm", "hole_mm", "gear", "module", "teeth")),
    ],
)
def test_an_own_model_is_compared_and_an_unknown_figure_never_fits(changes, expected):
    own = dimensions_of(OWN, MakerData(**TWIN | changes))
    assert answer(compare(own, dimensions(lookup("013.45.1250")))) == expected


def test_the_shortlist_has_those_that_fit_first_and_says_which_are_weaker():
    found = what_fits(lookup("013.45.1250"))
    by_name = {it.model.designation: it for it in found}
    assert [it.fit.fits for it in found] == sorted((it.fit.fits for it in found), reverse=True)
    assert by_name["013.35.1250"].fit.fits
    assert by_name["013.35.1250"].strength < 1
    assert by_name["113.32.1250"].fit.differences == (("height_mm", 110, 91),)
    assert not by_name.keys() & {"011.45.1250", "013.45.1250"}


def test_an_own_model_is_offered_and_nothing_is_offered_for_one_without_dimensions():
    added = [(OWN, MakerData(**TWIN))]
    (own,) = (it for it in what_fits(lookup("013.45.1250.10"), added=added) if it.model is OWN)
    assert (own.fit.fits, own.strength) == (True, None)
    assert what_fits(OWN) == what_fits(lookup("013.45.1250", "Another maker")) == []


def test_a_failed_dutys_list_says_what_fits():
    first, *_ = alternatives(lookup("011.30.1000"), [Load(axial_kn=1900, moment_knm=300)], by_factor(1.15))
    assert (first.model.designation, first.fit.fits) == ("011.40.1000", True)


def test_swapped_diameters_on_a_data_sheet_are_queried():
    (slip,) = likely_slips(OWN, MakerData(outer_bolts=INNER, inner_bolts=OUTER))
    assert slip.field == "inner_circle_mm"


def test_a_tape_finds_the_ring_with_the_weaker_twin_first():
    tape = Measurements(outer_bolt_circle_mm=1334, inner_bolt_count=40, height_mm=112, teeth=88)
    assert list(dict.fromkeys(it.model.designation for it in by_measurements(tape))) == [
        "013.35.1250",
        "013.45.1250",
    ]


def test_a_diameter_may_be_measured_over_the_teeth():
    found = by_measurements(
        Measurements(outer_diameter_mm=1449, gear="external", height_mm=110, tolerance_mm=1)
    )
    assert {it.model.designation for it in found if not it.misses} == {"011.35.1250", "011.45.1250"}


def test_one_miscounted_figure_is_named_and_swapped_circles_are_refused():
    tape = {"outer_bolt_circle_mm": 1337, "inner_bolt_circle_mm": 1163, "outer_bolt_count": 39}
    assert {it.misses for it in by_measurements(Measurements(**tape))} == {("outer_bolt_count",)}
    assert by_measurements(Measurements()) == []
    with pytest.raises(Refused, match="swapped"):
        by_measurements(Measurements(outer_bolt_circle_mm=1163, inner_bolt_circle_mm=1337))

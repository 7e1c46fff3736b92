from datetime import UTC, datetime

import pytest

from tracker.queries.fleet import answers
from tracker.services.admin import audit

POINTS = {"at.0": "1,65", "at.90": "1.5", "at.180": "1.5", "at.270": "1.5"}


@pytest.fixture
def form(technician):
    return technician.bearing("SB-0001A").click("Log work")


def regrease(ctx):
    return next(
        it
        for it in answers.due(ctx, everything=True)
        if (it["serial"], it["task"]) == ("SB-0001A", "regrease")
    )


def test_a_meter_keeps_its_half_hour(form, fleet):
    assert "50 h left" in form.submit(meter="3070,5", task="regrease").text
    assert regrease(fleet)["due_meter"] == 3120.5


def test_nothing_is_ticked_beforehand(form):
    assert form.values().getlist("task") == []


def test_a_decimal_comma_is_a_decimal_mark(form):
    assert "0° 1.65;" in form.submit(task="clearance", **POINTS).text


def test_a_double_tap_stores_one_record(form, fleet):
    before = audit.check(fleet).records
    assert [form.submit(meter="3070", task="regrease").status for _ in range(2)] == [200, 200]
    assert audit.check(fleet).records == before + 1


def test_a_form_sent_again_with_other_values_asks_first(form):
    form.submit(meter="3070", task="regrease")
    again = form.submit(meter="3071", task="regrease")
    assert again.status == 409
    assert "3,071 h" in again.submit().text


def test_an_error_names_its_field_and_keeps_what_was_typed(form):
    page = form.submit(meter="3070", task=["regrease", "clearance"], **POINTS | {"at.90": "1.1.1"})
    assert page.problems == "At 90°: “1.1.1” is not a number."
    assert page.soup.select_one("#problems a")["href"] == "#at.90"
    assert (page.values()["meter"], page.values()["at.0"]) == ("3070", "1,65")


def test_a_surprising_clearance_is_queried_and_can_be_confirmed(form):
    queried = form.submit(task="clearance", **POINTS | {"at.0": "19.4"})
    assert "far from the previous 1.94 mm" in queried.problems
    assert "The ring is at end of life" in queried.submit(confirmed="True").text


def test_a_contradicting_meter_does_not_block_the_work(form, fleet):
    page = form.submit(meter="307", task="regrease")
    assert "307 h on 30 Nov 2026 is lower than the reading of" in page.text
    assert str(regrease(fleet)["last_done"]) == "2026-11-30"
    page.click("This value is a typo").submit(meter="3070", reason="A digit was lost")
    assert regrease(fleet)["due_meter"] == 3120


def test_a_held_value_counts_once_the_meter_is_replaced(form, fleet):
    form.submit(meter="4", task="regrease").click("The meter was replaced").submit(
        old_meter="3070", meter="0"
    )
    assert regrease(fleet)["due_meter"] == 54


def test_a_held_value_counts_once_the_earlier_reading_is_corrected(technician, fleet, clock):
    clock.advance(days=30)
    technician.get("/login").submit(email=technician.email, password="a long enough password")
    technician.machine("CR-0001").click("Read the meter").submit(meter="3700", day="2026-12-29")
    page = technician.bearing("SB-0001A").click("Log work").submit(meter="3175", task="regrease")
    page.click("That earlier reading is wrong").submit(meter="3170", reason="Digits swapped")
    assert regrease(fleet)["due_meter"] == 3225


def test_a_record_shows_every_version_with_who_and_why(form):
    record = form.submit(meter="3070", task="regrease").click("Regrease")
    record = record.click("Correct").submit(meter="3071", reason="Misread")
    page = record.click("Withdraw").submit(reason="Wrong machine")
    assert all(
        words in page.text for words in ("3,070 h", "3,071 h", "Misread", "Wrong machine", "The technician")
    )


def test_a_clearance_is_corrected_in_the_unit_it_was_entered_in(form):
    inches = dict.fromkeys(POINTS, "0.07")
    correction = form.submit(task="clearance", unit="in", **inches).click("Clearance, tilt").click("Correct")
    assert (correction.values()["unit"], correction.values()["at.90"]) == ("in", "0.07")
    assert "90° 0.06;" in correction.submit(reason="Misread", **{"at.90": "0,06"}).text


def test_work_at_half_past_midnight_in_auckland_has_aucklands_date(fleet, sign_in, clock):
    clock.now = datetime(2027, 2, 28, 11, 30, tzinfo=UTC)
    manager = sign_in("manager")
    manager.get("/settings").click("Edit Yard 1").submit(time_zone="Pacific/Auckland")
    record = manager.bearing("SB-0001A").click("Log work").submit(task="regrease").click("Regrease")
    assert "1 Mar 2027, 00:30 NZDT" in record.text
    assert "Feb" not in record.text
    assert str(regrease(fleet)["last_done"]) == "2027-03-01"


def test_us_units_follow_the_user(technician):
    technician.get("/account").submit(units="us")
    page = technician.bearing("SB-0001A")
    assert "0.0591 in" in page.text
    assert page.click("Log work").values()["unit"] == "in"


def test_a_deadline_whose_meter_is_only_a_guess_is_due_on_its_day(yard, sign_in):
    yard.on("2025-07-02").import_csv("Unit,Hours,Last greased\nC-1,3780,2025-05-01")
    assert "Due on 1 Aug 2025" in sign_in("viewer").get("/due").text

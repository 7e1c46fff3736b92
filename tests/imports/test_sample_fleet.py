import csv
from datetime import date

import pytest

from tests.conftest import SAMPLES
from tracker.queries.fleet import answers
from tracker.services.admin import audit

ASKED = pytest.mark.parametrize("as_of", [None, date(2026, 11, 30)], ids=["stored", "worked out"])


def expected(name):
    with (SAMPLES / "expected" / name).open() as file:
        return list(csv.DictReader(file))


@ASKED
def test_deadlines_are_those_worked_out_by_other_means(fleet, as_of):
    got = {
        (row["serial"], row["task"]): (row["status"], row["due_meter"], str(row["due_date"] or ""))
        for row in answers.due(fleet, as_of, everything=True)
        if row["task"] != "clearance"
    }
    assert got == {
        (row["serial"], row["task"]): (
            row["status"],
            float(row["due_meter"]) if row["due_meter"] else None,
            row["due_date"],
        )
        for row in expected("due.csv")
    }


@ASKED
def test_wear_is_that_worked_out_by_other_means(fleet, as_of):
    # The expected states are the measured ones. `watch` comes from the forecast, and only in place of `ok`.
    got = {
        row["serial"]: (row["increase_mm"], "ok" if row["state"] == "watch" else row["state"])
        for row in answers.wear(fleet, as_of)
    }
    assert got == {row["serial"]: (float(row["increase_mm"]), row["state"]) for row in expected("wear.csv")}


def test_summaries_agree_with_the_records(fleet):
    assert audit.check(fleet).problems == []

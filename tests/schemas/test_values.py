from datetime import UTC, date, datetime

import pytest
from pydantic import ValidationError

from schemas.records import Visit
from schemas.values import problems, read_day, read_decimal, read_number


@pytest.mark.parametrize("typed", ["1,65", "1.65", " 1,650 ", "+1.65", 1.65])
def test_a_decimal_comma_is_a_decimal_mark(typed):
    assert read_decimal(typed) == 1.65


@pytest.mark.parametrize(
    "typed", ["1234.5", "1234,5", "1,234.5", "1.234,5", "1 234,5", "1\u00a0234,5", "1'234.5"]
)
def test_hours_keep_their_half(typed):
    assert read_number(typed) == 1234.5


def test_a_comma_that_could_mark_thousands_is_not_guessed_at():
    with pytest.raises(ValueError, match=r"1200 or 1\.2"):
        read_number("1,200")


@pytest.mark.parametrize(
    "typed",
    ["", "1,2,3", "1.6.5", "1 65", "12 h", "1e3", "nan", "1_000", "10²", "1½", True, None, float("inf")],
)
def test_what_is_no_number_never_becomes_one(typed):
    with pytest.raises(ValueError, match="number"):
        read_decimal(typed)


@pytest.mark.parametrize("typed", ["03/04/2026", "2026-02-30", "20260304", "0026-03-04", 46085, ""])
def test_a_date_is_iso_and_possible(typed):
    with pytest.raises(ValueError, match=r"date|year"):
        read_day(typed)


def test_a_moment_gives_its_own_day():
    assert read_day(datetime(2026, 3, 1, 0, 30, tzinfo=UTC)) == date(2026, 3, 1)


def test_faults_are_told_by_field_in_plain_words():
    with pytest.raises(ValidationError) as error:
        Visit(meter="-1", by="x" * 200, note="\0")
    assert problems(error.value) == {
        "day": "is needed",
        "meter": "must be at least 0",
        "by": "must be at most 120 characters long",
        "note": "holds a control character",
    }

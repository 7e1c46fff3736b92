from datetime import date, timedelta

import pytest

from reports.words import share, when
from schemas.tasks import Deadline

TODAY = date(2026, 3, 8)
LAST = {"last_done": date(2026, 1, 1)}


def day(offset):
    return TODAY + timedelta(days=offset)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        (LAST | {"hours_left": -12, "overdue_from": day(-1)}, "12 h overdue"),
        ({"hours_left": -11400, "overdue_from": day(-900)}, "No record"),
        (LAST | {"due_date": day(-3), "overdue_from": day(-2)}, "3 days overdue"),
        (LAST | {"overdue_from": day(-1), "estimated": True}, "About 2 days overdue (estimated)"),
        (LAST | {"hours_left": 40, "expected_date": day(4)}, "40 h left, in about 4 days"),
        (LAST | {"hours_left": 40, "expected_date": day(4), "due_date": day(4)}, "In 4 days, or 40 h left"),
        (
            LAST | {"hours_left": 40, "expected_date": day(0), "read_meter_from": day(0)},
            "Probably due: read the meter",
        ),
        (LAST | {"hours_left": 0}, "Due now"),
        (LAST, "Hours unknown"),
        ({"paused": True, "overdue_from": day(-1)}, "Laid up"),
    ],
)
def test_a_deadline_is_said_in_words(fields, words):
    assert when(Deadline("regrease", "", **fields), TODAY) == words


def test_a_share_just_under_the_limit_is_not_rounded_up_to_it():
    assert (share(0.999), share(0.29), share(0.5, at_least=True)) == ("99 %", "29 %", "at least 50 %")
    assert (share(0.004), share(0.004, at_least=True)) == ("0 %", "unknown")

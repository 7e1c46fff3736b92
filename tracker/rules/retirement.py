"""Whether a machine is retired, and which of its positions are given up."""

from collections.abc import Iterable
from datetime import date
from itertools import groupby

from schemas.retirement import Retirement, UnusedPosition
from schemas.values import fold
from tracker.rules.facts import RecordFacts


def last_turn(records: Iterable[RecordFacts]) -> tuple[RecordFacts | None, date | None]:
    """Return the record by which a machine is retired now, and the day on which it last came back."""
    turns = sorted((it.day, it.id, it.detail.retired, it) for it in records if type(it.detail) is Retirement)
    retirement, back_on = None, None
    for day, of_day in groupby(turns, key=lambda it: it[0]):
        that_day = list(of_day)
        gone = [record for _, _, retired, record in that_day if retired]
        # The two alternate, so on one day their numbers tell which came last.
        balance = 2 * len(gone) - len(that_day)
        if balance < 0:
            retirement, back_on = None, day if retirement else back_on
        elif balance > 0:
            retirement = retirement or gone[0]
        elif retirement:
            retirement = gone[0]
    return retirement, back_on


def unused_positions(records: Iterable[RecordFacts]) -> dict[str, date]:
    """Return the last day on which each position was given up, by its folded name."""
    said = ((fold(it.detail.position), it.day) for it in records if type(it.detail) is UnusedPosition)
    return dict(sorted(said))

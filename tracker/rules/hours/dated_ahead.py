"""Records dated after tomorrow, which a server stores only while its clock is wrong."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta

from schemas.alarms import KeptAlarm
from schemas.findings import FaultReport, TakenOut
from schemas.standing import ReasonCode, StandingReason
from tracker.rules.facts import RecordFacts

LEEWAY = timedelta(days=1)
"""Tomorrow counts at once, for someone in a time zone ahead of the site's."""


def is_ahead(record: RecordFacts, today: date) -> bool:
    """Tell whether a record counts for nothing yet. A stop, a fault or an alarm never waits for its day."""
    return record.day > today + LEEWAY and not isinstance(record.detail, TakenOut | FaultReport | KeptAlarm)


def ahead_reasons(records: Iterable[RecordFacts]) -> Iterator[StandingReason]:
    for day, id_ in sorted({it.day: it.id for it in sorted(records, key=lambda it: it.id)}.items()):
        yield StandingReason(ReasonCode.DATED_AHEAD, until=day - LEEWAY, about=id_, day=day)
        yield StandingReason(ReasonCode.BEING_WORKED_OUT, day - LEEWAY)

"""The fleet page's counts, which take as long for any size of fleet and are right on any day.

Each summary lists the days on which it enters or leaves a count. These changes are added up by site for
each day, each 16 days and each 256 days, so that the count on one day is the sum of a few dozen periods.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date
from enum import StrEnum
from functools import cache
from typing import Any

from sqlalchemy import func, insert, select, union_all
from sqlalchemy.dialects import postgresql, sqlite
from sqlmodel import Session

from schemas.findings import FindingState
from schemas.register import Whereabouts
from schemas.tasks import Deadline, Status
from tracker.store.summaries import lists
from tracker.store.summaries.prepared import prepared
from tracker.store.summaries.spans import ALWAYS, NEVER, Values, spans_of, states_of
from tracker.store.tables import BearingSummary, MachineSummary, Tally
from tracker.store.tables.base import table_of

Step = list[Any]
"""Site, what is counted, day number, and 1 or -1."""
_PERIOD_DAYS = 256, 16, 1
_TABLE = table_of(Tally)
_KEY = "days", "period", "site_id", "what"


class Counted(StrEnum):
    """The first three are of installed bearings, and are followed by a value."""

    WEAR = "wear "
    WORK = "work "
    QUARTER = "quarter "
    SPARES = "spares"
    FINDINGS = "findings"
    UNREAD = "unread"
    STOPPED = "stopped"


def _steps(site_id: int, what: str, since: int = ALWAYS, until: int = NEVER) -> Iterator[Step]:
    yield [site_id, str(what), since, 1]
    if until != NEVER:
        yield [site_id, str(what), until, -1]


def _statuses_of(summary: Values) -> list[tuple[int, int, Status]]:
    worst = Deadline("", "", due_from=summary["due_from"], overdue_from=summary["overdue_from"])
    return [
        (since, until, Status.PAUSED if status is Status.OK and summary["paused"] else status)
        for since, until, status in spans_of(worst.status, (worst.due_from, worst.overdue_from))
    ]


def bearing_steps(summary: Values, findings: Iterable[Values]) -> Iterator[Step]:
    site_id = summary["site_id"]
    if summary["whereabouts"] == Whereabouts.INSTALLED:
        for topic, spans in (Counted.WEAR, states_of(summary)), (Counted.WORK, _statuses_of(summary)):
            for since, until, value in spans:
                yield from _steps(site_id, topic + value, since, until)
        yield from _steps(site_id, f"{Counted.QUARTER}{summary['replace_quarter'] or ''}")
    elif summary["whereabouts"] == Whereabouts.STORED:
        yield from _steps(site_id, Counted.SPARES)
    for row in findings:
        if FindingState(row["state"]).is_open:
            yield from _steps(row["site_id"], Counted.FINDINGS, (row["opens_on"] or date.min).toordinal())


def machine_steps(summary: Values) -> Iterator[Step]:
    if summary["unread_from"]:
        yield from _steps(summary["site_id"], Counted.UNREAD, summary["unread_from"].toordinal())
    if summary["out_since"]:
        yield from _steps(summary["site_id"], Counted.STOPPED)


def _sums(added: Iterable[list[Step]], removed: Iterable[list[Step]] = ()) -> list[dict[str, Any]]:
    sums: Counter[tuple[int, int, int, str]] = Counter()
    for sign, summaries in (1, added), (-1, removed):
        for steps in summaries:
            for site_id, what, day, change in steps:
                for days in _PERIOD_DAYS:
                    sums[days, day // days, site_id, what] += sign * change
    return [dict(zip(_KEY, key, strict=True), change=sum_) for key, sum_ in sorted(sums.items()) if sum_]


@cache
def _adding(dialect: str) -> Any:
    new = postgresql.insert(_TABLE) if dialect == "postgresql" else sqlite.insert(_TABLE)
    total = _TABLE.c.change + new.excluded.change
    return new.on_conflict_do_update(index_elements=_KEY, set_={"change": total})


def adjust(session: Session, added: Iterable[list[Step]], removed: Iterable[list[Step]]) -> None:
    if rows := _sums(added, removed):
        connection = session.connection()
        connection.execute(_adding(connection.dialect.name), rows)


def _from_summaries(session: Session) -> list[dict[str, Any]]:
    queries = (select(table_of(model).c.counted) for model in (BearingSummary, MachineSummary))
    return _sums(steps for query in queries for steps in session.connection().scalars(query))


def recount(session: Session) -> None:
    session.connection().execute(_TABLE.delete())
    if rows := _from_summaries(session):
        session.connection().execute(insert(_TABLE), rows)


def are_right(session: Session) -> bool:
    stored = session.connection().execute(_TABLE.select().where(_TABLE.c.change != 0))
    return set(map(tuple, stored)) == {tuple(row.values()) for row in _from_summaries(session)}


@prepared
def _counting(todays: lists.Todays) -> Any:
    c, parts = _TABLE.c, []
    for today, site_ids in lists.sites_by_day(todays).items():
        begin, end = 0, today.toordinal() + 1
        for days in _PERIOD_DAYS:
            periods = c.days == days, c.period >= begin // days, c.period < end // days
            parts.append(select(c.what, c.change).where(*periods, lists.sifted_by_site(c.site_id, site_ids)))
            begin = end // days * days
    every = union_all(*parts).subquery()
    return select(every.c.what, func.sum(every.c.change)).group_by(every.c.what)


def counts(session: Session, todays: lists.Todays) -> Counter[str]:
    found = session.connection().execute(_counting(todays)).all() if todays else []
    return Counter({what: number for what, number in found if number})


def under(topic: Counted, found: Counter[str]) -> dict[str, int]:
    return {what.removeprefix(topic): number for what, number in found.items() if what.startswith(topic)}

"""The order of `work_places` for what is overdue or due, worked out ahead for every day."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date
from typing import Any

from sqlalchemy import bindparam, insert, literal_column, select, union_all
from sqlmodel import Session

from schemas.findings import FindingState
from schemas.tasks import Status
from schemas.wear import WearState
from tracker.store.db.database import in_chunks
from tracker.store.summaries import lists
from tracker.store.summaries.findings import IS_OPEN
from tracker.store.summaries.prepared import prepared
from tracker.store.summaries.spans import ALWAYS, NEVER, Values, current, joined, states_of
from tracker.store.summaries.work_places import FINDING, ROUTINE, STOPPED
from tracker.store.tables import (
    BearingSummary,
    DeadlineRow,
    FindingRow,
    Machine,
    MachineSummary,
    Site,
    WorkSpan,
)
from tracker.store.tables.base import table_of

Place = tuple[int | None, int]
"""Machine and site. A site's store has no machine."""
Reason = tuple[int, tuple[int, ...]]
"""From which day, and the alarm, status, urgency and due day that it gives its place."""
STATUSES = Status.OVERDUE, Status.DUE
_NO_STATUS, _NO_URGENCY = len(Status), len(WearState)

_SPANS = table_of(WorkSpan)
_task, _bearing, _finding = table_of(DeadlineRow).c, table_of(BearingSummary).c, table_of(FindingRow).c
_machine, _summary = table_of(Machine).c, table_of(MachineSummary).c
_machines: Any = bindparam("machines", expanding=True)
_stores: Any = bindparam("stores", expanding=True)
_RUNNING = select(
    *_task["machine_id", "site_id", "due_from", "overdue_from"],
    *_bearing["state", "end_of_life_from", "watch_from"],
).where(_bearing.bearing_id == _task.bearing_id, ~_task.paused)
_TASKS = union_all(
    _RUNNING.where(_task.machine_id.in_(_machines)),
    _RUNNING.where(_task.machine_id.is_(None), _task.site_id.in_(_stores)),
)
_STOPS = select(*_summary["machine_id", "site_id", "out_since"]).where(_summary.machine_id.in_(_machines))
_FINDINGS = union_all(
    *(
        select(*_machine["id", "site_id"], *_finding["state", "opens_on"], IS_OPEN).where(
            _machine.id == place, place.in_(_machines)
        )
        for place in _finding["machine_id", "fitted_in"]
    )
)
_HERE = _SPANS.c.machine_id.in_(_machines) | ((_SPANS.c.machine_id == 0) & _SPANS.c.site_id.in_(_stores))
_DELETE, _STORED = _SPANS.delete().where(_HERE), _SPANS.select().where(_HERE)


def _rank(alarm: int, status: int, urgency: int) -> int:
    return (alarm * (_NO_STATUS + 1) + status) * (_NO_URGENCY + 1) + urgency


def _task_reasons(task: Values) -> Iterator[Reason]:
    days = task["overdue_from"], task["due_from"]
    starts = {status.rank: day.toordinal() for status, day in zip(STATUSES, days, strict=True) if day}
    for since, _, state in states_of(task):
        for status, start in starts.items():
            yield max(since, start), (ROUTINE, status, lists.urgency_of(state), min(starts.values()))


def _spans(session: Session, wanted: dict[str, list[int]]) -> list[dict[str, int]]:
    run = session.connection().execute
    reasons: dict[Place, list[Reason]] = defaultdict(list)
    flag = _NO_STATUS, _NO_URGENCY, NEVER
    for task in run(_TASKS, wanted).mappings():
        reasons[task["machine_id"], task["site_id"]] += _task_reasons(task)
    for machine_id, site_id, out_since in run(_STOPS, wanted):
        if out_since:
            reasons[machine_id, site_id].append((ALWAYS, (STOPPED, *flag)))
    for machine_id, site_id, state, opens_on, is_open in run(_FINDINGS, wanted):
        if is_open:
            alarm = ROUTINE if state == FindingState.MONITOR else FINDING
            reasons[machine_id, site_id].append(((opens_on or date.min).toordinal(), (alarm, *flag)))
    rows = []
    for (machine_id, site_id), found in reasons.items():
        # The calendar only ever adds reasons, so the worst so far is the worst on that day.
        worst: tuple[int, ...] = (ROUTINE, *flag)
        steps = {}
        for day, reason in sorted(found):
            steps[day] = worst = tuple(map(min, worst, reason))
        for since, until, (*ranks, due_from) in joined(steps):
            place = {"machine_id": machine_id or 0, "site_id": site_id, "since": since, "until": until}
            rows.append(place | {"rank": _rank(*ranks), "due_from": 0 if due_from == NEVER else due_from})
    return rows


def _wanted(places: Collection[Place]) -> dict[str, list[int]]:
    return {
        "machines": list({machine_id for machine_id, _ in places if machine_id}),
        "stores": [site_id for machine_id, site_id in places if not machine_id],
    }


def renew(session: Session, places: Collection[Place]) -> None:
    """After their summaries."""
    for wanted in map(_wanted, in_chunks(places)):
        session.connection().execute(_DELETE, wanted)
        if rows := _spans(session, wanted):
            session.connection().execute(insert(_SPANS), rows)


def _every_place(session: Session) -> list[Place]:
    run = session.connection().execute
    stores: list[Place] = [(None, site_id) for (site_id,) in run(select(table_of(Site).c.id))]
    return stores + [(id_, site_id) for id_, site_id in run(select(*_machine["id", "site_id"]))]


def renew_all(session: Session) -> None:
    renew(session, _every_place(session))


def are_right(session: Session) -> bool:
    return all(
        set(map(tuple, session.connection().execute(_STORED, wanted)))
        == {tuple(row.values()) for row in _spans(session, wanted)}
        for wanted in map(_wanted, in_chunks(_every_place(session)))
    )


@prepared
def _listing(todays: lists.Todays, offset: int, limit: int | None) -> Any:
    c = _SPANS.c
    # Naming each rank lets the index skip what is not due yet.
    ranks: list[Any] = [literal_column(str(it)) for it in range(_rank(ROUTINE, _NO_STATUS, _NO_URGENCY) + 1)]
    begun = c.rank.in_(ranks), c.due_from <= max(todays.values(), default=date.min).toordinal()
    query = select(c.machine_id, c.site_id).where(*begun, current(WorkSpan, todays))
    return query.order_by(c.rank, c.due_from, c.machine_id, c.site_id).offset(offset).limit(limit)


def due_places(session: Session, todays: lists.Todays, offset: int, limit: int | None) -> list[Place]:
    found = session.connection().execute(_listing(todays, offset, limit))
    return [(machine_id or None, site_id) for machine_id, site_id in found]

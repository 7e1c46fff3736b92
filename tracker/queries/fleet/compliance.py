"""Work done on time, by site, task and month."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple, TypeVar

from dateutil.relativedelta import relativedelta
from sqlmodel import col, select

from reports.tables import Table
from schemas.errors import Refused
from schemas.names import name_order
from schemas.tasks import Deadline, Status, Task, is_own_task
from schemas.values import fold
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.queries.fleet.answers import summaries_of, visible
from tracker.queries.machine_settings import held_to, machine_settings
from tracker.rules.schedule.on_time import Job, jobs_done
from tracker.store import histories
from tracker.store.db.database import in_chunks
from tracker.store.records import VISIBLE
from tracker.store.summaries.summary_rows import DEADLINE_FIELDS
from tracker.store.tables import Bearing, Machine, Record, Site

K = TypeVar("K", bound=Hashable)


@dataclass
class Tally:
    done: int = 0
    on_time: int = 0
    unread: int = 0
    overdue_at_end: int = 0

    @property
    def late(self) -> int:
        return self.done - self.on_time

    def add(self, job: Job) -> None:
        self.done += 1
        self.on_time += job.on_time
        self.unread += job.unread


class Place(NamedTuple):
    site: str
    task: str


def _task_order(task: str) -> tuple[int, str]:
    return len(Task) if is_own_task(task) else list(Task).index(Task(task)), fold(task)


@dataclass(frozen=True)
class Compliance:
    start: date
    end: date
    jobs: list[tuple[Place, Job]]
    overdue: Counter[Place]
    """At the period's end. A task that was scheduled then and not overdue counts as zero."""

    def by(self, key: Callable[[Place], K]) -> dict[K, Tally]:
        found: dict[K, Tally] = defaultdict(Tally)
        for place, job in self.jobs:
            found[key(place)].add(job)
        for place, count in self.overdue.items():
            found[key(place)].overdue_at_end += count
        return found

    @property
    def total(self) -> Tally:
        return self.by(lambda _: None)[None]

    @property
    def by_task(self) -> list[tuple[str, Tally]]:
        return sorted(self.by(lambda it: it.task).items(), key=lambda it: _task_order(it[0]))

    @property
    def by_site(self) -> list[tuple[str, Tally]]:
        return sorted(self.by(lambda it: it.site).items(), key=lambda it: name_order(it[0]))

    @property
    def by_month(self) -> dict[date, Tally]:
        """Every month from that of the first job, by its first day."""
        first = min((job.day for _, job in self.jobs), default=self.end).replace(day=1)
        count = 12 * (self.end.year - first.year) + self.end.month - first.month + 1
        found = {first + relativedelta(months=it): Tally() for it in range(count)}
        for _, job in self.jobs:
            found[job.day.replace(day=1)].add(job)
        return found

    def items(self) -> list[dict[str, Any]]:
        """The answer in the form that scripts are given."""
        return [
            {"task": task, "done": it.done, "on_time": it.on_time, "overdue_at_end": it.overdue_at_end}
            for task, it in self.by_task
        ]

    def table(self) -> Table:
        """A row for each site, task and month. What was overdue at the end is in the last month's."""
        found: dict[tuple[Place, str], Tally] = defaultdict(Tally)
        for place, job in self.jobs:
            found[place, f"{job.day:%Y-%m}"].add(job)
        last = f"{self.end:%Y-%m}"
        for place, count in (+self.overdue).items():
            found[place, last].overdue_at_end = count
        rows = (
            [
                *place,
                month,
                it.done,
                it.on_time,
                it.late,
                it.unread,
                it.overdue_at_end if month == last else None,
            ]
            for (place, month), it in sorted(found.items(), key=lambda it: (name_order(it[0][0].site), it[0]))
        )
        header = "site", "task", "month", "done", "on_time", "late", "on_time_meter_unread", "overdue_at_end"
        return Table("work done on time", header, rows)


def jobs_at(tx: Transaction, site_ids: list[int], start: date, end: date) -> Iterator[tuple[int, Job]]:
    """Yield a period's jobs, each after the id of the site where its machine, or its spare, is now."""
    on_machine = col(Record.machine_id).in_(select(Machine.id).where(col(Machine.site_id).in_(site_ids)))
    here = on_machine | col(Record.bearing_id).in_(
        select(Bearing.id).where(col(Bearing.site_id).in_(site_ids))
    )
    query = select(Record.bearing_id).where(here, col(Record.day).between(start, end), VISIBLE).distinct()
    for chunk in in_chunks([it for it in tx.session.exec(query) if it], histories.MOST_LOADED):
        found = histories.load(tx.session, chunk, as_of=end)
        of_machines = machine_settings(tx, found)
        for history in found.bearings.values():
            levels = held_to(history.assessment.facts, of_machines)
            for job in jobs_done(history.assessment, found.installations, levels, start, end):
                site_id = (found.machines[job.machine_id] if job.machine_id else history.bearing).site_id
                if site_id in site_ids:
                    yield site_id, job


def compliance(ctx: Context, start: date, end: date, site_id: int | None = None) -> Compliance:
    if end < start:
        raise Refused("The period ends before it begins.", "to")
    with ctx.read() as tx:
        site_ids = [tx.get(Site, site_id).id] if site_id else list(tx.sites)
        spelled: dict[str, str] = {}

        def place(site: int, task: str) -> Place:
            return Place(tx.all_sites[site].name, spelled.setdefault(fold(task), str(task)))

        jobs = [(place(site, job.task), job) for site, job in jobs_at(tx, site_ids, start, end)]
        overdue: Counter[Place] = Counter()
        is_today = all(tx.today(it) == end for it in site_ids)
        for summary, rows in summaries_of(tx, visible(tx), None if is_today else end):
            for row in rows if summary["site_id"] in site_ids else ():
                status = Deadline(**{name: row[name] for name in DEADLINE_FIELDS}).status(end)
                overdue[place(summary["site_id"], row["task"])] += status is Status.OVERDUE
        return Compliance(start, end, jobs, overdue)

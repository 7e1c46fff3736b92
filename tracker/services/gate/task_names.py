"""The names of users' own tasks, which work must spell as its interval does."""

from functools import cached_property

from sqlmodel import col, select

from schemas.errors import Refused
from schemas.limits import Level
from schemas.names import by_name
from schemas.records import Work
from schemas.tasks import Task, is_own_task
from schemas.values import fold
from tracker.core.transaction import Transaction
from tracker.store.records import Draft
from tracker.store.tables import Bearing, Machine, Setting

_STANDARD = Task.REGREASE, Task.BOLT_CHECK, Task.BOLTS_REPLACED, Task.INSPECTION


class TaskNames:
    def __init__(self, tx: Transaction) -> None:
        self._tx = tx
        names = tx.session.exec(select(Setting.name).where(Setting.topic == "interval").distinct())
        self._by_key = {fold(name): name for name in sorted(filter(is_own_task, names), reverse=True)}

    @property
    def folded(self) -> set[str]:
        return set(self._by_key)

    def own(self, typed: str) -> str | None:
        """The own task of this name, as its interval spells it."""
        return self._by_key.get(fold(typed))

    def spell(self, work: Work) -> Work:
        """Refuses an unknown task, which would reset nothing."""
        if not is_own_task(work.task):
            return work
        if name := self.own(work.task):
            return work.model_copy(update={"task": name})
        raise Refused(f"“{work.task}” is not a task. The tasks are: {', '.join(self._offered)}.", "task")

    @cached_property
    def _offered(self) -> list[str]:
        """Without the tasks that are set only on what is at other sites."""
        intervals, sites = (
            select(Setting.name).where(Setting.topic == "interval").distinct(),
            [*self._tx.sites],
        )
        machines = select(Machine.id).where(col(Machine.site_id).in_(sites))
        bearings = select(Bearing.id).where(col(Bearing.site_id).in_(sites))
        level, target = col(Setting.level), col(Setting.target_id)
        seen = (
            level.in_([Level.MODEL, Level.MACHINE_TYPE])
            | ((level == Level.MACHINE) & target.in_(machines))
            | ((level == Level.BEARING) & target.in_(bearings))
        )
        return [*_STANDARD, *by_name(filter(is_own_task, self._tx.session.exec(intervals.where(seen))))]


def spelled(tx: Transaction, draft: Draft) -> Draft:
    if isinstance(draft.detail, Work) and is_own_task(draft.detail.task):
        return draft._replace(detail=TaskNames(tx).spell(draft.detail))
    return draft

"""A day's jobs, to be printed and filled in by hand."""

from dataclasses import dataclass
from datetime import datetime

from schemas.standing import Standing
from tracker.core.context import Context
from tracker.queries.fleet import lists
from tracker.store.summaries.work_places import TO_DO
from tracker.store.tables import Site


@dataclass(frozen=True)
class JobSheet:
    at: datetime
    sites: list[Site]
    stopped: list[tuple[int, str]]
    """Every machine of those sites that must not be used, whoever looks after it."""
    groups: list[lists.WorkGroup]


def _may_be_used(group: lists.WorkGroup) -> bool:
    return not (group.machine and group.machine.standing.standing is Standing.STOP)


def job_sheet(ctx: Context, site_id: int | None, text: str, assignee: str) -> JobSheet:
    """Gather the whole work list as it is filtered, with the machines that must stop first."""
    groups = lists.work_list(ctx, list(TO_DO), site_id, text, None, assignee=assignee).items
    stopped = lists.work_alarms(ctx, site_id).stopped
    with ctx.read() as tx:
        sites = [tx.all_sites[it] for it in tx.todays(site_id)]
        return JobSheet(tx.now, sites, stopped, sorted(groups, key=_may_be_used))

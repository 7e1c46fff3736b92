"""Faults, findings and decisions."""

import datetime
from typing import Annotated
from uuid import UUID

from schemas.accounts import Role
from schemas.findings import DecisionIn, FaultReport, FindingState, Ruling
from schemas.values import Day, Name, Reason
from tracker.api.areas.rows import BearingRow, Identified, Stored, log_on_bearing, once
from tracker.api.operations import STORES_ONCE, Area
from tracker.api.paging import ALL, AtSite, Page, chosen, page
from tracker.api.shapes import Reply, example, one_of
from tracker.core.context import Context
from tracker.queries.api import condition
from tracker.queries.api.cursors import ApiItem
from tracker.services.records import findings

area = Area("Findings")


class FindingQuery(AtSite):
    status: tuple[Annotated[str, one_of([*FindingState, ALL])], ...] = ()
    """The items' `state`: one or more, repeated or with commas. Default: the open ones."""


class Finding(Reply):
    bearing_id: int
    key: str
    """Its name within the bearing. A reported fault's is the id of the report."""
    serial: str
    machine: str | None
    """Where it was found. Null in store, or at a site that is not yours."""
    site: str
    date: datetime.date
    title: str
    note: str
    state: FindingState
    open: bool
    repair_by: datetime.date | None
    record_id: str | None


class Decision(Reply):
    date: datetime.date
    ruling: Ruling
    repair_by: datetime.date | None
    reason: str
    by: str
    restriction: str
    """Empty unless the ruling is `restricted`."""
    review_on: datetime.date | None


class FindingInFull(Finding):
    revision: str
    """Changes whenever there is something new to weigh."""
    decisions: list[Decision]
    """Oldest first."""


class NewFault(BearingRow):
    model_config = example(serial="SB-1", date="2025-11-30", what="Grinding when slewing left")

    what: Reason
    tag_out: bool | None = None
    """Take the machine out of service. Only a qualified person can return it, on its page."""


class NewDecision(Identified):
    ruling: Ruling
    reason: Reason
    repair_by: Day | None = None
    """Needed with the ruling `repair`."""
    restriction: Reason | None = None
    """What the machine may and may not do. Needed with the ruling `restricted`."""
    review_on: Day | None = None
    """Needed with the ruling `restricted`."""
    revision: Name
    """The finding's, as you read it. If it has changed since, the answer is 409."""


@area.get("/findings", Page[Finding])
def list_findings(ctx: Context, query: FindingQuery) -> ApiItem:
    """List findings.

    Worst first, and then the oldest.
    """
    usual = [state for state in FindingState if state.is_open]
    return page(
        ctx, query, lambda it, wanted: condition.findings(ctx, wanted, chosen(it.status, FindingState, usual))
    )


@area.post("/faults", Role.TECHNICIAN, Stored, STORES_ONCE)
def report_fault(ctx: Context, body: NewFault) -> tuple[int, ApiItem]:
    """Report a fault, which opens a finding."""
    return log_on_bearing(ctx, body, FaultReport(**body.given("what", "tag_out")))


@area.get("/bearings/{bearing_id}/findings/{key}", FindingInFull)
def get_finding(ctx: Context, bearing_id: int, key: str) -> ApiItem:
    """Read a finding, with its decisions."""
    return condition.finding(ctx, bearing_id, key)


@area.post("/bearings/{bearing_id}/findings/{key}/decisions", Role.TECHNICIAN, Stored, STORES_ONCE)
def decide_finding(ctx: Context, bearing_id: int, key: str, body: NewDecision) -> tuple[int, ApiItem]:
    """Decide a finding.

    Only for a qualified person. The ruling `hazard` takes the machine out of service.
    """

    def decide(joined: Context, id_: UUID) -> None:
        said = body.given("ruling", "reason", "repair_by", "restriction", "review_on")
        findings.decide(joined, bearing_id, key, DecisionIn(id=id_, seen=body.revision, **said))

    return once(ctx, body, decide)

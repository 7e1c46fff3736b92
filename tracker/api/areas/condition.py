"""What is due, how worn things are, and when to replace them."""

from datetime import date
from typing import Annotated

from schemas.limits import Method
from schemas.orders import OrderTrouble
from schemas.standing import Standing
from schemas.tasks import Status
from schemas.values import Day
from schemas.wear import WearState
from tracker.api.areas.register_shapes import Bearing, Placed
from tracker.api.operations import Area
from tracker.api.paging import ALL, AS_PEOPLE_COUNT, AtSite, Page, chosen, page
from tracker.api.shapes import Reply, one_of
from tracker.core.context import Context
from tracker.queries.api import condition
from tracker.queries.api.cursors import ApiItem

area = Area("Due work, wear and forecasts")


class AsOf(AtSite):
    as_of: Day | None = None
    """Answer for that day, ignoring records dated later. Each page then works out the whole fleet."""


class DueQuery(AsOf):
    status: tuple[Annotated[str, one_of([*Status, ALL])], ...] = ()
    """One or more, repeated or with commas. Default: all but `ok`."""


class WearQuery(AsOf):
    status: tuple[Annotated[str, one_of([*WearState, ALL])], ...] = ()
    """The items' `state`: one or more, repeated or with commas. Default: all but `ok`."""


class StandingQuery(AsOf):
    status: tuple[Annotated[str, one_of([*Standing, ALL])], ...] = ()
    """The items' `standing`: one or more, repeated or with commas. Default: all."""


class Reason(Reply):
    code: str
    """Such as `end_of_life` or `work_overdue`. A code is never renamed, and more may be added."""
    text: str
    """For people. Its wording may change."""
    action: str | None
    """What settles it. Null for a note that asks for nothing."""


class Position(Reply):
    """An installed bearing, or a machine that lacks one."""

    serial: str | None
    """Null for an empty position."""
    maker: str | None
    machine: str
    site: str
    bearing_id: int | None
    machine_id: int
    standing: Standing
    reasons: list[Reason]
    """Gravest first. Those of a `good` one are notes."""


class Due(Placed):
    """A task of one bearing."""

    task: str
    """`regrease`, `bolt_check`, `inspection`, `clearance`, or another task's name."""
    status: Status
    last_done: date | None
    due_meter: float | None
    """What the machine's present meter will show."""
    due_date: date | None
    expected_date: date | None
    """When it falls due, by the meter or by the calendar."""
    estimated: bool
    why: str
    last_done_is_estimated: bool
    """Only the hours of the last work are known."""


class HoursRange(Reply):
    """The 10th, 50th and 90th percentile. Null lies beyond what can be told."""

    low: float
    median: float | None
    high: float | None


class DateRange(Reply):
    """The 10th, 50th and 90th percentile. Null lies beyond what can be told."""

    low: date
    median: date | None
    high: date | None


class Wear(Placed):
    """One bearing, measured by one method. Null is unknown, and never zero."""

    method: Method
    state: WearState
    increase_mm: float | None
    limit_mm: float | None
    """The increase that is allowed."""
    used: float | None
    """A fraction of the limit."""
    at_least: bool
    """Wear from before the baseline is unknown, so the increase is a lower bound."""
    may_be_more_used: bool
    """`used` is a lower bound too. Under an absolute limit it is not."""
    measured_on: date | None
    accelerating: bool
    hours_left: HoursRange | None
    limit_date: DateRange | None
    has_likely_date: bool
    """False where the range is too wide, or earlier wear unknown, so that pages show no median."""


class Replacement(Reply):
    bearing: Bearing
    empty_position_on: str | None
    """The machine that the bearing was taken off, if it is that position which needs a ring."""
    replace_date: DateRange | None
    """Null where there is no forecast and no life limit. That does not mean that it will last."""
    cause: str | None
    order_by: date | None
    """Null too while a ring has only its baseline."""
    lead_months: int | None
    """Null where nobody has stated it, and the usual lead time is assumed."""
    price: float | None
    currency: str
    spares_at: list[str]
    """The site of each sound spare of its model."""
    has_spare: bool
    """Whether one is left for it, after the bearings that need one more urgently."""
    expected_on: date | None
    """When its successor is to be delivered. Null unless that is on order."""
    order_trouble: OrderTrouble | None


@area.get("/standing", Page[Position])
def list_standing(ctx: Context, query: StandingQuery) -> ApiItem:
    """List how every position stands, and why.

    Worst first, `good` ones too, as `slewtrack standing` prints it.
    """
    return page(
        ctx,
        query,
        lambda it, wanted: condition.standing(ctx, wanted, chosen(it.status, Standing, Standing), it.as_of),
        AS_PEOPLE_COUNT,
    )


@area.get("/due", Page[Due])
def list_due(ctx: Context, query: DueQuery) -> ApiItem:
    """List what is due.

    Worst first, as `slewtrack due` prints it.
    """
    usual = set(Status) - {Status.OK}
    return page(
        ctx,
        query,
        lambda it, wanted: condition.due(ctx, wanted, chosen(it.status, Status, usual), it.as_of),
        AS_PEOPLE_COUNT,
    )


@area.get("/wear", Page[Wear])
def list_wear(ctx: Context, query: WearQuery) -> ApiItem:
    """List how worn the installed bearings are.

    Worst first. With `status=all`, it is what `slewtrack wear` prints.
    """
    usual = set(WearState) - {WearState.OK}
    return page(
        ctx,
        query,
        lambda it, wanted: condition.wear(ctx, wanted, chosen(it.status, WearState, usual), it.as_of),
        AS_PEOPLE_COUNT,
    )


@area.get("/replacements", Page[Replacement])
def list_replacements(ctx: Context, query: AtSite) -> ApiItem:
    """List the replacement plan.

    Every installed bearing, and each worn one that waits for its successor, the first to order first.
    """
    return page(ctx, query, lambda _, wanted: condition.replacements(ctx, wanted))

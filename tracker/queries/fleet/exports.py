"""The columns that each list is exported with."""

from collections.abc import Iterable, Iterator
from dataclasses import astuple, fields
from datetime import UTC

import catalogue
from reports import standing_words
from reports.tables import Table
from reports.words import quarter_text
from schemas.lives import Life
from schemas.names import by_name
from schemas.register import USUAL_LEAD_MONTHS, currency_code
from schemas.standing import StandingReport
from tracker.core.findings import FindingLine
from tracker.core.people import Person
from tracker.queries.fleet.budget import Budget, Spend, When
from tracker.queries.fleet.lists import BearingLine, MachineLine, WorkGroup
from tracker.queries.fleet.replacements import PlanLine
from tracker.store.records import RecordLine
from tracker.store.tables import BearingModel, Change


def _picked(row: object, names: Iterable[str]) -> list[object]:
    return [getattr(row, name) for name in names]


_STANDING = "standing", "reason_codes", "reasons"


def _standing(report: StandingReport) -> list[object]:
    codes = dict.fromkeys(each.code for each in report.reasons)
    return [report.standing, " ".join(codes), " ".join(map(standing_words.placed_sentence, report.reasons))]


def _life(line: BearingLine) -> list[object]:
    life = Life.model_validate_json(line.summary.life or "{}")
    return [life.run_h_on(line.today), life.is_estimated, line.summary.removal_cause]


def bearings(lines: list[BearingLine]) -> Table:
    names = ["serial", "maker", "model", "machine", "position", "whereabouts", "used", "at_least"]
    names += ["measured_on", "out_of_service", "duty_alert"]
    rows = (
        [*_picked(it.summary, names), it.site.name, it.state, it.status, *_standing(it.standing), *_life(it)]
        for it in lines
    )
    return Table(
        "bearings",
        [*names, "site", "state", "status", *_STANDING, "hours_run", "hours_estimated", "removal_cause"],
        rows,
    )


def work_list(groups: list[WorkGroup]) -> Table:
    names = ["last_done", "due_meter", "due_date", "expected_date", "hours_left", "estimated", "why"]
    header = ["machine", "site", "out_of_service", "open_findings"]
    header += ["serial", "position", "wear_state", "task", "status", *names]

    def rows() -> Iterator[list[object]]:
        for group in groups:
            place: list[object] = [None, group.site.name, None, None]
            if it := group.machine:
                place = [it.machine.name, group.site.name, bool(it.alerts.stopped), len(it.alerts.findings)]
            for line in group.lines:
                task = line.bearing.serial, line.bearing.position, line.state, line.deadline.task, line.status
                yield [*place, *task, *_picked(line.deadline, names), *_standing(line.standing)]
            if group.machine and not group.lines:
                # It is listed for a finding, or for being out of service.
                yield place + [None] * (len(header) - len(place)) + _standing(group.machine.standing)

    return Table("work list", [*header, *_STANDING], rows())


def machines(lines: list[MachineLine]) -> Table:
    names = ["bearings", "meter", "read_on", "hours_per_week", "laid_up_since"]
    header = [
        "machine",
        "site",
        *names,
        "out_of_service_since",
        "open_findings",
        "waiting_for_review",
        "note",
        *_STANDING,
        "assignee",
    ]
    rows = (
        [
            *(it.machine.name, it.site.name, *_picked(it.summary, names), it.summary.out_since),
            *(len(it.alerts.findings), bool(it.summary.held), it.machine.note),
            *_standing(it.standing),
            it.assignee and it.assignee.email,
        ]
        for it in lines
    )
    return Table("machines", header, rows)


def findings(lines: list[FindingLine]) -> Table:
    names = ["serial", "title", "note", "repair_by"]
    rows = ([it.row.day, it.state, it.site.name, it.machine, *_picked(it.row, names)] for it in lines)
    return Table("findings", ["date", "state", "site", "machine", *names], rows)


def replacement_plan(lines: list[PlanLine]) -> Table:
    header = ["serial", "model", "machine", "site", "state", "order_by", "earliest", "most_likely", "latest"]
    header += ["rests_on", "lead_time_months", "spare_for_it", "spares_in_store", "price", "currency"]
    header += ["lead_time_assumed", "order_quarter", "cost", "cost_currency"]
    header += ["ordered_on", "expected_on", "order_number", "order_trouble"]

    def row(line: PlanLine) -> list[object]:
        it, model, need = line.row, line.model, line.need
        order = line.order.detail if line.order else None
        return [
            *(
                it.serial,
                it.model,
                it.machine,
                line.site.name,
                line.bearing and line.bearing.state,
                it.order_by,
            ),
            *((need.dates.low, need.likely, need.dates.high, need.cause) if need else [None] * 4),
            *(model.lead_months or USUAL_LEAD_MONTHS, line.has_spare, len(line.spares_at)),
            *(model.price, line.currency, not model.lead_months),
            *(line.order_quarter and quarter_text(line.order_quarter), *line.cost),
            *(
                (order.ordered_on, order.expected_on, order.order_number, line.trouble)
                if order
                else [None] * 4
            ),
        ]

    return Table("replacement plan", header, map(row, lines))


def quarters(counts: list[tuple[int, BearingModel, int]]) -> Table:
    """A row's cost is that of all its rings at the model's price, wherever they will come from."""

    def row(quarter: int, model: BearingModel, number: int) -> list[object]:
        cost = None if model.price is None else model.price * number
        return [quarter_text(quarter), model.name, number, cost, currency_code(model.currency)]

    header = ["quarter", "model", "bearings", "cost", "currency"]
    return Table("replacements by quarter", header, (row(*it) for it in counts))


def spend(budget: Budget) -> Table:
    """A row's cost is empty where none of the rings to buy has a price."""
    header = ["quarter", "model", "bearings", "cost", "currency", "year", "to_order", "ordered", "from_store"]

    def row(when: When, model: str, currency: str, it: Spend) -> list[object]:
        quarter, year = (quarter_text(when), when // 4) if isinstance(when, int) else (when, None)
        cost = it.costs.get(currency, None if it.unpriced else 0)
        counts = it.to_order, it.ordered, it.from_store, it.unpriced
        return [quarter, model, it.bearings, cost, currency, year, *counts, it.committed.get(currency)]

    rows = (
        row(when, *key, it)
        for when in budget.periods
        for key, it in by_name(sorted(budget.models[when].items()), lambda it: it[0][0])
    )
    return Table("replacement budget", [*header, "unpriced", "committed"], rows)


def models(found: list[catalogue.Model]) -> Table:
    rows = ([" ".join(it) if isinstance(it, tuple) else it for it in astuple(model)] for model in found)
    return Table("catalogue", [each.name for each in fields(catalogue.Model)], rows)


def history(lines: list[RecordLine], serials: dict[int, str]) -> Table:
    header = [
        "date",
        "serial",
        "what",
        "meter",
        "meter_waits_for_review",
        "by",
        "note",
        "withdrawn",
        "version",
    ]
    header += ["reason", "entered_by", "entered_at_utc", "imported"]

    def row(line: RecordLine) -> list[object]:
        it = line.record
        return [
            *(it.day, serials.get(it.bearing_id or 0), line.what, it.meter),
            *(it.held and not it.withdrawn, it.done_by, it.note, it.withdrawn, it.version, it.reason),
            *(it.entered_by, it.entered_at.astimezone(UTC), it.batch_id is not None),
        ]

    return Table("history", header, map(row, lines))


def changes(found: list[Change]) -> Table:
    """Make a table with a row for each field that changed."""
    rows = (
        [it.at.astimezone(UTC), it.user_name, it.what, *difference, it.reason]
        for it in found
        for difference in it.differences or [["", "", ""]]
    )
    return Table("changes", ["at_utc", "by", "what", "field", "before", "after", "reason"], rows)


def people(found: list[Person]) -> Table:
    names = ["name", "email", "role", "qualified", "active"]
    rows = (
        [*_picked(it.user, names), ", ".join(site.name for site in it.sites) or "Every site"] for it in found
    )
    return Table("people", [*names, "sites"], rows)

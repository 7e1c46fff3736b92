"""Everything about one bearing."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

from reports.wear_words import state_in_words
from schemas.bearings import BearingKind
from schemas.limits import Level, Limits, Method
from schemas.orders import OpenOrder, RingOrder
from schemas.plan import Need
from schemas.register import Whereabouts
from schemas.standing import StandingReport
from schemas.tasks import Deadline
from schemas.units import Units
from schemas.unknown_rings import is_unknown_model, is_unknown_serial
from schemas.wear import Condition, Series, WearMark, WearState
from tracker.core.context import Context
from tracker.core.data_sheets import DataSheet, catalogue_entry, maker_data_of, sheet_of
from tracker.core.findings import Alerts, alerts_on
from tracker.queries.changes import changes_to
from tracker.queries.history import history_page
from tracker.queries.machine_settings import held_to, machine_settings
from tracker.queries.paging import Page
from tracker.rules.facts import Settings
from tracker.rules.hours.installations import running_hours
from tracker.rules.hours.meter import Hours, Meter
from tracker.rules.standing import standing_on
from tracker.rules.wear.limits import limits_for
from tracker.rules.wear.marks import marks_of
from tracker.store import histories
from tracker.store.histories import BearingHistory
from tracker.store.orders import open_orders
from tracker.store.records import RecordLine
from tracker.store.summaries.stale import stale_among
from tracker.store.summaries.summary_rows import forecasts_in, need_in
from tracker.store.tables import (
    Bearing,
    BearingModel,
    BearingSummary,
    Change,
    Installation,
    Machine,
    MachineType,
    Site,
)


@dataclass(frozen=True)
class BearingView:
    bearing: Bearing
    model: BearingModel
    sheet: DataSheet
    site: Site
    today: date
    machine: Machine | None
    meter: Meter | None
    fitted: Installation | None
    installations: list[tuple[Installation, Machine | None]]
    """The newest comes first. A machine is None if it is at a site that the user may not see."""
    whereabouts: Whereabouts
    hours: Hours | None
    condition: Condition
    deadlines: list[Deadline]
    """The task with the worst status comes first."""
    levels: list[tuple[Level, int, str]]
    """Where its intervals and limits can be set: level, id and name."""
    history: BearingHistory
    alerts: Alerts
    """Its own findings, and those of its machine."""
    standing: StandingReport
    need: Need | None
    """For its successor, as the replacement plan has it."""
    order: OpenOrder | None = None
    former_settings: Mapping[int, Mapping[Level, Settings]] = field(default_factory=dict)
    """By machine, where it has been in any but its present one."""

    @cached_property
    def marks(self) -> list[WearMark]:
        return marks_of(self.history.assessment, self.former_settings, self.today)

    @property
    def state(self) -> WearState:
        return self.condition.state(self.today)

    @property
    def measure_by(self) -> date | None:
        return self.history.assessment.measure_by

    def state_in_words(self, units: Units) -> list[str]:
        order_by, fitted = (
            self.need.order_by if self.need and not self.order else None,
            self.fitted is not None,
        )
        said = state_in_words(
            self.condition, self.today, units.length, order_by, fitted=fitted, measure_by=self.measure_by
        )
        return list(said)

    @property
    def unknown(self) -> list[str]:
        """Which of its serial, model and kind nobody knows yet."""
        lacks = {
            "serial": is_unknown_serial(self.bearing.serial),
            "model": is_unknown_model(self.model.name),
            "kind": self.model.kind == BearingKind.UNKNOWN,
        }
        return [name for name, is_lacking in lacks.items() if is_lacking]

    def level_id(self, level: Level) -> int | None:
        return next((id_ for each, id_, _ in self.levels if each is level), None)

    def series(self, method: Method) -> Series | None:
        return next((each for each in self.condition.series if each.method is method), None)

    def limits(self, method: Method) -> Limits:
        series = self.series(method)
        return series.limits if series else limits_for(self.history.assessment.facts, method)


def view_bearing(ctx: Context, bearing_id: int) -> BearingView:
    with ctx.read() as tx:
        bearing = tx.get(Bearing, bearing_id)
        found = histories.load(tx.session, [bearing_id])
        history = found.bearings[bearing_id]
        waits = bool(stale_among(tx.session, [bearing_id]))
        summary = None if waits else tx.session.get(BearingSummary, bearing_id)
        # A record that was dated ahead starts to count before the next tick renews the summary.
        if summary and summary.records == len(history.assessment.facts.records):
            history = replace(history, assessment=replace(history.assessment, known=forecasts_in(summary)))
            need = need_in(summary)
        else:
            need = history.assessment.need
        assessment, machine = history.assessment, history.machine
        today = tx.today(bearing.site_id)
        seen = {id_: each for id_, each in found.machines.items() if tx.actor.sees(each.site_id)}
        levels = [(Level.BEARING, bearing.id, bearing.serial)]
        if machine:
            levels.append((Level.MACHINE, machine.id, machine.name))
        if machine and machine.type_id:
            levels.append((Level.MACHINE_TYPE, machine.type_id, tx.get(MachineType, machine.type_id).name))
        if not is_unknown_model(history.model.name):
            levels.append((Level.MODEL, history.model.id, history.model.name))
        was_ordered = bool(assessment.facts.of_kind(RingOrder))
        has_moved = any(not machine or it.machine_id != machine.id for it in history.installations)
        return BearingView(
            bearing=bearing,
            model=history.model,
            sheet=sheet_of(catalogue_entry(history.model, bearing.maker), maker_data_of(history.model)),
            site=tx.all_sites[bearing.site_id],
            today=today,
            machine=machine,
            meter=found.meters[machine.id] if machine else None,
            fitted=history.fitted,
            installations=[(row, seen.get(row.machine_id)) for row in reversed(history.installations)],
            whereabouts=assessment.whereabouts,
            hours=running_hours(assessment.facts, assessment.installations, today),
            condition=assessment.condition,
            deadlines=sorted(
                assessment.deadlines, key=lambda it: (it.status(today).rank, it.due_from or date.max)
            ),
            levels=levels,
            history=history,
            alerts=alerts_on(tx, machine.id if machine else None, bearing.id),
            standing=standing_on(today, history.reasons, waits=waits),
            need=need,
            former_settings=held_to(assessment.facts, machine_settings(tx, found)) if has_moved else {},
            order=open_orders(tx.session).get((machine.id, bearing.id)) if machine and was_ordered else None,
        )


def bearing_records(ctx: Context, bearing_id: int, page: int = 1) -> Page[RecordLine]:
    with ctx.read() as tx:
        return history_page(tx, page, "bearing_id", tx.get(Bearing, bearing_id).id)


def bearing_changes(ctx: Context, view: BearingView) -> list[Change]:
    """List the logged changes to the bearing, its installations, model, machine and machine type."""
    with ctx.read() as tx:
        machine = view.machine
        machine_type = tx.get(MachineType, machine.type_id) if machine and machine.type_id else None
        fittings = histories.all_installations(tx.session, Installation.bearing_id == view.bearing.id)
        return changes_to(tx, [view.bearing, view.model, machine, machine_type, *fittings])

"""The state of the fleet for mail: today's from the summaries, another day's from the records."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from functools import cached_property
from typing import Any

from sqlalchemy import true
from sqlmodel import SQLModel, col, select

from schemas.findings import FindingState
from schemas.register import Whereabouts
from schemas.standing import StandingReport
from schemas.tasks import Deadline, Status
from schemas.telematics import FeedTrouble, TroubleCode
from schemas.wear import WearState, state_on
from tracker.core.transaction import Transaction
from tracker.queries.cohorts import cohorts_as_of
from tracker.rules.findings.alarms import Alarm
from tracker.rules.standing import machine_standing
from tracker.store import histories
from tracker.store.db.database import in_chunks
from tracker.store.feed_troubles import feed_troubles
from tracker.store.histories import MOST_LOADED
from tracker.store.orders import Orders, open_orders
from tracker.store.summaries import findings, lists, summary_rows
from tracker.store.summaries.stale import stale_subjects
from tracker.store.summaries.standings import report_of
from tracker.store.summaries.summary_rows import DEADLINE_FIELDS, Values
from tracker.store.tables import (
    AlarmRow,
    Bearing,
    BearingModel,
    BearingSummary,
    DeadlineRow,
    FindingRow,
    Machine,
    MachineSummary,
    RetiredMachine,
    VacancyRow,
)
from tracker.store.tables.base import table_of

WORRYING = WearState.END_OF_LIFE, WearState.WARNING, WearState.WATCH, WearState.UNCERTAIN
_BEARING = (
    *("bearing_id", "site_id", "model_id", "serial", "model", "machine", "whereabouts", "state", "used"),
    "removal_cause",
    *(
        "may_be_more_used",
        "measured_on",
        "end_of_life_from",
        "watch_from",
        "warning_from",
        "order_by",
        "replace_low",
        "duty_alert",
    ),
    *("machine_id", "reasons"),
)


class FleetSnapshot:
    """The rows of every site, read when first asked for, so that one pass serves all its readers."""

    def __init__(self, tx: Transaction, as_of: date | None = None) -> None:
        self.tx, self.as_of = tx, as_of
        self.todays = {id_: as_of or tx.today(id_) for id_ in tx.all_sites}

    @cached_property
    def _rows_as_of(self) -> dict[type[SQLModel], list[Values]]:
        session, day = self.tx.session, self.as_of or date.max
        cohorts = cohorts_as_of(self.tx, day)
        rows: dict[type[SQLModel], list[Values]] = defaultdict(list)
        bearing_ids = histories.in_model_order(session, session.exec(select(Bearing.id)).all())
        loads: list[tuple[list[int], list[int]]] = [(it, []) for it in in_chunks(bearing_ids, MOST_LOADED)]
        loads += [([], it) for it in in_chunks(session.exec(select(Machine.id)).all(), MOST_LOADED)]
        for bearings, machines in loads:
            found = histories.load(session, bearings, machines, day, cohorts)
            for table, _, _, values in summary_rows.derived(found, machines):
                rows[table] += values
        return rows

    def _rows(self, table: type[SQLModel], prefilter: Any, names: tuple[str, ...] = ()) -> list[Values]:
        """Read a summary table. `prefilter` only saves reading, so the caller must still test each row."""
        if self.as_of:
            return self._rows_as_of[table]
        columns = [table_of(table).c[name] for name in names] or table_of(table).c
        query = table_of(table).select().with_only_columns(*columns).where(prefilter)
        return [dict(row) for row in self.tx.session.connection().execute(query).mappings()]

    def state(self, bearing: Values) -> WearState:
        today = self.todays[bearing["site_id"]]
        return state_on(
            today,
            WearState(bearing["state"]),
            bearing["end_of_life_from"],
            bearing["watch_from"],
            bearing["warning_from"],
        )

    @cached_property
    def _stale(self) -> tuple[set[int | None], set[int | None]]:
        return (set(), set()) if self.as_of else stale_subjects(self.tx.session)

    def standing(self, bearing: Values) -> StandingReport:
        waits = bearing["bearing_id"] in self._stale[1]
        return report_of(bearing["reasons"], self.todays[bearing["site_id"]], waits=waits)

    @cached_property
    def standings(self) -> list[tuple[Values, StandingReport]]:
        """Every machine that is not retired, with its standing. One that has no summary yet waits for it."""
        fitted = defaultdict(list)
        for row in self.bearings.values():
            if row["whereabouts"] == Whereabouts.INSTALLED:
                fitted[row["machine_id"]].append((row["bearing_id"], row["serial"], self.standing(row)))
        rows = self._rows(MachineSummary, true(), ("machine_id", "reasons"))
        reasons, found = {row["machine_id"]: row["reasons"] for row in rows}, []
        retired = {row["machine_id"] for row in self._rows(RetiredMachine, true(), ("machine_id",))}
        for id_, name, site_id in self.tx.session.exec(select(Machine.id, Machine.name, Machine.site_id)):
            if id_ in retired:
                continue
            today, waits = self.todays[site_id], id_ in self._stale[0] or id_ not in reasons
            own = report_of(reasons.get(id_, []), today, waits=waits)
            machine = {"machine_id": id_, "name": name, "site_id": site_id}
            found.append((machine, machine_standing(today, own, fitted[id_])))
        return found

    def _bearings(self, prefilter: Any) -> list[Values]:
        return self._rows(BearingSummary, prefilter, _BEARING)

    @cached_property
    def bearings(self) -> dict[int, Values]:
        return {row["bearing_id"]: row for row in self._bearings(~col(BearingSummary.gone))}

    @cached_property
    def vacancies(self) -> list[Values]:
        # As of a past day, a machine is worked out with each of its bearings.
        return list({row["installation_id"]: row for row in self._rows(VacancyRow, true())}.values())

    @cached_property
    def orders(self) -> Orders:
        return open_orders(self.tx.session, self.as_of or date.max)

    @cached_property
    def lead_months(self) -> dict[int, int | None]:
        """By model. None is assumed."""
        return dict(self.tx.session.exec(select(BearingModel.id, BearingModel.lead_months)).all())

    @cached_property
    def troubled(self) -> list[Values]:
        """The installed bearings with worrying wear or an undecided duty. Others may be included."""
        is_worrying = lists.state_rank(self.todays).in_([state.rank for state in WORRYING])
        prefilter = is_worrying | col(BearingSummary.duty_alert).is_not(None)
        return [row for row in self._bearings(prefilter) if row["whereabouts"] == Whereabouts.INSTALLED]

    @cached_property
    def tasks(self) -> list[tuple[Values, Deadline, Status]]:
        """The tasks that are due or overdue, each with its bearing."""
        found = []
        for row in self._rows(DeadlineRow, lists.status_rank(DeadlineRow, self.todays) <= Status.DUE.rank):
            deadline = Deadline(**{name: row[name] for name in DEADLINE_FIELDS})
            status = deadline.status(self.todays[row["site_id"]])
            if status.rank <= Status.DUE.rank:
                found.append((self.bearings[row["bearing_id"]], deadline, status))
        return found

    @cached_property
    def machines(self) -> list[Values]:
        """The machines that are stopped, unread or have a reading under review. Others may be included."""
        rows = self._rows(
            MachineSummary, lists.IS_STOPPED | lists.unread(self.todays) | (MachineSummary.held > 0)
        )
        names: dict[int, str] = {}
        for chunk in in_chunks(row["machine_id"] for row in rows):
            names |= dict(
                self.tx.session.exec(select(Machine.id, Machine.name).where(col(Machine.id).in_(chunk))).all()
            )
        return [row | {"name": names[row["machine_id"]]} for row in rows]

    @cached_property
    def feeds(self) -> dict[str, FeedTrouble]:
        """The feeds that are not working now, by a name that lasts as long as the trouble does."""
        found = {}
        for it in feed_troubles(self.tx.session, self.tx.now):
            where = sorted(it.site_ids) if it.code is TroubleCode.UNLISTED else "all"
            found[f"feed/{it.feed_id}/{where}/{it.since.timestamp()}"] = it
        return found

    @cached_property
    def without_evidence(self) -> set[tuple[int, str]]:
        """The bearing and key of each finding that stands though its entries were withdrawn or corrected."""
        rows = self.tx.session.exec(select(AlarmRow).where(col(AlarmRow.open_from).is_not(None)))
        alarms = [(it.bearing_id, Alarm.model_validate_json(it.alarm)) for it in rows if it.alarm]
        with_evidence = {(id_, it.finding) for id_, it in alarms if it.has_evidence and not it.is_tag_out}
        return {(id_, it.finding) for id_, it in alarms if not it.has_evidence} - with_evidence

    def findings(self) -> Iterator[tuple[Values, FindingState]]:
        """Yield the open findings, each with its state today."""
        for row in self._rows(FindingRow, findings.IS_OPEN):
            today = self.todays[row["site_id"]]
            state = FindingState(row["state"]).on(today, row["repair_by"], row["review_on"])
            if state.is_open and not row["retired"] and (row["opens_on"] or today) <= today:
                yield row, state

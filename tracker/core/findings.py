"""Loading a finding, and what keeps a machine out of service, for pages and decisions alike."""

from dataclasses import dataclass, field
from datetime import date

from sqlmodel import col, select

from schemas.errors import NotFound
from schemas.findings import END_OF_LIFE, FindingState
from schemas.names import by_name
from tracker.core.transaction import Transaction
from tracker.rules.findings.findings import Finding, findings_of
from tracker.rules.findings.stops import Stop, bars_return
from tracker.store import histories
from tracker.store.summaries import findings as stored
from tracker.store.summaries import lists
from tracker.store.tables import AlarmRow, Bearing, FindingRow, Machine, MachineSummary, Site


@dataclass(frozen=True)
class FindingLine:
    row: FindingRow
    state: FindingState
    site: Site
    machine: str | None
    """The machine's name, or None if it is at a site that the user may not see."""


@dataclass
class Alerts:
    """What must be seen before anything else about a machine, a bearing or a fleet."""

    stopped: list[tuple[Machine, MachineSummary]] = field(default_factory=list)
    findings: list[FindingLine] = field(default_factory=list)
    """Open ones, worst first."""


@dataclass(frozen=True)
class FindingView:
    finding: Finding
    state: FindingState
    bearing: Bearing
    machine_ids: list[int]
    """Where it was found, and where its bearing is now."""
    machines: list[Machine]
    """The machines of `machine_ids` that the user may see."""
    alerts: Alerts
    """Which of the machines are out of service. It lists no findings."""
    today: date

    @property
    def site_id(self) -> int:
        """The site at which the user sees it."""
        return self.machines[-1].site_id if self.machines else self.bearing.site_id


@dataclass(frozen=True)
class ReturnView:
    machine: Machine
    stops: list[Stop]
    barred_by: list[FindingLine]
    still_open: list[FindingLine]


def finding_line(tx: Transaction, row: FindingRow, rank: int) -> FindingLine:
    seen = tx.actor.sees(row.site_id)
    site = tx.all_sites[row.site_id if seen else row.bearing_site_id]
    return FindingLine(row, list(FindingState)[rank], site, row.machine if seen else None)


def finding_lines(tx: Transaction, found: list[tuple[FindingRow, int]]) -> list[FindingLine]:
    return [finding_line(tx, *it) for it in found]


def _stopped(tx: Transaction, machine_ids: list[int]) -> list[tuple[Machine, MachineSummary]]:
    return [it for it in lists.machines_with(tx.session, tx.todays(), machine_ids) if it[1].out_since]


def alerts_on(tx: Transaction, machine_id: int | None, bearing_id: int | None = None) -> Alerts:
    ids = [machine_id] if machine_id else []
    return Alerts(
        _stopped(tx, ids), finding_lines(tx, stored.open_on(tx.session, tx.todays(), ids, bearing_id))
    )


def finding_in(tx: Transaction, bearing_id: int, key: str) -> FindingView:
    """Load a finding that the user may see, or raise `NotFound`.

    The site where it was found still sees it after the bearing leaves, as it may keep a machine stopped.
    """
    this = [col(FindingRow.bearing_id) == bearing_id, col(FindingRow.key) == key]
    possible = 0 < bearing_id < 2**31 and key.isprintable()
    # A lifted end of life can have another waiting for the calendar, so that one is asked of the rules.
    rows = stored.findings(tx.session, dict.fromkeys(tx.sites, date.max), this) if possible else []
    for row, _ in rows:
        found = histories.load(tx.session, [bearing_id])
        history, today = found.bearings[bearing_id], tx.today(row.site_id)
        for finding in (each for each in findings_of(history.assessment, today) if each.key == key):
            ids = list(dict.fromkeys(filter(None, (row.machine_id, row.fitted_in))))
            seen = [found.machines[id_] for id_ in ids if tx.actor.sees(found.machines[id_].site_id)]
            state = finding.state_on(today)
            return FindingView(finding, state, history.bearing, ids, seen, Alerts(_stopped(tx, ids)), today)
    raise NotFound("There is no such finding at your sites. Its author may have taken it back as a slip.")


def raised_together(tx: Transaction, bearing_id: int, key: str) -> list[FindingRow]:
    """The other undecided findings of the same sort that the same change raised, and nothing else upholds.

    An end of life whose limit is still reached is left out, as no decision lifts it.
    """
    this = AlarmRow.bearing_id == bearing_id, AlarmRow.finding == key, col(AlarmRow.open_from).is_not(None)
    changes = set(tx.session.exec(select(AlarmRow.raised_by).where(*this)))
    if len(changes) != 1 or (change := changes.pop()) is None:
        return []
    its = select(AlarmRow.name).where(
        AlarmRow.bearing_id == FindingRow.bearing_id, AlarmRow.finding == FindingRow.key
    )
    upheld = col(AlarmRow.raised_by).is_distinct_from(change)
    if key == END_OF_LIFE:
        upheld |= ~col(AlarmRow.name).startswith("kept/")
    query = select(FindingRow).where(
        col(FindingRow.bearing_id).in_(select(AlarmRow.bearing_id).where(AlarmRow.raised_by == change)),
        its.where(col(AlarmRow.open_from).is_not(None)).exists(),
        ~its.where(col(AlarmRow.open_from).is_not(None), upheld).exists(),
        FindingRow.state == FindingState.UNDECIDED,
        col(FindingRow.bearing_site_id).in_(tx.sites),
    )
    found = by_name(tx.session.exec(query.order_by(FindingRow.key)), lambda it: it.serial)
    same_sort = (it for it in found if (it.key == END_OF_LIFE) == (key == END_OF_LIFE))
    return [it for it in same_sort if (it.bearing_id, it.key) != (bearing_id, key)]


def return_of(tx: Transaction, machine_id: int) -> ReturnView:
    machine = tx.get(Machine, machine_id)
    stops = histories.load(tx.session, (), [machine_id]).stops[machine_id]
    lines = alerts_on(tx, machine_id).findings
    # A finding whose installation was withdrawn is on no machine, and its ring may be at any site.
    adrift = (
        col(FindingRow.key).in_({it.finding for it in stops} - {END_OF_LIFE}),
        col(FindingRow.machine_id).is_(None),
    )
    everywhere = dict.fromkeys(tx.all_sites, tx.today(machine.site_id))
    found = finding_lines(tx, stored.findings(tx.session, everywhere, adrift)) if stops else []
    lines += [it for it in found if it.state.is_open and it.row.fitted_in != machine_id]
    barring = [line for line in lines if bars_return(line.row.key, line.state, stops)]
    return ReturnView(machine, stops, barring, [line for line in lines if line not in barring])

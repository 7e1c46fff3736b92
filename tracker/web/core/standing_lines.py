"""A standing's reasons as a page shows them: each with its sentence, its evidence and its actions."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from reports import standing_words
from schemas.limits import Level
from schemas.standing import ReasonCode, Standing, StandingReason, StandingReport
from tracker.core.findings import Alerts, FindingLine
from tracker.queries.bearing import BearingView
from tracker.queries.fleet.lists import BearingLine, MachineLine
from tracker.queries.machine import MachineView
from tracker.queries.machine_standing import standing_of_machine
from tracker.rules.standing import machine_standing
from tracker.web.core.access import ctx
from tracker.web.core.standing_actions import OF_THE_MACHINE, Action, Subject, actions_for


@dataclass(frozen=True)
class ReasonLine:
    reason: StandingReason
    place: str
    """The bearing or the empty position that it concerns, where the page leaves that in doubt."""
    finding: FindingLine | None
    evidence: str
    actions: list[Action]
    """Those that the user may take."""
    advice: str
    """What to do, where no button says it, and who can."""

    @property
    def is_note(self) -> bool:
        return self.reason.code.standing is Standing.GOOD


def _advice(reason: StandingReason, offered: list[Action], allowed: list[Action]) -> str:
    words = standing_words.action(reason)
    if not words or any(not it.label for it in allowed):
        return ""
    takes_a_role = offered and offered[0] not in allowed and not offered[0].for_qualified
    return f"{words}. Ask a {offered[0].role}." if takes_a_role else f"{words}."


def _line(reason: StandingReason, subject: Subject, alerts: Alerts, place: str = "") -> ReasonLine:
    this = subject.bearing_id, reason.about
    finding = next((it for it in alerts.findings if (it.row.bearing_id, it.row.key) == this), None)
    if reason.code is ReasonCode.OUT_OF_SERVICE:
        evidence = " ".join(summary.out_why for _, summary in alerts.stopped)
    else:
        evidence = finding.row.note if finding else ""
    offered = actions_for(reason, subject)
    allowed = [it for it in offered if it.is_allowed(subject.site_id)]
    labelled = [it._replace(label=it.label or standing_words.action(reason)) for it in allowed]
    return ReasonLine(reason, place, finding, evidence, labelled, _advice(reason, offered, allowed))


def _lines(
    report: StandingReport, subject: Subject, alerts: Alerts, fitted: Mapping[int, int | None]
) -> Iterator[ReasonLine]:
    """`fitted` has the page's own bearings by id, each with its installation's id where that is known."""
    said = set()
    for reason in report.reasons:
        if reason.code not in OF_THE_MACHINE:
            ring = reason.bearing_id or subject.bearing_id
            its = replace(subject, bearing_id=ring, installation_id=fitted.get(ring or 0))
            yield _line(reason, its, alerts, "" if list(fitted) == [ring] else reason.serial)
        elif (once := replace(reason, bearing_id=None, serial="")) not in said:
            said.add(once)
            yield _line(once, subject, alerts, once.about if once.code is ReasonCode.NO_BEARING else "")


def reason_lines(shown: BearingView | BearingLine | MachineView | MachineLine) -> list[ReasonLine]:
    """Gravest first."""
    fitted: dict[int, int | None]
    match shown:
        case BearingView(bearing=bearing, machine=machine):
            its_type = next(
                ((id_, name) for level, id_, name in shown.levels if level is Level.MACHINE_TYPE), None
            )
            subject = Subject(
                shown.site.id, machine.id if machine else None, bearing.id, machine_type=its_type
            )
            fitted = {bearing.id: shown.fitted.id if shown.fitted else None}
        case BearingLine(summary=row):
            subject, fitted = Subject(row.site_id, row.machine_id, row.bearing_id), {row.bearing_id: None}
        case MachineView():
            its_type = (shown.type.id, shown.type.name) if shown.type else None
            subject = Subject(
                shown.site.id,
                shown.machine.id,
                machine_type=its_type,
                has_other_positions=bool(shown.fitted or shown.former[1:]),
            )
            fitted = {row.bearing_id: row.id for row, _ in shown.fitted}
        case MachineLine():
            subject, fitted = Subject(shown.site.id, shown.machine.id), {}
    alerts = Alerts() if isinstance(shown, BearingLine) else shown.alerts
    return list(_lines(shown.standing, subject, alerts, fitted))


def whole_machine(view: BearingView | MachineView) -> StandingReport:
    """The standing of a bearing with the rest of its machine, where another position may be worse."""
    if isinstance(view, MachineView) or view.machine is None:
        return view.standing
    ring = view.bearing.id, view.bearing.serial, view.standing
    return machine_standing(view.today, standing_of_machine(ctx(), view.machine.id), [ring])

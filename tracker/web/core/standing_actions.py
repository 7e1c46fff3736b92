"""The pages on which each reason of a standing is settled, and which of them the user may use."""

from dataclasses import dataclass
from typing import Any, NamedTuple, assert_never

from flask import current_app, g, url_for

from catalogue import manuals
from schemas.accounts import Role
from schemas.findings import END_OF_LIFE
from schemas.limits import Level, Method
from schemas.standing import ReasonCode, StandingReason
from schemas.tasks import Task
from tracker.core.outsiders import sites_for_outsiders
from tracker.web.core.access import ROLES, ctx

_C = ReasonCode
OF_THE_MACHINE = {
    *(_C.OUT_OF_SERVICE, _C.NO_BEARING, _C.ENTRY_HELD, _C.LAID_UP, _C.HOURS_ESTIMATED, _C.BACK_AT_WORK),
    *(_C.METER_HELD, _C.METER_NEVER_READ, _C.METER_STUCK, _C.METER_UNREAD, _C.STATED_HOURS_UNCONFIRMED),
    *(_C.METER_CONTRADICTED, _C.EVENT_METER_DUE, _C.RETIRED),
}
"""These are settled for the whole machine, however many bearings it has."""


@dataclass(frozen=True)
class Subject:
    """What a reason is about: a bearing, or an empty machine."""

    site_id: int
    machine_id: int | None
    bearing_id: int | None = None
    installation_id: int | None = None
    """Lists do not know it."""
    machine_type: tuple[int, str] | None = None
    """Its id and name, which lists do not know either."""
    has_other_positions: bool = False


class Action(NamedTuple):
    label: str
    """Empty where the reason's own words for its action say it."""
    address: str
    role: Role
    for_qualified: bool

    def is_allowed(self, site_id: int) -> bool:
        return ctx().actor.may(self.role) and (not self.for_qualified or may_decide_at(site_id))


def may_decide_at(site_id: int) -> bool:
    """Whether the user may record a qualified decision there. A list asks for every row, so it is kept."""
    if ctx().actor.qualified:
        return True
    if "sites_for_outsiders" not in g:
        g.sites_for_outsiders = sites_for_outsiders(ctx())
    return site_id in g.sites_for_outsiders


def _action(endpoint: str, label: str = "", *, qualified: bool = False, **arguments: Any) -> Action:
    role = ROLES[current_app.view_functions[endpoint]] or Role.VIEWER
    return Action(label, url_for(endpoint, **arguments), role, qualified)


def _offer_of_a_manual(reason: StandingReason, subject: Subject) -> list[Action]:
    type_id, name = subject.machine_type or (None, "")
    if reason.code is not _C.NO_LIMIT or reason.about not in ("", Method.TILT) or not manuals.matches(name):
        return []
    return [_action("manuals.save", "See the manual's limit", type_id=type_id)]


def actions_for(reason: StandingReason, subject: Subject) -> list[Action]:
    """The action that settles a reason comes first. Any others are another way out, or its evidence."""
    about, fitted = reason.about, subject.installation_id
    bearing: dict[str, Any] = {"bearing_id": subject.bearing_id}
    machine: dict[str, Any] = {"machine_id": subject.machine_id}

    def judgement(label: str) -> Action:
        return _action("wear_decisions.decide", label, qualified=True, **bearing)

    match reason.code:
        case _C.OUT_OF_SERVICE:
            return [_action("findings.return_to_service", "Return to service", qualified=True, **machine)]
        case _C.END_OF_LIFE:
            swap = fitted and _action("installations.swap", "Swap the bearing", installation_id=fitted)
            return [
                *([swap] if swap else []),
                _action("findings.show", "See the finding", finding_key=END_OF_LIFE, **bearing),
                _action("bearings.verdict", "Condemn or clear it", qualified=True, **bearing),
            ]
        case (
            _C.HAZARD
            | _C.FINDING_UNDECIDED
            | _C.RESTRICTION_LAPSED
            | _C.REPAIR_OVERDUE
            | _C.REPAIR_PENDING
            | _C.MONITOR_LAPSED
        ):
            return [
                _action("findings.decide", "Decide", qualified=True, finding_key=about, **bearing),
                _action("findings.show", "See the finding", finding_key=about, **bearing),
            ]
        case _C.MONITORED | _C.RESTRICTED:
            return [_action("findings.show", "See the finding", finding_key=about, **bearing)]
        case _C.DUTY_FAILS | _C.DUTY_REFERRED:
            return [
                _action("duty.decide", "Decide", duty_id=about),
                _action("duty.show", "See the check", duty_id=about),
            ]
        case _C.WEAR_WARNING | _C.LIFE_WARNING:
            return [
                _action("replacements.plan", site=subject.site_id),
                _action("findings.restrict", "Restrict it", qualified=True, **bearing),
            ]
        case _C.WEAR_WATCH:
            return [
                judgement("Record that it is seen"),
                _action("bearings.show", "See the trend", _anchor="wear", **bearing),
            ]
        case _C.DUTY_UNCONFIRMED:
            same = _action("records.correct", "It is the same", record_id=about)
            if fitted:
                return [_action("duty.change", "Enter the duty", installation_id=fitted), same]
            return [_action("bearings.show", **bearing), same]
        case _C.WORK_OVERDUE | _C.WORK_DUE | _C.EVENT_CHECK_DUE:
            return [_action("work.log", task=about, **bearing)]
        case _C.WEAR_UNCERTAIN | _C.WEAR_OUT_OF_DATE | _C.NO_BASELINE:
            other = "Decide" if reason.code is _C.WEAR_UNCERTAIN else "It cannot be measured"
            return [_action("work.log", task=Task.CLEARANCE, method=about, **bearing), judgement(other)]
        case _C.NO_LIMIT | _C.LATE_BASELINE:
            return [
                *_offer_of_a_manual(reason, subject),
                _action("rules.limit", level=Level.BEARING, target_id=subject.bearing_id, name=about),
                judgement("None is published" if reason.code is _C.NO_LIMIT else "None is known"),
            ]
        case _C.LIFE_UNKNOWN if about:
            return [
                judgement("Its age is not known"),
                _action("bearings.edit", "See the hours it came with", **bearing),
            ]
        case _C.LIFE_UNKNOWN:
            if fitted:
                return [_action("installations.edit", installation_id=fitted)]
            return [_action("bearings.show", **bearing)]
        case _C.NO_BEARING:
            install = _action("bearings.new", machine=subject.machine_id)
            unused = _action("retiring.position", "It is no longer used", position=about, **machine)
            return [install, unused] if subject.has_other_positions else [install]
        case _C.MAY_BE_UNFIT_RING:
            return [_action("bearings.edit", **bearing)]
        case _C.ENTRY_HELD:
            return [_action("held.index")]
        case _C.METER_HELD | _C.METER_CONTRADICTED | _C.DATED_AHEAD:
            if about:
                return [_action("records.show", record_id=about)]
            return [_action("machines.show", _anchor="meter", **machine)]
        case _C.METER_NEVER_READ | _C.METER_UNREAD | _C.BACK_AT_WORK | _C.METER_STUCK | _C.EVENT_METER_DUE:
            return [_action("machines.read_meter", **machine)]
        case _C.STATED_HOURS_UNCONFIRMED | _C.USAGE_UNKNOWN:
            return [_action("machines.usage", **machine)]
        case _C.BEING_WORKED_OUT:
            if subject.bearing_id:
                return [_action("bearings.show", **bearing)]
            return [_action("machines.show", **machine)]
        case _C.NOT_INSTALLED | _C.WATCH_SEEN | _C.JUDGED_OTHERWISE | _C.LAID_UP | _C.HOURS_ESTIMATED:
            return []
        case _C.RETIRED:
            return [_action("retiring.bring_back_machine", "Bring it back", **machine)]
        case _:
            assert_never(reason.code)

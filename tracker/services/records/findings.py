"""Deciding findings, and returning a machine to service. Both are for a qualified person alone."""

from datetime import date
from uuid import uuid5

from schemas.accounts import Role
from schemas.errors import Conflict, Named, Refused
from schemas.findings import (
    END_OF_LIFE,
    Decision,
    DecisionIn,
    FaultReport,
    RestrictionIn,
    ReturnIn,
    ReturnToService,
    Ruling,
    TakenOut,
)
from schemas.records import Verdict, Visit
from schemas.values import NEEDED
from tracker.core.context import Context
from tracker.core.findings import FindingView, finding_in, raised_together, return_of
from tracker.core.permissions import require_right_to
from tracker.core.transaction import Transaction
from tracker.rules.facts import RecordFacts
from tracker.rules.findings.faults import digests_of, faults_in
from tracker.rules.wear.end_of_life import verdict_id
from tracker.services.gate import admit, append
from tracker.services.gate.transaction import writing
from tracker.services.records import verdicts
from tracker.store.records import Draft
from tracker.store.tables import Bearing, Machine

_STOPPING = Ruling.HAZARD, Ruling.END_OF_LIFE


def _check_restriction(given: RestrictionIn, today: date) -> None:
    if not given.restriction:
        raise Refused(NEEDED, "restriction")
    if given.review_on is None:
        raise Refused(NEEDED, "review_on")
    if given.review_on <= today:
        raise Refused("The date to review it must be after today.", "review_on")


def _check(view: FindingView, given: DecisionIn) -> None:
    if given.seen != view.finding.revision:
        raise Conflict("This finding changed while you were deciding. Read it again, and then save.")
    if not view.finding.can_be_decided:
        raise Refused("This finding is closed. The bearing can be condemned from its own page.")
    if given.ruling not in view.finding.rulings:
        what = "repaired" if given.ruling is Ruling.REPAIRED else "lifted by a restriction"
        raise Refused(f"End of life is not {what}. Swap the bearing, or decide on no fault.", "ruling")
    if given.ruling is Ruling.RESTRICTED:
        _check_restriction(given, view.today)
    elif (
        given.restriction.split() not in ([], view.finding.restriction.split())
        and given.ruling not in _STOPPING
    ):
        # New words under another ruling would be dropped, while their author took them to hold.
        raise Refused(
            "A restriction holds only with “Run with restrictions”. Choose that, or clear it.", "ruling"
        )
    if given.ruling is Ruling.REPAIR:
        if given.repair_by is None:
            raise Refused(NEEDED, "repair_by")
        if given.repair_by < view.today:
            raise Refused("The date for the repair has already passed.", "repair_by")
    if given.ruling is Ruling.MONITOR and given.look_again and given.look_again <= view.today:
        raise Refused("The date to look again must be after today.", "look_again")


def _take_out(tx: Transaction, view: FindingView, given: DecisionIn) -> None:
    """Take machines out of service for a hazard.

    A bearing that has moved may have left the hazard behind or taken it along, so both machines stop.
    """
    detail = TakenOut(finding=view.finding.key, why=given.reason)
    for machine_id in view.machine_ids:
        today = tx.today(tx.session.get_one(Machine, machine_id).site_id)
        draft = Draft(str(uuid5(given.id, f"machine {machine_id}")), today, detail, machine_id)
        append.add(tx, [draft])


def _decide(tx: Transaction, view: FindingView, given: DecisionIn) -> None:
    finding, bearing_id, key = view.finding, view.bearing.id, view.finding.key
    decision = Decision(
        finding=key,
        found=finding.found,
        number=finding.next_number,
        ruling=given.ruling,
        repair_by=given.repair_by if given.ruling is Ruling.REPAIR else None,
        look_again=given.look_again if given.ruling is Ruling.MONITOR else None,
        reason=given.reason,
        by=tx.actor.name,
        restriction=given.restriction if given.ruling is Ruling.RESTRICTED else "",
        review_on=given.review_on if given.ruling is Ruling.RESTRICTED else None,
    )
    require_right_to(tx.actor, decision)
    draft = Draft(str(given.id), view.today, decision, bearing_id=bearing_id, note=given.reason)
    if append.is_stored(tx, [draft]):
        return
    _check(view, given)
    condemns = given.ruling is Ruling.END_OF_LIFE
    if condemns or (key == END_OF_LIFE and given.ruling is Ruling.NO_FAULT):
        verdict = (Verdict(end_of_life=condemns),)
        visit = Visit(id=verdict_id(given.id), day=view.today, details=verdict, note=given.reason)
        verdicts.store_verdict(tx, bearing_id, visit)
    if given.ruling is Ruling.HAZARD:
        _take_out(tx, view, given)
    admit.enter(tx, [draft])


def decide(ctx: Context, bearing_id: int, key: str, given: DecisionIn) -> None:
    with writing(ctx, Role.TECHNICIAN) as tx:
        others = raised_together(tx, bearing_id, key) if given.together else []
        if given.together and given.ruling is not Ruling.NO_FAULT:
            raise Refused("Only “No fault” closes several together.", "together")
        _decide(tx, finding_in(tx, bearing_id, key), given)
        for other in others:
            view = finding_in(tx, other.bearing_id, other.key)
            id_ = uuid5(given.id, f"{other.bearing_id}/{other.key}")
            _decide(tx, view, given.model_copy(update={"id": id_, "seen": view.finding.revision}))


def restrict(ctx: Context, bearing_id: int, given: RestrictionIn) -> None:
    """Restrict a ring that has no finding to decide: the reason opens one, which is decided with it."""
    with writing(ctx, Role.TECHNICIAN) as tx:
        today, report = tx.today(tx.get(Bearing, bearing_id).site_id), FaultReport(what=given.reason)
        found = Draft(str(uuid5(given.id, "finding")), today, report, bearing_id=bearing_id)
        ((key, fault),) = faults_in(RecordFacts(found.id, today, report))
        decision = Decision(
            finding=key,
            found=digests_of(fault)[0],
            number=1,
            ruling=Ruling.RESTRICTED,
            by=tx.actor.name,
            **given.model_dump(exclude={"id"}),
        )
        require_right_to(tx.actor, decision)
        draft = Draft(str(given.id), today, decision, bearing_id=bearing_id, note=given.reason)
        if not append.is_stored(tx, [draft]):
            _check_restriction(given, today)
            admit.enter(tx, [found])
            admit.enter(tx, [draft])


def return_to_service(ctx: Context, machine_id: int, given: ReturnIn) -> None:
    with writing(ctx, Role.TECHNICIAN) as tx:
        view = return_of(tx, machine_id)
        detail = ReturnToService(covers=tuple(sorted(set(given.covers))))
        require_right_to(tx.actor, detail)
        draft = Draft(str(given.id), tx.today(view.machine.site_id), detail, machine_id, note=given.reason)
        if append.is_stored(tx, [draft]):
            return
        if not view.stops:
            raise Refused(f"{view.machine.name} is not out of service.")
        if view.barred_by:
            row, state = view.barred_by[0].row, view.barred_by[0].state
            if row.key == END_OF_LIFE:
                raise Refused(
                    f"{row.serial} is at end of life. Swap it, or have that lifted first.",
                    see=Named("bearing", row.bearing_id),
                )
            stands = f"“{row.title}” on {row.serial} stands as {state.label.lower()}"
            raise Refused(f"{stands}. Record a decision on it first.", see=Named("bearing", row.bearing_id))
        if set(detail.covers) != {stop.record_id for stop in view.stops}:
            raise Conflict("What keeps it out of service has changed. Read the list again, and then save.")
        admit.enter(tx, [draft])

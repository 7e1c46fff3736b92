"""What qualified people decide, and what others try to. Each action takes the world and the dice."""

from datetime import timedelta

from schemas.findings import END_OF_LIFE, DecisionIn, ReturnIn, Ruling
from schemas.records import Verdict, Visit
from schemas.wear_decisions import WearDecisionIn
from tests.search.record_actions import recent, some_machine, withdraw
from tracker.queries.bearing import view_bearing
from tracker.queries.findings import list_findings, view_finding, view_return
from tracker.rules.wear.decisions import open_matters, revision_of
from tracker.services.records import findings, verdicts, wear_decisions

DECISIONS = "finding_decision", "verdict", "wear_decision", "return_to_service"
CLOSING = Ruling.NO_FAULT, Ruling.REPAIRED, Ruling.END_OF_LIFE


def _decider(world, dice):
    return world.person(dice.choice(["qualified technician", "qualified manager"] * 5 + ["manager"]))


def decide(world, who, bearing_id, key, ruling):
    def save(ctx, _):
        seen = view_finding(ctx, bearing_id, key).finding.revision
        by = world.today + timedelta(30)
        terms = {"restriction": "No grab", "review_on": by} if ruling is Ruling.RESTRICTED else {}
        given = DecisionIn(ruling=ruling, repair_by=by, reason="Examined under load", seen=seen, **terms)
        findings.decide(ctx, bearing_id, key, given)

    # Any decision may replace a hazard, and one on a fault may replace the decision that condemned the ring.
    rules_on = {("hazard", bearing_id, key)} | (
        {("finding", bearing_id, key)} if ruling in CLOSING else set()
    )
    if ruling is Ruling.NO_FAULT or key != END_OF_LIFE:
        rules_on.add(("end of life", bearing_id))
    return world.at_a_form(f"rules {ruling} on {key[:12]} of ring {bearing_id}", who, save, rules_on=rules_on)


def decide_a_finding(world, dice):
    found = list_findings(world.ctx, closed=dice.random() < 0.25)
    theirs = sorted(
        (it for it in found if it["machine"] != world.kept.name), key=lambda it: (it["day"], it["title"])
    )
    if not theirs:
        return None
    finding, ruling = dice.choice(theirs), dice.choice([*Ruling, Ruling.NO_FAULT, Ruling.NO_FAULT])
    deed = decide(world, _decider(world, dice), finding["bearing_id"], finding["key"], ruling)
    if not deed.refusal and dice.random() < 0.2:
        withdraw_a_decision(world, dice)
    return deed


def decide_on_wear(world, who, ring, pick):
    """`pick` chooses among the matters that the form offers."""
    assessment = view_bearing(world.ctx, ring.id).history.assessment
    if not (chosen := pick(list(open_matters(assessment.facts, assessment.condition, world.today)))):
        return None
    (matter, method), seen = chosen, revision_of(assessment.condition)
    given = WearDecisionIn(matter=matter, method=method, reason="Judged by grease samples", seen=seen)
    return world.at_a_form(
        f"decides on {matter} ({method}) of {ring.serial}",
        who,
        lambda ctx, _: wear_decisions.decide_on_wear(ctx, ring.id, given),
    )


def judge_the_wear(world, dice):
    machine = some_machine(world, dice, lambda it: it.ring)
    return machine and decide_on_wear(
        world, _decider(world, dice), machine.ring, lambda it: it and dice.choice(it)
    )


def give_a_verdict(world, dice):
    condemned = [it for it in world.rings if ("end of life", it.id) in world.alarms.raised]
    ring = dice.choice(condemned or world.rings)
    visit = Visit(day=world.today, details=[Verdict(end_of_life=not condemned)], note="Examined under load")
    return world.at_a_form(
        f"{'lifts the end of life of' if condemned else 'condemns'} {ring.serial}",
        _decider(world, dice),
        lambda ctx, _: verdicts.give_verdict(ctx, ring.id, visit),
        rules_on={("end of life", ring.id)} if condemned else set(),
    )


def return_to_service(world, who, machine):
    def save(ctx, _):
        covers = [stop.record_id for stop in view_return(ctx, machine.id).stops]
        findings.return_to_service(ctx, machine.id, ReturnIn(covers=covers, reason="Tested under load"))

    deed = world.at_a_form(f"returns {machine.name} to service", who, save, rules_on={("stop", machine.id)})
    if machine.ring and not deed.refusal:
        assert world.alarms.standing_of(machine.ring.serial) != "stop", "It was returned on a condemned ring"
    return deed


def return_a_machine(world, dice):
    """Often with what stands against it decided first, since most returns are otherwise refused."""
    if not (stopped := [it for it in world.machines if ("stop", it.id) in world.alarms.raised]):
        return None
    machine, who = dice.choice(stopped), _decider(world, dice)
    for it in world.alarms.findings if dice.random() < 0.7 else ():
        if it["machine"] == machine.name and it["key"] != END_OF_LIFE:
            decide(world, who, it["bearing_id"], it["key"], Ruling.REPAIRED)
    return return_to_service(world, who, machine)


def withdraw_a_decision(world, dice):
    ours = {it.id for it in world.rings}
    found = [it for it in world.books.records if it.kind in DECISIONS and not it.withdrawn]
    found = [it for it in found if it.bearing_id in ours or it.machine_id not in (None, world.kept.id)]
    if not (record := recent(dice, found)):
        return None
    key = record.detail.get("finding")
    rules_on = {
        ("end of life", record.bearing_id),
        *((it, record.bearing_id, key) for it in ("hazard", "finding")),
    }
    return withdraw(world, _decider(world, dice), record, rules_on=rules_on)

"""An honest owner's part: one machine that is always kept well, and settling whatever befell the others."""

from schemas.findings import END_OF_LIFE, FaultReport, Ruling
from schemas.limits import Level
from schemas.records import Clearance, Idle, LayUp, Reading, Usage, Work
from schemas.register import BearingIn
from tests.search.decision_actions import decide, decide_on_wear, return_to_service
from tests.search.entrances import Entry, by_service, enter
from tests.search.record_actions import correct, set_aside, some_machine, withdraw, work_through_the_backlog
from tests.search.register_actions import clear, correct_installation, fit, set_limit
from tests.search.truth import AS_NEW_MM, LIMIT_MM, Ring
from tests.support.yard import BALL, ROLLER
from tracker.queries.fleet import answers

WORN_OR_UNKNOWABLE = {
    *("end_of_life", "wear_warning", "wear_watch", "wear_uncertain", "late_baseline", "wear_out_of_date"),
}
"""Reasons that a new ring settles. Every other must yield to work and decisions alone."""


def _must(deed):
    assert not deed.refusal, f"An honest deed was refused: {deed.refusal}"
    return deed


def _today(world, machine, detail):
    ring = None if detail.kind in ("reading", "lay_up", "usage") else machine.ring
    return Entry(machine, ring, world.today, machine.meter, detail)


def _do_what_is_due(world, dice, machine, must=_must):
    """Read the meter, and do no more than the work list asks for."""
    if machine.meter is not None:
        must(enter(world, dice, _today(world, machine, Reading()), entrance=by_service))
    work_through_the_backlog(world)
    tests = world.books.live(bearing_id=machine.ring.id, kind="clearance")
    methods = sorted({"tilt", *(it.detail.get("method", "tilt") for it in tests)})
    for task in [it["task"] for it in answers.due(world.ctx) if it["serial"] == machine.ring.serial]:
        points = machine.ring.gauge(world.today)
        for it in (
            [Clearance(method=it, points=points) for it in methods]
            if task == "clearance"
            else [Work(task=task)]
        ):
            must(enter(world, dice, _today(world, machine, it)))
    work_through_the_backlog(world)


def catch_up(world, dice):
    """Do all that is due on a muddled machine, so that late work does not hide what else is wrong."""
    if machine := some_machine(world, dice, lambda it: it.ring):
        _do_what_is_due(world, dice, machine, must=lambda deed: deed)
    return machine and world.story[-1]


def _close_findings(world, machine):
    qualified = world.person("qualified manager")
    for it in world.alarms.findings:
        if machine.name == it["machine"] or (machine.ring and machine.ring.id == it["bearing_id"]):
            deed = decide(world, qualified, it["bearing_id"], it["key"], Ruling.NO_FAULT)
            assert not deed.refusal or it["key"] == END_OF_LIFE, deed.refusal
    if ("stop", machine.id) in world.alarms.raised:
        return_to_service(world, qualified, machine)


def _new_meter(world, dice, machine):
    entry = Entry(machine, None, world.today, 0, Reading(old_meter=machine.meter))
    machine.meter, machine.meter_is_dead = 0, False
    _must(enter(world, dice, entry))


def _season_off(world, dice, machine):
    for laid_up in True, False:
        _must(enter(world, dice, _today(world, machine, LayUp(laid_up=laid_up))))
        _must(enter(world, dice, _today(world, machine, Work(task="regrease"))))
        machine.is_laid_up = laid_up
        world.wait(days=dice.choice([20, 120]) if laid_up else 1)


def _refit(world, dice, machine):
    _must(fit(world, world.person("manager"), machine, machine.ring.id, machine.meter))


def _new_ring(world, dice, machine):
    serial = f"SB-KEPT-{next(world.numbers)}"
    _must(fit(world, world.person("manager"), machine, BearingIn(serial=serial, model=ROLLER), machine.meter))
    machine.ring = Ring(serial, world.books.fitted_in(machine.id).bearing_id, machine.ring.mm_per_1000_h)


def _fault_mended(world, dice, machine):
    _must(enter(world, dice, _today(world, machine, FaultReport(what="Knocks", tag_out=True))))
    _close_findings(world, machine)


def _slip_put_right(world, dice, machine):
    true = Clearance(points=machine.ring.gauge(world.today))
    slip = Clearance(points={position: round(10 * mm, 1) for position, (mm,) in true.points.items()})
    deed = _must(enter(world, dice, _today(world, machine, slip), entrance=by_service))
    (record,) = (it for it in world.books.records if it.id == str(deed.entry.id))
    _must(correct(world, deed.who, record, detail=true))


def keep_one_well(world, dice):
    """Whatever an honest life brings, the ring is good once the work that is due has been done."""
    machine = world.kept
    world.wait(days=1)
    episodes = [_new_meter, _season_off, _refit, _new_ring, _fault_mended, _slip_put_right]
    if episode := dice.choice([*episodes, None, None]):
        episode(world, dice, machine)
    _do_what_is_due(world, dice, machine)
    serial = machine.ring.serial
    if "wear_watch" in world.alarms.codes_of(serial):
        # Three tests in a ring's first weeks cannot rule out that it wears out within the year.
        _must(
            decide_on_wear(
                world, world.person("qualified manager"), machine.ring, lambda _: ("watch", "tilt")
            )
        )
    assert world.alarms.standing_of(serial) == "good", (
        f"{serial} is kept well: {world.alarms.codes_of(serial)}"
    )
    return world.story[-1]


def _settle_hours(world, dice, machine):
    """Withdraw what is held, end any lay-up, and go on from the meter as it is on record."""
    who = world.person("qualified manager")
    while held := world.books.live(machine_id=machine.id, held=True):
        _must(withdraw(world, who, held[0]))
    if (
        (row := world.books.fitted_in(machine.id))
        and row.meter_at_install is not None
        and not row.installed_on
    ):
        _must(correct_installation(world, who, row, meter_at_install=None))
    machine.is_laid_up = False
    if "laid_up" in world.alarms.codes_at(machine):
        _must(enter(world, dice, Entry(machine, None, world.today, None, LayUp(laid_up=False))))
    _must(enter(world, dice, Entry(machine, None, world.today, None, Usage(hours_per_week=42))))
    if "meter_stuck" in world.alarms.codes_at(machine):
        _must(enter(world, dice, Entry(machine, None, world.today, None, Idle())))
    machine.meter = None


def _clear_the_inbox(world, who):
    for entry in [it for it in world.books.held if it.state in ("waiting", "queried")]:
        _must(set_aside(world, who, entry))


def settle(world, dice):
    """However a machine's records have been muddled, its owner can get it back to good."""
    machine, who = dice.choice(world.machines), world.person("qualified manager")
    world.wait(days=2)
    _clear_the_inbox(world, who)
    for setting in [it for it in world.books.settings if it.topic == "life" or it.level == "bearing"]:
        _must(clear(world, who, setting))
    _must(set_limit(world, who, Level.MACHINE, machine.id, increase=LIMIT_MM, absolute=10, as_new=AS_NEW_MM))
    _settle_hours(world, dice, machine)
    for needs_a_new_ring in False, True:
        if needs_a_new_ring or not machine.ring:
            new = BearingIn(serial=f"SB-NEW-{next(world.numbers)}", model=BALL)
            _must(fit(world, who, machine, new, None))
            _settle_hours(world, dice, machine)
        _do_what_is_due(world, dice, machine)
        _clear_the_inbox(world, who)
        _close_findings(world, machine)
        codes = world.alarms.codes_of(machine.ring.serial)
        if world.alarms.standing_of(machine.ring.serial) == "good":
            world.tally["settled", "with a new ring" if needs_a_new_ring else "as it was"] += 1
            return
        assert not needs_a_new_ring, f"Not even a new ring settles {codes}"
        assert codes & WORN_OR_UNKNOWABLE, f"Nothing settles {codes}"

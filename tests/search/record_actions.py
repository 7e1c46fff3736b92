"""What people record, rightly and wrongly, and how they mend it. Each action takes the world and the dice."""

from dataclasses import replace
from datetime import timedelta
from types import SimpleNamespace

from schemas.events import Event, EventKind
from schemas.findings import FaultReport
from schemas.records import Clearance, Correction, Explained, Idle, LayUp, Reading, Usage, Withdrawal, Work
from tests.search import oracle
from tests.search.entrances import Entry, as_import, by_outbox, enter, post
from tests.search.world import ROLES
from tracker.imports.withdrawal import withdraw_import
from tracker.queries.history import view_record
from tracker.services.gate import backlog
from tracker.services.records import corrections, held

TASKS = "regrease", "regrease", "bolt_check", "bolts_replaced", "inspection"
MANAGERS = "manager", "manager", "other manager", "qualified manager"
AMENDABLE = "reading", "work", "clearance", "fault", "lay_up", "usage", "event"


def some_machine(world, dice, wanted=lambda machine: True):
    """Mostly the same one, so that things happen to it together."""
    first, second, third = world.machines
    return dice.choice([it for it in [first] * 4 + [second] * 2 + [third] if wanted(it)] or [None])


def recent(dice, things):
    return things[-1 - min(int(dice.expovariate(0.4)), len(things) - 1)] if things else None


def wrong_day(dice, day):
    return day + timedelta(dice.choice([1, -1, -10, -30, -61, -200, -365, 30]))


def wrong_meter(dice, meter):
    return dice.choice([None, meter * 10, meter / 10, meter + 300, max(0, meter - 300), meter + 40])


def wrong_points(dice, detail):
    factor = dice.choice([10, 10, 0.1, 0.1, 3, 0.5, 0])
    points = {position: min(round(mm * factor, 3), 200) for position, (mm,) in detail.points.items()}
    return Clearance(method=detail.method, points=points)


def with_a_slip(dice, entry):
    slips = [replace(entry, day=wrong_day(dice, entry.day))]
    if entry.meter is not None:
        meter = wrong_meter(dice, entry.meter)
        slips += [replace(entry, meter=meter)] * (meter is not None or entry.detail.kind != "reading")
    if isinstance(entry.detail, Clearance):
        slips += [replace(entry, detail=wrong_points(dice, entry.detail))] * 2
        slips += [replace(entry, detail=Clearance(points={"180": entry.detail.points["180"]}))]
    return dice.choice(slips)


def _record(world, dice, machine, ring, detail_on):
    """Enter what happened today or some days ago, with a slip one time in four."""
    day = max(world.firm.began.date(), world.today - timedelta(dice.choice([0, 0, 0, 0, 1, 6, 40])))
    entry = Entry(machine, ring, day, machine.shows(day), detail_on(day))
    if dice.random() < 0.25:
        entry = with_a_slip(dice, entry)
    return enter(world, dice, entry, agrees=dice.random() < 0.85)


def _on_a_ring(world, dice, detail_on):
    machine = some_machine(world, dice, lambda it: it.ring)
    return machine and _record(world, dice, machine, machine.ring, lambda day: detail_on(machine.ring, day))


def note_an_event(world, dice):
    event = Event(event=dice.choice(list(EventKind)))
    return _record(world, dice, some_machine(world, dice), None, lambda day: event)


def read_the_meter(world, dice):
    machine = some_machine(world, dice, lambda it: it.meter is not None)
    return _record(world, dice, machine, None, lambda day: Reading())


def do_a_task(world, dice):
    return _on_a_ring(world, dice, lambda ring, day: Work(task=dice.choice(TASKS)))


def measure(world, dice):
    method = dice.choice(["tilt"] * 9 + ["radial"])
    return _on_a_ring(world, dice, lambda ring, day: Clearance(method=method, points=ring.gauge(day)))


def _bad_news(dice):
    return dice.choice(
        [
            FaultReport(what="Knocks"),
            FaultReport(what="Cracked", tag_out=True),
            Work(task="bolt_check", loose_bolts=True),
        ]
    )


def report_a_fault(world, dice):
    return _on_a_ring(world, dice, lambda ring, day: _bad_news(dice))


def enter_again(world, dice):
    """The same entry a second time: with its id after a lost reply, or typed afresh by someone else."""
    if deed := recent(dice, [it for it in world.story if it.entry and it.entry.machine is not world.kept]):
        it = deed.entry
        return enter(world, dice, dice.choice([it, Entry(it.machine, it.ring, it.day, it.meter, it.detail)]))
    return None


def replace_the_meter(world, dice):
    """It is replaced whether or not anyone manages to record that. Or else it dies, and nobody notices."""
    machine = some_machine(world, dice, lambda it: it.meter is not None)
    if not machine.meter_is_dead and dice.random() < 0.25:
        return world.do(
            f"sees the meter of {machine.name} die",
            world.person("technician"),
            lambda _: setattr(machine, "meter_is_dead", True),
        )
    entry = Entry(machine, None, world.today, 0, Reading(old_meter=machine.meter))
    machine.meter, machine.meter_is_dead = 0, False
    return enter(world, dice, entry)


def lay_up_or_return(world, dice):
    machine = some_machine(world, dice)
    laid_up = not machine.is_laid_up
    deed = _record(world, dice, machine, None, lambda day: LayUp(laid_up=laid_up))
    machine.is_laid_up = laid_up and not deed.refusal and dice.random() < 0.8
    return deed


def explain_the_hours(world, dice):
    machine = some_machine(world, dice)
    if machine.meter is None or machine.meter_is_dead:
        return enter(world, dice, Entry(machine, None, world.today, None, Usage(hours_per_week=42)))
    detail = dice.choice([Idle(), Usage(), Usage(hours_per_week=5)])
    return enter(world, dice, Entry(machine, None, world.today, machine.meter, detail))


def _stored_record(world, dice):
    """A record, often one that an alarm rests on, and someone to change it, often its last author."""
    found = [it for it in world.books.records if it.kind in AMENDABLE and it.machine_id != world.kept.id]
    if not found:
        return None, None
    alarmed = {alarm[1] for alarm in world.alarms.raised if alarm[0] != "stop"}
    evidence = [
        it for it in found if it.bearing_id in alarmed and (it.kind != "work" or "loose_bolts" in it.detail)
    ]
    found = evidence if evidence and dice.random() < 0.6 else found
    record = recent(dice, found) if dice.random() < 0.7 else dice.choice(found)
    authors = [it.who for it in world.story if ("records", record.id) in it.wrote and it.who.token]
    anyone = world.person(dice.choice([*MANAGERS, *MANAGERS, *ROLES]))
    return record, authors[-1] if authors and dice.random() < 0.5 else anyone


def correct(world, who, record, *, agrees=True, **changes):
    def save(ctx, confirmed):
        line = view_record(ctx, record.id).current
        values = {"day": record.day, "meter": record.meter, "detail": line.detail, "note": record.note}
        values |= {"by": record.done_by, "version": record.version, "reason": "Mistyped"}
        corrections.correct(ctx, record.id, Correction(**values | changes, confirmed=confirmed))

    shown = {name: str(it) for name, it in changes.items()}
    return world.at_a_form(f"corrects {_named(record)} to {shown}", who, save, agrees=agrees)


def _named(record):
    return f"[{record.id[:4]} on {record.machine_id}, {record.day}, meter {record.meter}: {record.detail}]"


def withdraw(world, who, record, *, agrees=True, **known):
    def save(ctx, _):
        corrections.withdraw(ctx, record.id, Withdrawal(version=record.version, reason="Never happened"))

    return world.at_a_form(f"withdraws {_named(record)}", who, save, agrees=agrees, **known)


def correct_a_record(world, dice):
    """To what is true where it is wrong, and else to something wrong. A withdrawn one comes back."""
    record, who = _stored_record(world, dice)
    if record is None:
        return None
    machine = next(it for it in world.machines if it.id == record.machine_id)
    ring = next((it for it in world.rings if it.id == record.bearing_id), None)
    choices = [{"day": wrong_day(dice, record.day)}, {"day": world.today, "note": "Date mended"}]
    if machine.meter is not None:
        meter = machine.shows(record.day)
        choices += [{"meter": meter}] * 4 if record.meter != meter else [{"meter": wrong_meter(dice, meter)}]
    if record.kind == "clearance":
        stored = Clearance.model_validate(record.detail)
        true = Clearance(method=stored.method, points=ring.gauge(record.day))
        choices += [{"detail": true}] * 6 if stored != true else [{"detail": wrong_points(dice, true)}] * 2
    if record.kind == "fault":
        choices += [{"detail": FaultReport(what="Creaks", tag_out=not record.detail.get("tag_out"))}] * 3
    if record.kind == "work":
        choices += [{"detail": Work(task=dice.choice(TASKS))}] * 2
    return correct(world, who, record, agrees=dice.random() < 0.85, **dice.choice(choices))


def withdraw_a_record(world, dice):
    record, who = _stored_record(world, dice)
    return record and withdraw(world, who, record, agrees=dice.random() < 0.85)


def withdraw_an_import(world, dice):
    kept = {it.batch_id for it in world.books.records if it.machine_id == world.kept.id}
    if batch := recent(dice, [it for it in world.books.batches if it.id not in kept]):
        what, who = (
            f"withdraws import {batch.id}",
            world.person(dice.choice([*MANAGERS, *["command line"] * 3])),
        )
        if who.token:
            return world.at_a_form(what, who, lambda ctx, _: withdraw_import(ctx, batch.id, "Wrong file"))
        deferred = dice.random() < 0.3
        return as_import(world, what, who, lambda ctx: withdraw_import(ctx, batch.id, "Wrong file"), deferred)
    return None


def work_through_the_backlog(world, dice=None):
    if any(it.deferred for it in world.story):
        return world.do(
            "runs the tick", world.person("command line"), lambda _: backlog.work_through(world.ctx)
        )
    return None


def send_what_must_be_held(world, dice):
    """A tablet's entry whose meter is no number. Its bad news counts all the same."""
    if not (machine := some_machine(world, dice, lambda it: it.ring)):
        return None
    test = Clearance(points=machine.ring.gauge(world.today))
    entry = Entry(machine, machine.ring, world.today, None, dice.choice([_bad_news(dice), test]))
    deed = by_outbox(world, world.person("technician"), entry, True, meter="21oo")
    standing, fitted = world.alarms.standing_of(machine.ring.serial), world.books.fitted_in(machine.id)
    place = {"bearing_id": fitted.bearing_id, "installation_id": fitted.id, "withdrawn": False}
    record = SimpleNamespace(**place, kind=entry.detail.kind, day=entry.day, detail=entry.detail.model_dump())
    is_worn_out = any(
        it.stops for it in oracle.wear(world.books.amended(added=[record]), fitted, world.today)
    )
    must_stop = (is_worn_out or getattr(entry.detail, "tag_out", False)) and not world.alarms.is_waiting
    assert standing == "stop" if must_stop else standing != "good", f"It is {standing} over a held entry"
    return deed


def set_aside(world, who, entry):
    reason = Explained(reason="Not needed")
    return world.at_a_form(
        f"sets aside held entry {entry.id}",
        who,
        lambda ctx, _: held.set_aside(ctx, entry.id, reason),
        sets_aside=True,
    )


def resolve_a_held_entry(world, dice):
    waiting = [it for it in world.books.held if it.state in ("waiting", "queried")]
    if not (entry := recent(dice, waiting)):
        return None
    who = world.person(dice.choice(MANAGERS))
    if entry.state == "queried" or dice.random() < 0.4:
        return set_aside(world, who, entry)
    drops_ticks, path = dice.random() < 0.3, f"/held/{entry.id}/store"

    def store(deed):
        typed = world.browser_of(who).get(path).values().items()
        kept = {name: "" if it == "21oo" else it for name, it in typed if not (drops_ticks and it == "True")}
        post(world, deed, path, kept)

    what = f"stores held entry {entry.id}{' without its ticks' * drops_ticks}"
    return world.do(what, who, store, sets_aside=drops_ticks)

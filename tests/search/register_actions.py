"""What managers change in the register and the limits. Each action takes the world and the dice."""

from schemas.limits import Level, LifeLimit, LimitSetting
from schemas.register import BearingIn, InstallationIn, NewInstallation, Removal
from tests.search.entrances import import_rows
from tests.search.record_actions import MANAGERS, recent, some_machine, wrong_day, wrong_meter
from tests.search.truth import LIMIT_MM, Ring
from tests.support.yard import BALL
from tracker.services.register import bearings, installations, settings

SOURCE = "Invented manual"


def _manager(world, dice):
    """Often whoever made the last change, so that people put their own slips right."""
    last = [it.who for it in world.story[-3:] if it.who.name in MANAGERS]
    return last[-1] if last and dice.random() < 0.6 else world.person(dice.choice(MANAGERS))


def _place(world, dice):
    """A level and the id there, mostly the last that was changed."""
    earlier = [key[1:3] for it in world.story for key in it.wrote if key[0] == "setting"]
    if earlier and dice.random() < 0.6:
        return Level(earlier[-1][0]), earlier[-1][1]
    machine = some_machine(world, dice)
    type_id = next(it.type_id for it in world.books.machines if it.id == machine.id)
    places = [(Level.MACHINE, machine.id), (Level.MACHINE_TYPE, type_id)]
    return dice.choice([*places, (Level.BEARING, (machine.ring or world.rings[0]).id)])


def set_limit(world, who, level, id_, *, agrees=True, **limit):
    given = LimitSetting(source=SOURCE, **limit)
    return world.at_a_form(
        f"sets {limit} on {level} {id_}",
        who,
        lambda ctx, _: settings.set_limit(ctx, level, id_, None, given),
        agrees=agrees,
    )


def change_a_limit(world, dice):
    limits = [{"increase": it} for it in (LIMIT_MM, LIMIT_MM, LIMIT_MM / 10, LIMIT_MM / 10, LIMIT_MM * 10)]
    limit = dice.choice([*limits, {"absolute": 1.2}, {"increase": LIMIT_MM, "as_new": 0.4}])
    return set_limit(world, _manager(world, dice), *_place(world, dice), agrees=dice.random() < 0.9, **limit)


def set_a_life(world, dice):
    life = LifeLimit(source=SOURCE, **dice.choice([{"hours": 2000}, {"hours": 20_000}, {"years": 1}]))
    level, id_ = _place(world, dice)
    return world.at_a_form(
        f"sets a life of {life} on {level} {id_}",
        _manager(world, dice),
        lambda ctx, _: settings.set_life_limit(ctx, level, id_, life),
    )


def clear(world, who, it):
    return world.at_a_form(
        f"clears the {it.topic} on {it.level} {it.target_id}",
        who,
        lambda ctx, _: settings.clear_setting(ctx, Level(it.level), it.target_id, it.topic, it.key),
    )


def clear_a_setting(world, dice):
    kept_type = next(it.type_id for it in world.books.machines if it.id == world.kept.id)
    found = [it for it in world.books.settings if (it.level, it.target_id) != ("machine_type", kept_type)]
    return clear(world, _manager(world, dice), recent(dice, found)) if found else None


def change_prior_hours(world, dice):
    ring = some_machine(world, dice).ring or world.rings[0]
    hours = 0 if world.books.bearing(ring.id).prior_hours else dice.choice([1800, 18_000, 30_000])
    given = BearingIn(serial=ring.serial, model=BALL, prior_hours=hours)
    return world.at_a_form(
        f"gives {ring.serial} {hours} prior hours",
        _manager(world, dice),
        lambda ctx, _: bearings.edit_bearing(ctx, ring.id, given),
    )


def follow_the_register(world):
    """Rings really are where the register has them."""
    for row in world.books.bearings:
        if row.serial.startswith("SB-NEW") and all(it.id != row.id for it in world.rings):
            world.rings.append(Ring(row.serial, row.id, 0.4))
    for machine in world.machines:
        fitted = world.books.fitted_in(machine.id)
        machine.ring = fitted and next(it for it in world.rings if it.id == fitted.bearing_id)


def _typed_meter(dice, machine):
    return machine.meter if dice.random() < 0.75 else None


def take_a_ring_off(world, dice):
    if not (machine := some_machine(world, dice, lambda it: it.ring)):
        return None
    given = Removal(
        removed_on=world.today,
        meter_at_removal=_typed_meter(dice, machine),
        keep_as_spare=dice.random() < 0.5,
    )
    id_ = world.books.fitted_in(machine.id).id
    return world.at_a_form(
        f"takes {machine.ring.serial} off {machine.name} at {given.meter_at_removal}",
        _manager(world, dice),
        lambda ctx, _: installations.remove(ctx, id_, given),
    )


def fit(world, who, machine, which, meter, *, refurbished=False):
    """Swap it for the ring that is there, if there is one. `which` is a ring's id, or a new bearing."""
    old, reason = world.books.fitted_in(machine.id), "Raceway reground" * refurbished

    def save(ctx, _):
        if old:
            given = Removal(removed_on=world.today, meter_at_removal=meter)
            return installations.swap(ctx, old.id, given, which, refurbished=refurbished, reason=reason)
        given = NewInstallation(installed_on=world.today, meter_at_install=meter, refurbished=refurbished)
        return installations.install(ctx, which, machine.id, given, reason)

    what = f"fits {getattr(which, 'serial', which)} {reason} to {machine.name} at {meter}"
    is_ruling = refurbished and who.actor.qualified
    return world.at_a_form(what, who, save, rules_on={which} if is_ruling else set())


def fit_a_ring(world, dice):
    """A new one, the same one again, or one that has been taken off. It may have been refurbished."""
    machine = some_machine(world, dice, lambda it: not it.ring) or some_machine(world, dice)
    elsewhere = [it.ring for it in world.machines if it is not machine]
    ring = dice.choice([None, *[it for it in world.rings if it not in elsewhere] * 2])
    serial, meter = ring.serial if ring else f"SB-NEW-{next(world.numbers)}", _typed_meter(dice, machine)
    if not machine.ring and dice.random() < 0.4:
        row = {"serial": serial, "model": BALL, "machine": machine.name, "installed": str(world.today)}
        who = world.person(dice.choice([*MANAGERS, "command line"]))
        return import_rows(world, who, [row | {"meter_at_install": meter}], deferred=dice.random() < 0.3)
    refurbished = ring is not None and dice.random() < 0.2
    which = ring.id if ring else BearingIn(serial=serial, model=BALL)
    deed = fit(world, _manager(world, dice), machine, which, meter, refurbished=refurbished)
    if refurbished and not deed.refusal:
        ring.worn_mm = 0
    return deed


def correct_installation(world, who, row, **change):
    given = InstallationIn(**{it: getattr(row, it) for it in InstallationIn.model_fields} | change)
    return world.at_a_form(
        f"corrects installation {row.id} to {change}",
        who,
        lambda ctx, _: installations.correct_installation(ctx, row.id, given, "Mistyped"),
    )


def amend_an_installation(world, dice):
    """Change its date, its meter or whether it was refurbished, take back its removal, or withdraw it."""
    if not (row := recent(dice, [it for it in world.books.installations if it.machine_id != world.kept.id])):
        return None
    who = _manager(world, dice)
    if dice.random() < 0.2:
        return world.at_a_form(
            f"withdraws installation {row.id}",
            who,
            lambda ctx, _: installations.withdraw_installation(ctx, row.id, "Wrong machine"),
        )
    choices = [{"refurbished": not row.refurbished}, {"installed_on": None}]
    choices += [
        {"installed_on": min(wrong_day(dice, row.installed_on or world.today), row.removed_on or world.today)}
    ]
    choices += [{"meter_at_install": wrong_meter(dice, row.meter_at_install or 0)}]
    choices += [{"removed_on": None, "meter_at_removal": None}] * bool(row.removed_on)
    return correct_installation(world, who, row, **dice.choice(choices))

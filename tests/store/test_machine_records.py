"""Leaving out old plain readings changes no answer. The histories are stored unjudged, faults and all."""

from datetime import timedelta
from random import Random
from uuid import UUID

from schemas.accounts import Role
from schemas.records import Idle, LayUp, Reading, Usage, Work
from tracker.queries.machine import view_machine
from tracker.services.gate import admit
from tracker.store import histories, machine_records, record_writes
from tracker.store.records import Draft

DAYS = 400


def invented_history(chance, machine_id, today):
    drafts, meter, replacements = [], 100.0, []
    kinds = chance.choice([(), (LayUp,), (LayUp, Idle), (LayUp, Usage)])
    first_pause = chance.choice([DAYS, 60])
    for age in sorted((chance.randrange(-4, DAYS) for _ in range(chance.choice([3, 40, 120]))), reverse=True):
        for _ in range(chance.choice([1, 1, 3])):
            meter += chance.choice([0, 0.5, 4, 9, 23])
            detail, roll = Reading(), chance.random()
            value = meter + (chance.choice([-90, 900]) if chance.random() < 0.04 else 0)
            if roll < 0.05:
                detail, value = Reading(old_meter=meter), (meter := chance.choice([0, meter + 10]))
                replacements.append((detail, value))
            elif roll < 0.07 and replacements:
                detail, value = replacements[-1]
            elif roll < 0.14:
                detail, value = Work(task="regrease"), chance.choice([value, None])
            elif roll < 0.2 and kinds and age < first_pause:
                given = {LayUp: {"laid_up": chance.random() < 0.6}, Usage: {"hours_per_week": 40}, Idle: {}}
                kind = chance.choice(kinds)
                detail, value = kind(**given[kind]), chance.choice([value, None])
            draft = Draft(str(UUID(int=chance.getrandbits(128))), today - timedelta(age), detail, machine_id)
            held = value is not None and chance.random() < 0.04
            drafts.append(draft._replace(meter=value, held=held, withdrawn=chance.random() < 0.04))
    chance.shuffle(drafts)
    return drafts


def invented_change(chance, drafts):
    near, other = chance.choice(drafts), chance.choice(drafts)
    day = near.day + timedelta(chance.choice([-1, 0, 0, 1]))
    meter = (near.meter or 0) + chance.choice([-60, -1, 0, 3, 30, 200])
    new = Draft("new", day, Reading(), near.machine_id, meter=meter)
    return chance.choice(
        [
            new,
            new._replace(detail=Work(task="regrease")),
            new._replace(detail=Reading(old_meter=abs(meter)), meter=0),
            new._replace(detail=LayUp(laid_up=chance.random() < 0.5)),
            near._replace(meter=meter),
            other._replace(day=day, meter=meter),
            other._replace(day=day),
            near._replace(withdrawn=True),
        ]
    )


def invented_machines(yard, count):
    for seed in range(count):
        chance, machine_id = Random(seed), yard.add_machine(f"Crane {seed}")
        drafts = invented_history(chance, machine_id, yard.today)
        with yard.ctx.write(Role.ADMIN) as tx:
            record_writes.add(tx.session, drafts, tx.author)
        yield chance, machine_id, drafts


def shown(meter):
    usage = meter.usage_h_per_day and round(meter.usage_h_per_day, 6)
    pauses = [(it.start, it.end, it.moved and it.moved.value) for it in meter.pauses]
    return meter.latest and meter.latest.value, meter.hours_per_week, usage, pauses


def test_objections_and_the_machines_page_are_those_of_the_whole_history(yard, monkeypatch):
    objected = shortened = 0
    for chance, machine_id, drafts in invented_machines(yard, 25):
        changes = [invented_change(chance, drafts) for _ in range(8)]
        recent = view_machine(yard.ctx, machine_id, recent=True).meter
        with yard.ctx.read() as tx, monkeypatch.context() as patch:
            whole = histories.load(tx.session, (), [machine_id]).meters[machine_id]
            found = [admit.objections(tx, [it]) for it in changes]
            patch.setattr(machine_records, "with_readings_from", lambda *_, all_=whole.records: all_)
            assert found == [admit.objections(tx, [it]) for it in changes]
        assert shown(recent) == shown(whole)
        objected += sum(map(bool, found))
        shortened += len(recent.records) < len(whole.records)
    assert objected > 40
    assert shortened > 5

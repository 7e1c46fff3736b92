"""The standing that is stored, and what must renew it."""

import random
from collections import Counter
from datetime import timedelta

from sqlalchemy import delete, insert, select

from schemas.standing import ReasonCode, Standing, StandingReason
from schemas.tasks import Status
from schemas.wear import WearState
from tests.support.faults import decide, report
from tracker.queries.fleet import answers, exports, lists, standings
from tracker.queries.fleet.overview import overview
from tracker.rules.standing import gravest_rank
from tracker.services.admin import audit
from tracker.services.gate import backlog
from tracker.store.summaries import gravest
from tracker.store.summaries import lists as stored_lists
from tracker.store.summaries import standings as stored
from tracker.store.tables import (
    BearingStanding,
    BearingSummary,
    MachineStanding,
    MachineSummary,
    StaleSummary,
)
from tracker.store.tables.base import table_of


def keep_well(yard, **fitting):
    yard.fit(meter=0, **fitting)
    yard.set_limit(increase=1.5)
    yard.measure(0.4, meter=0)
    yard.log("regrease", "bolt_check", "inspection", meter=0)
    return yard.bearing


def listed(yard, as_of=None):
    return [(it["serial"], it["standing"]) for it in standings.standing(yard.ctx, as_of)]


def give_reasons(tx, chance, today, summaries, table, column):
    """Replace the stored reasons with random ones, and mark some of the summaries as stale."""
    days = [None, None, *(today + timedelta(it) for it in range(-2, 4))]
    tx.session.exec(delete(table))
    for summary in summaries:
        id_, codes = getattr(summary, column), chance.sample(list(ReasonCode), chance.choice([0, 0, 1, 3]))
        reasons = [StandingReason(code, chance.choice(days), chance.choice(days)) for code in codes]
        summary.reasons = stored.as_stored(reasons)
        if table is BearingStanding:
            rows = stored.bearing_stretches(summary.model_dump(), reasons, [])
        else:
            rows = stored.machine_stretches(id_, reasons)
        tx.session.execute(insert(table_of(table)), rows)
        if chance.random() < 0.15:
            tx.session.add(StaleSummary(**{column: id_}))


def test_the_gravest_reason_is_the_same_in_sql(yard):
    for site, positions in (None, "AB"), (None, ""), (yard.add_site("East", "Pacific/Auckland"), "AB"):
        yard.add_machine(site=site)
        for position in positions:
            yard.fit(position=position)
    chance, seen = random.Random(20260301), set()
    for _ in range(60):
        with yard.ctx.write("admin") as tx:
            session, todays = tx.session, tx.todays()
            session.exec(delete(StaleSummary))
            bearings = [it.summary for it in lists.bearing_lines(tx, todays, [], "serial", 0, None)]
            machines = [summary for _, summary in stored_lists.machines(session, todays, [])]
            give_reasons(tx, chance, yard.today, bearings, BearingStanding, "bearing_id")
            give_reasons(tx, chance, yard.today, machines, MachineStanding, "machine_id")
            lines = lists.bearing_lines(tx, todays, [], "serial", 0, None)
            for id_, rank, reports in (
                (
                    BearingSummary.bearing_id,
                    stored_lists.bearing_standing,
                    {it.summary.bearing_id: it.standing for it in lines},
                ),
                (
                    MachineSummary.machine_id,
                    stored_lists.machine_standing,
                    lists.machine_standings(tx, machines),
                ),
            ):
                found = dict(session.execute(select(id_, rank(todays))).all())
                assert found == {key: gravest_rank(it.reasons) for key, it in reports.items()}
                assert all(stored.standing_at(found[key]) is it.standing for key, it in reports.items())
                seen |= {it.standing for it in reports.values()}
            bad = sorted(
                (gravest_rank(it.reasons), id_)
                for id_, it in reports.items()
                if it.standing is not Standing.GOOD
            )
            assert gravest.count_machines(session, todays) == Counter(it.standing for it in reports.values())
            assert [it.id for it, _ in gravest.gravest_machines(session, todays, 2)] == [
                id_ for _, id_ in bad[:2]
            ]
            stopped = [id_ for id_, it in reports.items() if it.standing is Standing.STOP]
            assert [id_ for id_, _ in gravest.stopped_machines(session, todays)] == stopped
    assert seen == set(Standing)


def test_a_finding_left_on_a_machine_holds_its_next_ring_until_it_is_decided(yard):
    former = keep_well(yard, serial="SB-1")
    key = report(yard, "The flange is cracked", tag_out=False)
    yard.later(1).remove(meter=0)
    assert listed(yard) == [(None, "attend")]
    keep_well(yard, serial="SB-2")
    assert listed(yard) == listed(yard, yard.today) == [("SB-2", "attend")]
    assert yard.machine_view().standing.reasons[0].serial == "SB-1"
    assert standings.standing(yard.ctx)[0]["reasons"][0]["text"].startswith("SB-1: ")
    yard.bearing = former
    decision = decide(yard, key, "repaired")
    assert listed(yard) == [("SB-2", "good")]
    yard.as_a("manager", qualified=True).withdraw(decision)
    assert listed(yard) == [("SB-2", "attend")]
    assert audit.check(yard.ctx).problems == []


def test_lists_count_filter_and_sort_by_the_gravest_reason(yard):
    yard.fit("SB-1", day="2025-01-01", meter=0)
    yard.add_machine("B good")
    keep_well(yard, serial="SB-2")
    yard.add_machine("Worn")
    keep_well(yard, serial="SB-3")
    yard.later(1).measure(1.8, meter=10)
    yard.add_machine("D empty")
    yard.add_machine("E laid up")
    yard.lay_up()
    assert listed(yard) == [("SB-3", "attend"), ("SB-1", "attend"), (None, "unknown"), ("SB-2", "good")]
    fleet = overview(yard.ctx)
    assert (fleet.machines, fleet.installed, fleet.empty_count) == (
        Counter(attend=2, unknown=1, good=2),
        3,
        1,
    )
    machines = lists.search_machines(yard.ctx, sort="standing").items
    assert "".join(it.machine.name[0] for it in machines[:3]) == "WCD"
    sheet = exports.machines(machines)
    assert [row[sheet.header.index("standing")] for row in sheet.rows] == [
        "attend",
        "attend",
        "unknown",
        "good",
        "good",
    ]
    assert [it.machine.name for it in lists.search_machines(yard.ctx, standing=Standing.UNKNOWN).items] == [
        "D empty"
    ]
    for wanted, serial in ({"standing": Standing.GOOD}, "SB-2"), ({"state": WearState.NO_LIMIT}, "SB-1"):
        (line,) = lists.search_bearings(yard.ctx, lists.BearingFilter(**wanted)).items
        assert line.summary.serial == serial
    assert fleet.states[WearState.NO_LIMIT] == 1
    assert [it.machine.machine.name for it in lists.work_list(yard.ctx, list(Status)).items[:2]] == [
        "Worn",
        "CR-1",
    ]
    with yard.ctx.write("admin") as tx:
        tx.session.exec(delete(BearingStanding).where(BearingStanding.bearing_id == yard.bearing))
    assert audit.check(yard.ctx).problems == ["The summary of bearing SB-3 is not what its records give."]


def test_nothing_is_good_or_missing_while_a_large_import_is_worked_out(yard, monkeypatch):
    keep_well(yard, serial="SB-1")
    with monkeypatch.context() as interrupted:
        interrupted.setattr(backlog, "MOST_AT_ONCE", 0)
        interrupted.setattr(backlog, "work_through", lambda *_: set())
        yard.import_csv(
            "serial,model,machine,site\nSB-2,011.45.1250,CR-2,North yard\n",
            f"machine,date,meter\nCR-1,{yard.today},5\n",
        )
    both = [("SB-1", "unknown"), ("SB-2", "unknown")]
    assert listed(yard) == both
    for items in answers.wear(yard.ctx), yard.due():
        assert sorted({(it["serial"], it["standing"]) for it in items}) == both
    assert overview(yard.ctx).machines == Counter(unknown=2)
    for line in lists.search_machines(yard.ctx).items:
        yard.machine = line.machine.id
        assert line.standing.standing is yard.machine_view().standing.standing is Standing.UNKNOWN
    assert yard.view().standing.standing is Standing.UNKNOWN
    backlog.work_through(yard.ctx)
    assert listed(yard)[-1] == ("SB-1", "good")
    assert audit.check(yard.ctx).problems == []

"""A large import, made of a small one by making the parts small."""

from contextlib import closing

import pytest

from schemas.rows import ImportRefused
from tracker.imports import planner
from tracker.imports.withdrawal import withdraw_import
from tracker.notify import reminders
from tracker.queries.fleet import answers
from tracker.services.admin import audit, forecast_updates
from tracker.services.gate import backlog
from tracker.store.tables import ImportBatch

REGISTER = (
    "serial,model,machine,installed\nSB-7,011.45.1250,CR-7,2025-01-01\nSB-8,011.45.1250,CR-8,2025-01-01"
)
HOURS = "machine,date,meter\n" + "\n".join(f"CR-{m},2025-0{n}-01,{n}00" for m in (1, 7) for n in range(1, 5))


@pytest.fixture(autouse=True)
def _small_parts(monkeypatch):
    monkeypatch.setattr(planner, "MANY_ROWS", 1)
    for name, value in {"RECORDS_AT_A_TIME": 4, "MOST_AT_ONCE": 1, "AT_A_TIME": 1, "HOLD_LOCK_S": 0}.items():
        monkeypatch.setattr(backlog, name, value)


def importing(yard, stage, deed):
    """Does the deed once, when the import first reports that stage."""
    deeds = [deed]
    tally = yard.import_csv(
        REGISTER, HOURS, progress=lambda now, *_: now == stage and deeds and deeds.pop()()
    )
    assert not deeds
    return tally


@pytest.fixture
def killed_at(yard, storage, open_another):
    """What the disk holds at that moment is what a kill would leave."""

    def killed_at(stage):
        left = {}
        importing(yard, stage, lambda: left.update(storage.snapshot(yard.ctx.config)))
        return closing(open_another(left))

    return killed_at


def test_nothing_shows_until_all_is_stored(yard):
    seen, before = [], (audit.check(yard.ctx), [])
    importing(
        yard, "Storing", lambda: seen.append((audit.check(yard.ctx), yard.machine_view().records.items))
    )
    assert (seen, audit.check(yard.ctx)) == ([before], audit.Audit(2, 3, 8, []))


def test_a_kill_while_storing_leaves_nothing_and_is_cleared_up(yard, killed_at):
    before = audit.check(yard.ctx)
    with killed_at("Storing") as ctx:
        assert audit.check(ctx) == before
        yard.later(1)
        forecast_updates.catch_up(ctx)
        with ctx.read() as tx:
            assert tx.session.get(ImportBatch, 1) is None
        assert audit.check(ctx) == before


def test_summaries_that_a_kill_left_unwritten_are_made_up_for(yard, killed_at):
    with killed_at("Working out deadlines") as ctx:
        assert audit.check(ctx) == audit.check(yard.ctx)
        assert {it["standing"] for it in answers.wear(ctx)} == {"unknown"}
        forecast_updates.catch_up(ctx)
        assert (audit.check(ctx), len(answers.wear(ctx))) == (audit.check(yard.ctx), 2)


def test_others_write_meanwhile(yard):
    importing(yard, "Storing", lambda: (yard.read(900), yard.add_machine("CR-9")))
    assert audit.check(yard.ctx) == audit.Audit(2, 4, 9, [])


def test_a_reading_logged_meanwhile_can_still_contradict(yard):
    with pytest.raises(ImportRefused, match="350 h on 30 Nov 2025"):
        importing(yard, "Storing", lambda: yard.read(350))
    assert audit.check(yard.ctx) == audit.Audit(0, 1, 1, [])


def test_the_same_import_twice_at_once_is_stored_once(yard):
    assert importing(yard, "Storing", lambda: yard.import_csv(REGISTER, HOURS)).added == 0
    assert audit.check(yard.ctx) == audit.Audit(2, 3, 8, [])


def test_a_withdrawal_counts_at_once_though_its_versions_follow_later(yard, monkeypatch):
    batch = yard.import_csv(REGISTER, HOURS).batch_id
    with monkeypatch.context() as killed:
        killed.setattr(backlog, "finish_withdrawals", lambda _: None)
        withdraw_import(yard.ctx, batch, "Wrong file")
    assert (yard.due(), audit.check(yard.ctx).problems) == ([], [])
    forecast_updates.catch_up(yard.later(1).ctx)
    assert audit.check(yard.ctx) == audit.Audit(2, 3, 16, [])
    assert [line.record.withdrawn for line in yard.machine_view().records.items] == [True] * 4


def test_alerts_wait_for_the_last_summary_and_go_as_one(yard):
    yard.add_user("manager")
    reminders.remind(yard.ctx)
    register = REGISTER.replace("installed", "installed,wear_limit_mm").replace("01-01", "01-01,1")
    worn = "serial,date,clearance_mm\n" + "\n".join(
        f"SB-{n},2025-01-01,0.5\nSB-{n},2025-06-01,2" for n in (7, 8)
    )
    queued = []

    def remind(stage, *_):
        if stage == "Working out deadlines":
            queued.append(reminders.remind(yard.ctx).queued)

    yard.import_csv(register, worn, progress=remind)
    assert queued == [0, 1]

from dataclasses import replace
from datetime import UTC, datetime, timedelta
from threading import Event, Semaphore

import pytest

from schemas.errors import Refused, Throttled
from tracker.jobs import ticking
from tracker.notify import overview
from tracker.notify.letters import Writer
from tracker.services.accounts import logins
from tracker.services.admin import backups, wrong_clock


@pytest.fixture
def worn(overdue):
    overdue.add_user("manager")
    overdue.set_limit(increase=1)
    overdue.measure(0.4)
    overdue.later(1).measure(1.5)
    return overdue


def test_what_waited_under_a_clock_a_year_ahead_goes_once_it_is_put_right(worn, post, tick):
    post.stop()
    worn.clock.advance(days=365)
    tick()
    worn.clock.advance(days=-365)
    assert overview.trouble(post.configured(worn.ctx)) == "The reminder job has stopped."
    post.start()
    tick()
    assert [len(post.to("manager", it)) for it in ("Alert: ", "Slewing rings")] == [1, 1]
    assert {mail["Date"].datetime.date() for mail in post.mails} == {worn.today}
    assert overview.trouble(post.configured(worn.ctx)) == ""


@pytest.mark.parametrize("days", [365, -365])
def test_a_wrong_clock_takes_no_days_digest_and_clears_no_log(overdue, post, tick, days):
    tick()
    overdue.clock.advance(days=days)
    tick()
    overdue.clock.advance(days=1 - days)
    assert tick().sent == 1
    overdue.clock.advance(days=364)
    assert tick().sent == 1
    assert len(overview.view_mail(overdue.ctx).log.items) == len(post.mails)


def test_backups_go_on_and_the_latest_are_kept_whichever_way_the_clock_was_wrong(ring):
    ctx = replace(ring.ctx, config=ring.ctx.config.model_copy(update={"backups_kept": 2}))

    def kept_after(days):
        ring.clock.advance(days=days)
        backups.daily(ctx)
        return sorted(it.name[10:20] for it in (ctx.config.data / "backups").glob("*.backup"))

    kept_after(0)
    assert kept_after(365) == ["2025-11-30", "2026-11-30"]
    ring.clock.advance(days=-365)
    assert "dated in the future" in backups.status(ctx).trouble
    kept_after(0)
    assert backups.status(ctx).trouble == ""
    assert kept_after(1) == ["2025-11-30", "2025-12-01"]
    assert kept_after(-365) == ["2024-12-01", "2025-12-01"]


def test_a_lock_out_does_not_last_until_the_wrong_time_comes(ctx, clock):
    def guess():
        with ctx.write("viewer") as tx:
            logins.GUESSES.count(tx, "owner@example.com", "127.0.0.1")

    clock.advance(days=365)
    for _ in range(logins.MOST_FAILURES_PER_EMAIL):
        guess()
    clock.advance(days=-365)
    wrong_clock.put_right(ctx)
    with pytest.raises(Throttled):
        guess()
    clock.advance(minutes=16)
    guess()


def test_a_digest_that_cannot_be_written_holds_up_no_alert(worn, post, tick, monkeypatch):
    monkeypatch.setattr(Writer, "digest", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        tick()
    assert len(post.to("manager", "Alert")) == 1


def test_a_job_that_fails_or_hangs_stops_no_other_and_is_logged_once(ctx, monkeypatch, caplog):
    tries, ticks, ended = Semaphore(0), Semaphore(0), Event()

    def fail(_):
        tries.release()
        raise Refused("No room")

    jobs = {"failing": fail, "hanging": lambda _: ended.wait(30), "sound": lambda _: ticks.release()}
    for name, value in {"JOBS": jobs, "TICK_S": 0.001, "FIRST_AFTER": timedelta(0)}.items():
        monkeypatch.setattr(ticking, name, value)
    ticker = ticking.Ticker(ctx)
    ticker.start()
    ran = [each.acquire(timeout=30) for each in (tries, ticks) * 3]
    ended.set()
    ticker.stop()
    assert all(ran)
    assert (caplog.text.count("The failing job failed"), "No room" in caplog.text) == (1, True)


@pytest.mark.parametrize("days", [-365, 365])
def test_the_ticks_go_on_when_the_clock_is_set(ctx, monkeypatch, days):
    ticks, wrong_by = Semaphore(0), [timedelta(days=days)]

    class Wrong(datetime):
        @classmethod
        def now(cls, tz=UTC):
            return datetime.now(tz) + wrong_by[0]

    for module in "tracker.jobs.ticking", "apscheduler.schedulers.base":
        monkeypatch.setattr(f"{module}.datetime", Wrong)
    jobs = {"counting": lambda _: ticks.release()}
    for name, value in {"JOBS": jobs, "TICK_S": 0.01, "FIRST_AFTER": timedelta(0)}.items():
        monkeypatch.setattr(ticking, name, value)
    ticker = ticking.Ticker(ctx)
    ticker.start()
    ran = [ticks.acquire(timeout=30)]
    wrong_by[0] = timedelta(0)
    ran += [ticks.acquire(timeout=30) for _ in range(20)]
    ticker.stop()
    assert all(ran)

import os
import subprocess
from collections import Counter
from datetime import UTC, datetime

import pytest

from schemas.accounts import Access
from schemas.mail import MailTiming
from tests.support.server import COMMAND
from tests.support.yard import Yard
from tracker.notify import recipients
from tracker.queries.people import list_people
from tracker.services.accounts import users


def test_down_then_up_with_back_off(overdue, post, tick):
    post.stop()
    assert "refused the connection" in tick().fault
    overdue.clock.advance(seconds=61)
    tick()
    post.start()
    overdue.clock.advance(seconds=61)
    assert tick().sent == 0
    overdue.clock.advance(seconds=60)
    assert [tick().sent for _ in range(2)] == [1, 0]


def test_4xx_is_tried_again_and_5xx_holds_up_nobody(overdue, post, tick):
    for who in "gone", "last":
        overdue.add_user("technician", email=f"{who}@example.com")
    post.refusals = {"technician@example.com": "451 Later", "gone@example.com": "550 No such user"}
    done = tick()
    assert (done.sent, done.refused, done.waiting) == (1, 1, 1)
    post.refusals = {}
    tick(now=True)
    assert [len(post.to(who)) for who in ("technician", "gone", "last")] == [1, 0, 1]


def test_after_three_days_down_one_current_digest_comes(overdue, post, tick):
    post.stop()
    for meter in 2130, 2140, 2150:
        tick()
        overdue.later(1).read(meter)
    post.start()
    tick()
    (digest,) = post.mails
    assert "50 h overdue" in digest.text


def test_nothing_goes_to_an_account_that_was_deactivated_meanwhile(overdue, post, tick):
    post.stop()
    tick()
    access = Access(email="technician@example.com", role="technician")
    users.edit_user(overdue.ctx, list_people(overdue.ctx)[0].user.id, access, active=False)
    post.start()
    assert (tick(now=True).waiting, post.mails) == (0, [])


@pytest.mark.parametrize("first_day", [datetime(2026, 3, 27, tzinfo=UTC), datetime(2026, 10, 23, tzinfo=UTC)])
def test_a_clock_change_neither_skips_nor_doubles_a_day(ctx, clock, post, tick, first_day):
    yard = Yard(ctx, clock, time_zone="Europe/Berlin").on("2026-01-01")
    yard.add_machine()
    yard.fit(meter=0)
    yard.add_user("technician")
    recipients.set_timing(ctx, MailTiming(hour=2))
    clock.now = first_day
    for _ in range(4 * 24 - 3):
        tick()
        clock.advance(hours=1)
    assert [mail["Date"].datetime.day - first_day.day for mail in post.mails] == [0, 1, 2, 3]


def remind(ctx, post):
    settings = {
        "SLEWTRACK_DATA": str(ctx.config.data),
        "SLEWTRACK_SMTP_URL": post.url(),
        "SLEWTRACK_DATABASE_URL": ctx.config.database_url,
    }
    return subprocess.Popen([*COMMAND, "remind"], env=os.environ | settings, stdout=subprocess.DEVNULL)


def test_three_processes_at_once_send_each_mail_once(overdue, post):
    for number in range(20):
        overdue.add_user("technician", email=f"t{number}@example.com")
    processes = [remind(overdue.ctx, post) for _ in range(3)]
    assert [process.wait(120) for process in processes] == [0, 0, 0]
    assert list(Counter(mail.recipients[0] for mail in post.mails).values()) == [1] * 21


def test_a_process_killed_before_marking_repeats_the_mail_under_its_id(overdue, post, tick):
    overdue.add_user("technician", qualified=True, email="second@example.com")
    overdue.set_limit(increase=1)
    overdue.measure(0.4)
    overdue.later(1).measure(1.5)
    process = remind(overdue.ctx, post)
    post.on_mail = lambda: (process.kill(), process.wait(30))
    assert process.wait(120) != 0
    post.on_mail, overdue.clock.now = None, datetime.now(UTC)
    tick(now=True)
    assert len(post.to("second", "Alert")) == 1
    overdue.clock.advance(minutes=4)
    tick(now=True)
    first, second = (mail["Message-ID"].partition("@")[0] for mail in post.to("second", "Alert"))
    assert first == second

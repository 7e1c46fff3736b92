from datetime import UTC, date, datetime

from bs4 import BeautifulSoup

from schemas.findings import FaultReport
from schemas.mail import MailChoices
from schemas.records import Visit
from tests.notify.conftest import BASE
from tests.support.duties import duty, save
from tracker.notify import recipients
from tracker.services.records import visits


def test_a_digest_names_the_work_and_links_to_its_form(overdue, post, tick):
    assert [tick().sent for _ in range(2)] == [1, 0]
    (mail,) = post.mails
    assert "CR-1 · SB-1: Regrease: 20 h overdue" in mail.text
    link = f"{BASE}/bearings/{overdue.bearing}/log?task=regrease"
    assert link in mail.text
    assert BeautifulSoup(mail.html, "html.parser").find("a", href=link)
    assert mail.text.count("no record yet: bolt check, clearance") == 1
    assert f"List-Unsubscribe: <{BASE}/unsubscribe/".encode() in mail.raw
    assert mail["List-Unsubscribe-Post"] == "List-Unsubscribe=One-Click"


def test_it_waits_for_the_sites_morning_unless_asked_for_now(overdue, post, tick):
    overdue.clock.now = datetime(2025, 12, 10, 5, 59, tzinfo=UTC)
    assert [tick().sent, tick(now=True).sent] == [0, 1]
    overdue.clock.advance(days=1, minutes=1)
    assert tick().sent == 1


def test_with_nothing_to_say_nothing_is_sent(ring, post, tick):
    ring.add_user("technician")
    ring.measure(0.4, meter=2000)
    assert tick(now=True).queued == 0


def test_only_technicians_and_managers_of_the_site_get_it_by_default(overdue, post, tick):
    for role in "manager", "viewer", "admin":
        overdue.add_user(role)
    overdue.add_user("technician", [overdue.add_site("South yard")], email="south@example.com")
    tick()
    assert sorted(mail.recipients[0] for mail in post.mails) == [
        "manager@example.com",
        "technician@example.com",
    ]


def test_the_summary_counts_last_weeks_work_done_on_time(overdue, post, tick):
    overdue.add_user("manager")
    overdue.log("regrease", meter=2120)
    overdue.on("2025-12-14").log("regrease", meter=2150)
    overdue.on("2025-12-15").log("regrease", meter=2160)
    tick()
    (mail,) = post.to("manager", "Weekly")
    assert "Done on time last week: 1 of 2 jobs" in mail.text


def test_weekly_means_once_a_week(overdue, post, tick):
    viewer = overdue.as_a("viewer")
    recipients.choose(viewer.ctx, MailChoices(frequency="weekly"))
    for _ in range(8):
        tick()
        overdue.later(1)
    mails = post.to(viewer.ctx.actor.email.partition("@")[0])
    assert [mail["Date"].datetime.date() for mail in mails] == [date(2025, 12, 9), date(2025, 12, 15)]
    assert "/log" not in mails[0].text


def test_a_long_list_is_cut_with_a_count(yard, post, tick):
    for _ in range(18):
        yard.add_machine()
        yard.fit(meter=0)
    yard.add_user("technician")
    tick()
    assert "NO RECORD YET (18)" in post.mails[0].text
    assert "And 3 more" in post.mails[0].text


def test_as_of_ignores_later_records(overdue, post, tick):
    overdue.later(1).log("regrease", meter=2125)
    tick(as_of=date(2025, 12, 9), now=True)
    assert "Regrease: 20 h overdue" in post.mails[0].text


def test_a_first_warning_and_end_of_life_are_told_at_once_and_once(overdue, post, tick):
    overdue.add_user("manager")
    overdue.add_user("technician", qualified=True, email="qualified@example.com")
    overdue.set_limit(increase=1)
    for mm in 0.4, 1.2, 0.9, 1.2, 1.5, 1.6:
        overdue.later(1).measure(mm)
        overdue.clock.now = overdue.clock.now.replace(hour=1)
        tick()
    for who in "manager", "qualified":
        assert [mail["Subject"].split(": ")[2] for mail in post.to(who)] == ["Warning", "End of life"]
    assert post.to("technician") == []
    tick(now=True)
    assert "WEAR STATE CHANGED (1)\r\n- CR-1 · SB-1: End of life" in post.to("technician")[0].text
    overdue.later(1)
    tick(now=True)
    assert "WEAR STATE CHANGED" not in post.to("technician")[1].text


def test_a_fault_and_a_failed_duty_reach_the_admin_of_a_site_with_no_manager(overdue, post, tick):
    overdue.add_user("admin")
    report = Visit(day=overdue.today, details=[FaultReport(what="Knocks", tag_out=True)])
    visits.log_work(overdue.ctx, overdue.bearing, report)
    tick()
    save(overdue, duty(5000, name="Long jib"))
    for _ in range(2):
        tick()
    fault, failed = post.to("admin", "Alert")
    assert "Knocks" in fault.text
    assert "“Long jib” fails" in failed["Subject"]


def test_every_finding_that_opens_is_told_once_and_the_gravest_first(ring, post, tick):
    ring.add_user("manager")
    ring.log("bolt_check", loose_bolts=True)
    ring.add_machine()
    ring.fit(meter=0)
    report = Visit(day=ring.today, details=[FaultReport(what="Knocks", tag_out=True)])
    visits.log_work(ring.ctx, ring.bearing, report)
    for _ in range(2):
        tick()
    (alert,), (digest,) = post.to("manager", "Alert"), post.to("manager", "Slewing rings: 1 stop, 1 attend")
    assert alert.text.index("Knocks") < alert.text.index("Loose or broken bolts")
    order = "STANDING", "Stop: 1 machine", "OUT OF SERVICE", "CR-101: Stop.", "CR-1: Attend."
    assert sorted(order, key=digest.text.index) == list(order)


def test_a_first_bolt_check_that_is_long_overdue_escalates(ring, post, tick):
    ring.add_user("manager")
    ring.later(20).log("regrease", meter=2200)
    ring.later(20).log("regrease", meter=2210)
    tick()
    (mail,) = post.to("manager", "Escalation")
    assert "Bolt check" in mail.text


def test_an_import_of_old_history_sends_one_alert(fleet, yard, post, tick):
    yard.on("2026-11-30").add_user("manager")
    tick()
    (alert,) = post.to("manager", "Alert")
    assert alert["Subject"] == "Alert: 8 things need attention now"


def test_a_task_escalates_once_and_a_clearance_with_no_record_never(overdue, post, tick):
    overdue.add_user("manager")
    for _ in range(20):
        tick()
        overdue.later(1).read(2120)
    (mail,) = post.to("manager", "Escalation")
    assert (mail["Subject"], mail["Date"].datetime.date()) == (
        "Escalation: 2 tasks still not done",
        date(2025, 12, 21),
    )
    assert [it["Date"].datetime.weekday() for it in post.to("manager", "Weekly")] == [0, 0]
    assert post.to("technician", "Escalation") == []


def test_an_unread_meter_escalates_30_days_after_the_task_was_probably_due(ring, post, tick):
    ring.add_user("manager")
    ring.later(10).read(2050)
    asked = ring.deadline("regrease").read_meter_from
    found = []
    for days in 29, 30:
        ring.on(asked).later(days)
        tick()
        found.append(len(post.to("manager", "Escalation")))
    assert found == [0, 1]


def test_a_name_with_a_line_break_or_markup_stays_text(yard, post, tick):
    yard.add_user("manager")
    yard.add_machine("<b>CR</b>\r\nBcc: x@example.com =?utf-8?q?=0AX-Evil:_1?=")
    yard.fit(meter=0)
    visits.log_work(yard.ctx, yard.bearing, Visit(day=yard.today, details=[FaultReport(what="One\n.\nTwo")]))
    tick()
    assert len(post.to("manager")) == len(post.mails) == 2
    for mail in post.mails:
        assert (mail["Bcc"], mail["X-Evil"]) == (None, None)
        assert not BeautifulSoup(mail.html, "html.parser").select("b")
        assert "<b>CR</b> Bcc" in mail.text

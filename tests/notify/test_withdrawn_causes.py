import pytest
from sqlmodel import select

from schemas.findings import FaultReport
from tests.support.duties import duty, save
from tests.support.faults import report
from tracker.notify import reminders
from tracker.services.records import duties
from tracker.store.tables import Record


@pytest.fixture
def ring(ring):
    """A manager, and a ring whose warning is at 1.2 mm and whose limit is at 1.4 mm."""
    ring.add_user("manager")
    ring.set_limit(increase=1)
    ring.measure(0.4)
    return ring.later(1)


def alerts(post):
    return post.to("manager", "Alert")


def newest(ring, kind):
    with ring.ctx.read() as tx:
        return tx.session.exec(select(Record.id).where(Record.kind == kind).order_by(-Record.number)).first()


def measure(ring, mm):
    ring.measure(mm)
    return newest(ring, "clearance")


@pytest.mark.parametrize(
    ("mm", "said", "passes_between"), [(1.25, "Warning", 1), (1.25, "Warning", 0), (1.5, "End of life", 1)]
)
def test_a_withdrawn_slip_does_not_silence_the_real_reading(ring, post, tick, mm, said, passes_between):
    slip = measure(ring, mm)
    tick()
    ring.later(1).withdraw(slip)
    for _ in range(passes_between):
        tick()
    for more in 0.01, 0.02:
        ring.later(1).measure(mm + more)
        tick()
    assert [mail["Subject"].split(": ")[2] for mail in alerts(post)] == [said, said]


def test_a_fault_that_is_corrected_to_a_tag_out_is_told_again(ring, post, tick):
    fault = report(ring, "Knocks", tag_out=False)
    tick()
    ring.correct(fault, detail=FaultReport(what="Knocks", tag_out=True))
    for _ in range(2):
        tick()
    assert len(alerts(post)) == 2


def test_a_duty_that_fails_again_is_told_again(ring, post, tick):
    save(ring, duty(5000))
    tick()
    duties.decide(ring.ctx, newest(ring, "duty"), "accepted", "The maker agrees")
    tick()
    ring.withdraw(newest(ring, "duty_decision"))
    tick()
    assert len(alerts(post)) == 2


def test_a_mistyped_interval_does_not_silence_the_real_escalation(ring, post, tick):
    ring.log("regrease", meter=2010)
    ring.later(55).read(2011)
    for days in 30, 300, 30:
        ring.set_interval("regrease", every_days=days)
        tick()
    ring.later(1)
    tick()
    assert ["Regrease" in mail.text for mail in post.to("manager", "Escalation")] == [True, True]


def test_an_alert_that_waited_says_that_its_cause_was_withdrawn(ring, post, tick):
    post.stop()
    slip = measure(ring, 1.35)
    tick()
    ring.withdraw(slip)
    tick(now=True)
    ring.measure(1.25)
    post.start()
    tick(now=True)
    old, real = alerts(post)
    assert old["Subject"].startswith("Alert, since withdrawn or settled: CR-1")
    assert old.text.count("No longer stands") == 1
    assert real["Subject"].startswith("Alert: CR-1 · SB-1: Warning: 85")


def test_an_alarm_that_outlasts_its_withdrawn_entry_is_sent_and_says_so(ring, post, tick):
    post.stop()
    warning, fault = measure(ring, 1.25), report(ring, "Knocks", tag_out=False)
    tick()
    for each in warning, fault:
        ring.later(1).withdraw(each)
        tick(now=True)
    post.start()
    tick(now=True)
    (alert,) = alerts(post)
    assert alert["Subject"].startswith("Alert: ")
    assert alert.text.count("The alarm stands until") == 1
    assert alert.text.index("Knocks") < alert.text.index("No longer stands") < alert.text.index("Warning")


def test_an_escalation_that_waited_says_what_was_done_meanwhile(ring, post, tick):
    ring.later(20).log("regrease", meter=2200)
    ring.later(20).log("regrease", meter=2210)
    post.stop()
    tick()
    ring.log("bolt_check", meter=2210)
    post.start()
    tick(now=True)
    assert "No longer stands" in post.to("manager", "Escalation, since")[0].text


def test_with_no_mail_server_an_alarm_waits_as_long_as_it_stands(ring, post, tick):
    report(ring, "Knocks", tag_out=False)
    reminders.remind(ring.ctx)
    reminders.remind(ring.later(30).ctx)
    tick()
    assert len(alerts(post)) == 1

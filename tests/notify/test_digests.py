from schemas.mail import MailChoices
from tests.notify.test_mail_pages import visitor
from tracker.notify import recipients
from tracker.telematics import polling


def test_an_owner_who_is_the_only_user_gets_it_and_it_begins_with_decisions_and_money(ring, post, tick):
    ring.add_user("admin")
    ring.set_limit(increase=1)
    ring.measure(0.4)
    ring.later(9).measure(1.5, meter=2120)
    tick()
    (digest,) = post.to("admin", "Slewing rings")
    order = ["STANDING", "OPEN FINDINGS", "REPLACEMENTS TO ORDER", "GRAVEST FIRST", "WEAR STATE", "OVERDUE"]
    assert sorted(order, key=digest.text.index) == order


def test_someone_who_gets_none_is_told_so(ring):
    ring.add_user("viewer")
    viewer = visitor(ring.ctx, "viewer")
    for page in "/account/digest", "/account/mail":
        assert "No digest is mailed to viewer@example.com" in viewer.get(page).text


def test_changing_between_daily_and_weekly_sends_no_second_one(overdue, post, tick):
    reader = overdue.as_a("technician")
    sent = []
    for days, frequency in (
        (0, "daily"),
        (0, "weekly"),
        (1, "weekly"),
        (6, "weekly"),
        (0, "daily"),
        (1, "daily"),
    ):
        recipients.choose(reader.later(days).ctx, MailChoices(frequency=frequency))
        tick(now=True)
        sent.append(len(post.to(reader.ctx.actor.email.partition("@")[0])))
    assert sent == [1, 1, 1, 2, 2, 3]


def test_a_failing_feed_is_told_to_its_managers_once_and_is_in_their_digest(ring, vendor, post, tick):
    ring.add_user("manager", [ring.site])
    ring.add_user("manager", [ring.add_site("South yard")], email="south@example.com")
    ring.add_user("technician", qualified=True)
    vendor.set_up(ring.ctx, site_id=ring.site)
    working, told = vendor.pages["/aemp/Fleet/1"], []
    for reply in (500, {}, b""), (503, {}, b""), working, (500, {}, b""):
        vendor.gives(reply)
        polling.poll_due(ring.later(1).ctx)
        tick()
        in_digest = "HOURS ARE NOT COMING IN" in post.to("manager", "Slewing rings")[-1].text
        told.append((len(post.to("manager", "Alert: hours are not coming in from Exampleco")), in_digest))
    assert told == [(1, True), (1, True), (1, False), (2, True)]
    assert not [mail for mail in post.to("south") + post.to("technician") if "Exampleco" in mail.text]

import pytest

from tests.notify.conftest import BASE
from tests.support.visitor import PASSWORD, Visitor
from tracker.core.context import NOBODY
from tracker.web.app import build_app


def visitor(ctx, who=None):
    visitor = Visitor(build_app(ctx.acting_as(NOBODY)))
    if who:
        visitor.get("/login").submit(email=f"{who}@example.com", password=PASSWORD)
    return visitor


@pytest.fixture
def admin(overdue, post):
    overdue.add_user("admin")
    return visitor(post.configured(overdue.ctx, base_url="http://localhost"), "admin")


def press(page, url):
    return page.visitor.post(url, {"csrf_token": page.soup.select_one("[name=csrf_token]")["value"]})


def test_without_a_server_admins_are_told_and_digests_can_be_read(overdue):
    overdue.add_user("admin")
    page = visitor(overdue.ctx, "admin").get("/")
    assert "Mail is not set up" in page.text
    assert "20 h overdue" in page.click("See the mail page").click("technician@").text
    own = visitor(overdue.ctx, "technician").get("/account/digest").text
    assert "20 h overdue" in own
    assert "not set up" not in own


def test_the_banner_follows_the_job_and_the_server(overdue, admin, post, tick):
    tick()
    assert "mail page" not in admin.get("/").text
    overdue.later(1)
    assert "The reminder job has stopped" in admin.get("/").text
    post.stop()
    tick()
    assert "Mail is failing" in admin.get("/").text


def test_the_test_button_says_what_happened(admin, post):
    assert (
        "took the mail to admin@example.com" in press(admin.get("/settings/mail"), "/settings/mail/test").text
    )
    post.stop()
    assert "refused the connection" in press(admin.get("/settings/mail"), "/settings/mail/test").text
    assert len(post.mails) == 1


def test_a_refusal_is_shown_and_can_be_tried_again(admin, post, tick):
    post.refusals = {"technician@example.com": "550 Mailbox full"}
    admin.get("/account/mail").submit(frequency="none")
    tick()
    logged = admin.get("/settings/mail").click("Slewing rings")
    assert "550 Mailbox full" in logged.text
    post.refusals = {}
    press(logged, logged.url)
    assert len(post.to("technician")) == 1


def test_one_click_unsubscribes_and_looking_does_not(overdue, post, tick):
    tick()
    path = post.mails[0]["List-Unsubscribe"].strip("<>").removeprefix(BASE)
    stranger = visitor(overdue.ctx)
    assert stranger.get(path).status == 200
    assert stranger.post(path.replace("/1.", "/2."), {}).status == 404
    overdue.later(1)
    assert tick().sent == 1
    assert stranger.post(path, {"List-Unsubscribe": "One-Click"}).status == 200
    overdue.later(1)
    assert tick().sent == 0
    visitor(overdue.ctx, "technician").get("/account/mail").submit(frequency="daily")
    assert tick().sent == 1

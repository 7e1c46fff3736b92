import re

import pytest

from schemas.accounts import Access, NewPassword
from schemas.errors import NotFound, Refused, Throttled
from tests.notify.conftest import BASE
from tests.support.visitor import PASSWORD, Visitor
from tracker.core.context import NOBODY
from tracker.notify import outbox
from tracker.services.accounts import logins, users
from tracker.services.accounts import password_links as links
from tracker.web.app import build_app

NEW = Access(email="new@example.com", role="technician")
CHOSEN = NewPassword(password="one of my own choosing")


@pytest.fixture
def mailing(ctx, post):
    return post.configured(ctx, base_url="http://rings.example.com")


def visitor_of(ctx, email=None):
    visitor = Visitor(build_app(ctx.acting_as(NOBODY)))
    if email:
        visitor.get("/login").submit(email=email, password=PASSWORD)
    return visitor


def mailed_token(ctx, post):
    outbox.deliver(ctx)
    return re.search(re.escape(ctx.config.base_url) + r"/password/([\w-]+)", post.mails[-1].text)[1]


def copied_token(ctx, user_id):
    return links.copy_link(ctx, user_id).removeprefix("/password/")


def test_an_invited_person_chooses_a_password_once(yard, mailing, post):
    yard.add_user("admin")
    page = visitor_of(mailing, "admin@example.com").get("/settings/people/new")
    assert "No password yet" in page.submit(email=NEW.email, role="technician").text
    guest, path = visitor_of(mailing), f"/password/{mailed_token(mailing, post)}"
    assert "is wrong" in guest.get("/login").submit(email=NEW.email, password="").problems
    visitor_of(mailing).get(path)
    page = guest.get(path)
    assert page.url == "/password"
    page = page.submit(password="short")
    assert "at least 8" in page.problems
    page.submit(password=PASSWORD)
    assert NEW.email in guest.get("/account").text
    assert guest.get(path).status == 404


def test_a_reset_answers_alike_and_ignores_the_host_header(yard, mailing, post):
    yard.add_user("viewer")
    login = logins.sign_in(mailing, "viewer@example.com", PASSWORD, "")
    guest = visitor_of(mailing)
    asked = [
        guest.get("/login").click("Forgot").submit(email=f"{who}@example.com") for who in ("viewer", "nobody")
    ]
    assert (asked[0].status, asked[0].text) == (200, asked[1].text)
    token = mailed_token(mailing, post)
    assert len(post.mails) == 1
    assert "localhost" not in post.mails[0].text
    links.use(mailing, token, CHOSEN)
    assert logins.actor_for(mailing, login) is None
    assert logins.sign_in(mailing, "viewer@example.com", CHOSEN.password, "")


@pytest.mark.parametrize("email", [NEW.email, "nobody@example.com"])
def test_resets_are_throttled_for_an_email(mailing, clock, email):
    links.invite(mailing, NEW)
    for number in range(3):
        links.ask_for_reset(mailing, email, f"address {number}")
    with pytest.raises(Throttled):
        links.ask_for_reset(mailing, email.upper(), "another")
    clock.advance(minutes=61)
    links.ask_for_reset(mailing, email, "another")


def test_resets_are_throttled_for_an_address(mailing):
    for number in range(20):
        links.ask_for_reset(mailing, f"{number}@example.com", "here")
    with pytest.raises(Throttled):
        links.ask_for_reset(mailing, NEW.email, "here")


@pytest.mark.parametrize("event", ["new link", "password", "email", "deactivation", "time"])
def test_a_link_is_voided_by(ctx, clock, event):
    id_ = links.invite(ctx, NEW)
    token = copied_token(ctx, id_)
    assert links.email_for(ctx, token) == NEW.email
    {
        "new link": lambda: links.copy_link(ctx, id_),
        "password": lambda: users.set_password(ctx, id_, CHOSEN),
        "email": lambda: users.edit_user(ctx, id_, Access(email="b@example.com", role="viewer"), active=True),
        "deactivation": lambda: users.edit_user(ctx, id_, NEW, active=False),
        "time": lambda: clock.advance(days=7),
    }[event]()
    users.edit_user(ctx, id_, NEW, active=True)
    with pytest.raises(NotFound):
        links.use(ctx, token, CHOSEN)


def test_a_strangers_reset_leaves_the_invitation_and_soon_expires(ctx, post, clock):
    ctx = post.configured(ctx, base_url=BASE)
    links.invite(ctx, NEW)
    invitation = mailed_token(ctx, post)
    links.ask_for_reset(ctx.acting_as(NOBODY), NEW.email, "")
    reset = mailed_token(ctx, post)
    clock.advance(hours=2)
    assert links.email_for(ctx, invitation) == NEW.email
    with pytest.raises(NotFound):
        links.email_for(ctx, reset)


def test_a_resend_takes_the_place_of_an_unsent_invitation(mailing, post):
    links.mail_link(mailing, links.invite(mailing, NEW))
    assert links.email_for(mailing, mailed_token(mailing, post)) == NEW.email
    assert len(post.mails) == 1


@pytest.mark.parametrize(("unset", "words"), [("smtp_url", "not set up"), ("base_url", "BASE_URL")])
def test_with_no_way_to_mail_a_link_it_says_so(ctx, post, unset, words):
    ctx = post.configured(ctx, **{unset: ""})
    with pytest.raises(Refused, match=words):
        links.mail_link(ctx, links.invite(ctx, NEW))
    assert words in visitor_of(ctx).get("/forgot").text


def test_a_copied_link_is_shown_once_and_not_stored(yard, ctx):
    yard.add_user("admin")
    admin = visitor_of(ctx, "admin@example.com")
    form = admin.get("/settings/people/new")
    page = form.submit(email=NEW.email, role="viewer")
    link = admin.post(f"{page.url}/copy", {"csrf_token": form.values()["csrf_token"]}).text_of("#link")
    assert visitor_of(ctx).get(link).values()["email"] == NEW.email
    assert not admin.get(page.url).text_of("#link")
    assert not any(link[-40:].encode() in it.read_bytes() for it in ctx.config.data.glob("slewtrack.db*"))


def test_an_admin_of_one_site_makes_no_link_for_others(yard, mailing):
    limited = mailing.acting_as(yard.as_a("admin", [yard.site]).ctx.actor)
    everywhere = yard.add_user("manager")
    for deed in links.copy_link, links.mail_link:
        with pytest.raises(NotFound):
            deed(limited, everywhere)
    with pytest.raises(Refused, match="your own sites"):
        links.invite(limited, NEW)

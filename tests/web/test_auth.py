import pytest

from tests.support.visitor import PASSWORD, Visitor
from tracker.services.accounts import users


def test_the_setup_link_makes_an_administrator_once(app, ctx):
    link = f"/setup/{users.setup_token(ctx)}"
    page = Visitor(app).get(link).submit(name="The owner", email="owner@example.com", password=PASSWORD)
    assert "No bearings in service yet" in page.text
    assert Visitor(app).get(link).status == 404


def test_a_guessed_setup_link_is_no_use(app):
    assert Visitor(app).get("/setup/größer").status == 404


def test_a_wrong_password_keeps_the_email_and_never_the_password(app, sign_in):
    email = sign_in("viewer").email
    page = Visitor(app).get("/login").submit(email=email, password="not the one")
    assert page.problems == "The email or the password is wrong."
    assert (page.values()["email"], page.values()["password"]) == (email, "")


def test_guessing_is_throttled_for_a_while(app, sign_in, clock):
    email = sign_in("viewer").email
    login = Visitor(app).get("/login")
    assert [login.submit(email=email, password="guess").status for _ in range(9)][-2:] == [422, 429]
    assert login.submit(email=email, password=PASSWORD).status == 429
    clock.advance(minutes=16)
    assert login.submit(email=email, password=PASSWORD).url == "/"


@pytest.mark.parametrize(
    ("wanted", "reached"),
    [("/due", "/due"), ("//example.com", "/"), ("/\\example.com", "/"), ("http://example.com", "/")],
)
def test_signing_in_leads_back_only_to_our_own_pages(app, sign_in, wanted, reached):
    email = sign_in("viewer").email
    assert Visitor(app).get(f"/login?next={wanted}").submit(email=email, password=PASSWORD).url == reached


def test_a_copied_cookie_dies_with_the_sign_out(app, sign_in):
    viewer, copy = sign_in("viewer"), Visitor(app)
    copy.client.set_cookie("slewtrack", viewer.client.get_cookie("slewtrack").value)
    assert copy.get("/due").url == "/due"
    viewer.post("/logout", viewer.get("/account").values())
    assert copy.get("/due").url.startswith("/login")


def test_deactivating_ends_logins_and_keeps_the_name_on_records(technician, sign_in):
    technician.bearing("SB-0001A").click("Log work").submit(task="regrease")
    admin = sign_in("admin")
    admin.get("/settings/people").click("The technician").submit(active=None)
    assert technician.get("/").url == "/login"
    assert "The technician" in admin.bearing("SB-0001A").text_of("#history tbody")


def test_changing_the_password_keeps_only_this_login(app, sign_in):
    viewer, elsewhere = sign_in("viewer"), Visitor(app)
    elsewhere.get("/login").submit(email=viewer.email, password=PASSWORD)
    viewer.get("/account/password").submit(present=PASSWORD, password="another long one")
    assert (viewer.get("/").url, elsewhere.get("/").url) == ("/", "/login")


def test_cookies_and_pages_are_locked_down(app):
    response = Visitor(app).client.get("/login", base_url="https://localhost")
    assert {"HttpOnly", "SameSite=Lax", "Secure"} <= set(response.headers["Set-Cookie"].split("; "))
    assert "default-src 'self'" in response.headers["Content-Security-Policy"]
    assert "unsafe" not in response.headers["Content-Security-Policy"]


def test_health_needs_no_login(app):
    assert Visitor(app).client.get("/healthz").json == {"status": "ok"}

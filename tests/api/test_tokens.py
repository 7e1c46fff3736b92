import json

import pytest
from click.testing import CliRunner

from schemas.accounts import Access, Role
from schemas.errors import NotFound
from tests.support.visitor import Visitor
from tests.support.yard import PASSWORD
from tracker.cli import main
from tracker.services.accounts import tokens, users


def works(app, token):
    return (
        app.test_client().get("/api/v1/sites", headers={"Authorization": f"Bearer {token}"}).status_code
        == 200
    )


def test_a_token_is_stored_hashed_and_expires(app, script_of, yard):
    token = script_of("viewer", expires_days=2).token
    assert not any(token.encode() in path.read_bytes() for path in yard.ctx.config.data.glob("slewtrack.db*"))
    yard.later(1)
    assert works(app, token)
    yard.later(1)
    assert not works(app, token)


def test_a_token_follows_its_account_and_stays_dead_after_deactivation(api, ring):
    user = api.ctx.actor
    access = Access(email=user.email, role="viewer", site_ids=[ring.add_site("South yard")])
    users.edit_user(ring.ctx, user.id, access, active=True)
    assert (api.every("/bearings"), api.post("/work").status_code) == ([], 403)
    for active in False, True:
        users.edit_user(ring.ctx, user.id, access, active=active)
        assert api.get("/due").status_code == 401


def test_use_is_noted_hourly_and_never_waits_for_a_writer(api, ring):
    def used_at():
        assert api.get("/sites").status_code == 200
        return tokens.list_tokens(ring.ctx)[0].used_at

    first = used_at()
    ring.clock.advance(minutes=59)
    assert used_at() == first
    ring.clock.advance(minutes=1)
    with ring.ctx.write(Role.ADMIN) as tx:
        tx.session.connection()
        assert used_at() == first
    assert used_at() == ring.clock()


def test_only_its_owner_or_their_administrator_revokes_a_token(app, api, ring):
    (line,) = tokens.list_tokens(api.ctx)
    for other in ring.as_a("manager"), ring.as_a("admin", [ring.site]):
        assert tokens.list_tokens(other.ctx) == []
        with pytest.raises(NotFound):
            tokens.revoke(other.ctx, line.id)
    tokens.revoke(ring.as_a("admin").ctx, line.id)
    assert not works(app, api.token)


def test_the_command_prints_the_token_alone_and_revokes_it(app, yard):
    def run(*arguments):
        return CliRunner().invoke(main, ["token", *arguments], catch_exceptions=False)

    yard.add_user("viewer")
    (token,) = run("create", "Viewer@example.com", "--name", "Planning", "--expires-days", "9").stdout.split()
    (listed,) = json.loads(run("list", "--json").stdout)
    assert works(app, token)
    assert "Planning" in run("list", "viewer@example.com").stdout
    assert [run("revoke", str(listed["id"])).exit_code for _ in range(2)] == [0, 1]
    assert not works(app, token)
    assert "has no account" in run("create", "nobody@example.com").stderr


def test_the_page_shows_a_token_once_and_a_login_is_no_token(app, yard):
    yard.add_user("viewer")
    visitor = Visitor(app)
    visitor.get("/login").submit(email="viewer@example.com", password=PASSWORD)
    page = visitor.get("/account").click("API tokens")
    assert "“Expires after” must be at least 1" in page.submit(expires_days="0").problems
    token = page.submit(name="Planning", expires_days="30").text_of("#link")
    page = visitor.get("/account/tokens")
    assert (works(app, token), token in page.text, "Planning" in page.text) == (True, False, True)
    assert visitor.get("/api/v1/sites").status == 401
    visitor.post("/account/tokens/revoke", {it["name"]: it["value"] for it in page.soup.select("td input")})
    assert not works(app, token)

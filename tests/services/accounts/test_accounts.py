from dataclasses import replace

import pytest

from schemas.accounts import Access, NewPassword
from schemas.errors import NotFound, Refused, Throttled
from tests.support.yard import PASSWORD
from tracker.queries.people import get_person, list_people
from tracker.services.accounts import logins, users

EMAIL = "technician@example.com"


def sign_in(yard, password=PASSWORD, email=EMAIL):
    return logins.sign_in(yard.ctx, email, password, "a tablet")


def fail_to_sign_in(yard, email=EMAIL):
    with pytest.raises(Refused) as refusal:
        sign_in(yard, "a wrong password", email)
    return refusal.value


def test_a_login_carries_the_role_and_sites_until_it_is_ended(yard):
    yard.add_user("technician", [yard.site], qualified=True)
    token = sign_in(yard, email=" Technician@Example.com")
    actor = logins.actor_for(yard.ctx, token)
    assert (actor.role, actor.site_ids, actor.qualified) == ("technician", {yard.site}, True)
    logins.sign_out(yard.ctx, token)
    assert logins.actor_for(yard.ctx, token) is None


def test_a_login_expires(yard):
    yard.add_user("technician")
    token = sign_in(yard)
    assert logins.actor_for(yard.later(31).ctx, token) is None


def test_neither_the_password_nor_the_token_is_stored(yard, stored_bytes):
    user = get_person(yard.ctx, yard.add_user("technician")).user
    token = sign_in(yard)
    stored = stored_bytes()
    assert user.password_hash.startswith("$argon2")
    assert [secret for secret in (EMAIL, PASSWORD, token) if secret.encode() in stored] == [EMAIL]


def test_an_unknown_email_and_a_wrong_password_get_the_same_answer(yard):
    yard.add_user("technician")
    assert str(fail_to_sign_in(yard)) == str(fail_to_sign_in(yard, "nobody@example.com"))


def test_repeated_failures_lock_out_that_account_for_a_while(yard):
    yard.add_user("technician")
    yard.add_user("viewer")
    for _ in range(logins.MOST_FAILURES_PER_EMAIL):
        assert not isinstance(fail_to_sign_in(yard), Throttled)
    with pytest.raises(Throttled):
        sign_in(yard)
    assert sign_in(yard, email="viewer@example.com")
    yard.clock.advance(minutes=16)
    assert sign_in(yard)


def test_one_address_is_throttled_across_emails(yard, monkeypatch):
    monkeypatch.setattr(logins, "GUESSES", replace(logins.GUESSES, most_per_address=3))
    found = [type(fail_to_sign_in(yard, f"{number}@example.com")) for number in range(4)]
    assert found == [Refused, Refused, Refused, Throttled]


def test_deactivating_ends_logins_for_good_and_keeps_the_name_on_records(ring):
    user = ring.add_user("technician")
    token = sign_in(ring)
    operator, ring.ctx = ring.ctx, ring.ctx.acting_as(logins.actor_for(ring.ctx, token))
    record = ring.log("inspection")
    ring.ctx = operator
    access = Access(email=EMAIL, role="technician")
    users.edit_user(ring.ctx, user, access, active=False)
    with pytest.raises(Refused):
        sign_in(ring)
    assert ring.record(record).current.record.entered_by == EMAIL
    users.edit_user(ring.ctx, user, access, active=True)
    assert logins.actor_for(ring.ctx, token) is None


def test_changing_a_password_needs_the_present_one_and_ends_other_logins(yard):
    yard.add_user("technician")
    old = sign_in(yard)
    ctx, given = yard.ctx.acting_as(logins.actor_for(yard.ctx, old)), NewPassword(password="another long one")
    with pytest.raises(Refused):
        logins.change_password(ctx, "a wrong password", given, "a tablet")
    new = logins.change_password(ctx, PASSWORD, given, "a tablet")
    assert (logins.actor_for(ctx, old), logins.actor_for(ctx, new).email) == (None, EMAIL)


def test_the_last_administrator_cannot_be_deactivated(yard):
    admin = yard.add_user("admin")
    with pytest.raises(Refused, match="no administrator"):
        users.edit_user(yard.ctx, admin, Access(email="admin@example.com", role="admin"), active=False)


def test_one_sites_administrator_cannot_reach_beyond_it(yard):
    everywhere = yard.add_user("manager")
    local = yard.as_a("admin", sites=[yard.site])
    with pytest.raises(Refused, match="your own sites"):
        local.add_user("viewer")
    with pytest.raises(NotFound):
        users.set_password(local.ctx, everywhere, NewPassword(password=PASSWORD))


def test_the_set_up_link_makes_one_administrator_once(ctx):
    token, given = users.setup_token(ctx), NewPassword(password=PASSWORD)
    with pytest.raises(NotFound):
        users.create_first_admin(ctx, "another", Access(email=EMAIL, role="admin"), given)
    users.create_first_admin(ctx, token, Access(email=EMAIL, role="viewer"), given)
    assert [person.user.role for person in list_people(ctx)] == ["admin"]
    with pytest.raises(NotFound):
        users.create_first_admin(ctx, token, Access(email="second@example.com", role="admin"), given)

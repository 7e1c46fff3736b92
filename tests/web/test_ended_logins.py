"""A form is sent after its login has ended."""

from io import BytesIO

import pytest
from itsdangerous import URLSafeSerializer

from tests.support.visitor import PASSWORD, Visitor
from tracker.services.accounts import logins

EDIT = "/machines/1/edit"


def send(page, **typed):
    """Send a page's form to the address that the form names."""
    values = page.values()
    for name, value in typed.items():
        values[name] = value
    return page.visitor.post(page.soup.select_one("form.form")["action"], values)


def end_login(visitor, ctx):
    with visitor.client.session_transaction() as session:
        logins.sign_out(ctx, session["login"])


def note(ring):
    return ring.machine_view().machine.note


@pytest.mark.parametrize("how", ["ended", "cookie gone", "signed in again", "someone else signed in"])
def test_the_form_comes_back_and_only_a_new_save_stores_it(ring, sign_in, how):
    manager = sign_in("manager")
    form = manager.get(EDIT)
    end_login(manager, ring.ctx)
    if how == "cookie gone":
        manager.client.delete_cookie("slewtrack")
    elif how != "ended":
        email = manager.email if how == "signed in again" else sign_in("admin").email
        manager.get("/login").submit(email=email, password=PASSWORD)
    page = form.submit(note="<b>Typed</b>")
    assert (page.status, "login had ended" in page.text) == (400, True)
    if how != "signed in again":
        page = send(page, email=manager.email, password=PASSWORD)
    back = send(page)
    assert (back.url, back.values()["note"], note(ring)) == (EDIT, "<b>Typed</b>", "")
    assert "not saved yet" in back.text
    assert (back.submit().status, note(ring)) == (200, "<b>Typed</b>")


def test_nobody_else_gets_it(ring, sign_in):
    manager, admin = sign_in("manager"), sign_in("admin")
    form = manager.get(EDIT)
    end_login(manager, ring.ctx)
    asked = form.submit(note="Typed")
    landed = send(asked, email=admin.email, password=PASSWORD)
    assert (landed.url, "someone else's" in landed.text) == ("/", True)
    sent = {"csrf_token": admin.get(EDIT).values()["csrf_token"], "unsent": asked.values()["unsent"]}
    assert admin.post(EDIT, sent).status == 403


def test_two_open_forms_both_come_back(ring, sign_in):
    manager = sign_in("manager")
    forms = [manager.get(address) for address in (EDIT, "/bearings/1/edit")]
    end_login(manager, ring.ctx)
    for asked in [form.submit(note="Typed") for form in forms]:
        assert send(send(asked, email=manager.email, password=PASSWORD)).values()["note"] == "Typed"


def test_secrets_and_files_are_left_out_and_the_form_says_so(ring, sign_in):
    admin = sign_in("admin")
    person, upload = admin.get("/settings/people/new"), admin.get("/bearings/1/report")
    end_login(admin, ring.ctx)
    asked = person.submit(name="New", password="an invented secret")
    with_file = upload.submit(what="Knocks", photos=(BytesIO(b"invented"), "a.jpg"))
    back = send(send(asked, email=admin.email, password=PASSWORD))
    assert (back.values()["name"], "Type them again" in back.text) == ("New", True)
    _, carried = URLSafeSerializer("").loads_unsafe(asked.values()["unsent"])
    assert ("New" in str(carried), "invented secret" in str(carried)) == (True, False)
    back = send(send(with_file))
    assert (back.values()["what"], "Choose them again" in back.text) == ("Knocks", True)


def test_a_button_is_not_pressed_for_them(ring, sign_in):
    manager = sign_in("manager")
    token = manager.get("/account").values()["csrf_token"]
    end_login(manager, ring.ctx)
    asked = manager.post("/account/calendar/make", {"csrf_token": token})
    assert "Press it again" in send(asked, email=manager.email, password=PASSWORD).text
    assert "Make an address" in manager.get("/account/calendar").text


def test_a_form_without_the_persons_own_token_is_neither_stored_nor_offered(ring, sign_in, app):
    manager = sign_in("manager")
    values = manager.get(EDIT).values().to_dict() | {"note": "Typed"}
    for token in "", "1:made-up", Visitor(app).get("/login").values()["csrf_token"]:
        page = manager.post(EDIT, values | {"csrf_token": token})
        assert (page.status, page.soup.form, note(ring)) == (400, None, "")
    end_login(manager, ring.ctx)
    page = manager.post(EDIT, values | {"csrf_token": ""})
    assert ("Nothing was saved" in page.text, "unsent" in page.values()) == (True, False)
    from_elsewhere = manager.client.post(EDIT, data=values, headers={"Sec-Fetch-Site": "cross-site"})
    assert from_elsewhere.location == "/login?unsaved=1"


@pytest.mark.parametrize("address", ["/bearings/1/report", "/bearings/1/log"])
def test_a_large_upload_is_read_only_for_someone_who_may_make_it(ring, sign_in, address):
    technician, viewer = sign_in("technician"), sign_in("viewer")
    end_login(technician, ring.ctx)
    for visitor, answer in (technician, (302, "/login?unsaved=1")), (viewer, (403, None)):
        body = BytesIO(bytes(11 * 2**20))
        sent = visitor.client.post(address, input_stream=body, content_type="multipart/form-data; boundary=x")
        assert ((sent.status_code, sent.location), body.tell()) == (answer, 0)


def test_a_few_photos_are_let_through_unkept_so_that_the_browser_shows_the_answer(ring, sign_in):
    technician = sign_in("technician")
    end_login(technician, ring.ctx)
    body = BytesIO(bytes(size := 3 * 2**20))
    sent = technician.client.post(
        "/bearings/1/log", input_stream=body, content_type="multipart/form-data; boundary=x"
    )
    assert (sent.location, body.tell()) == ("/login?unsaved=1", size)

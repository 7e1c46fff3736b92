"""What a tablet's pass allows, and to whom."""

from io import BytesIO

import pytest

from schemas.accounts import Access
from tests.support.pictures import sideways
from tests.support.visitor import Visitor
from tests.web.test_outbox import COPY, TAG_OUT, entry, new_records
from tracker.queries.held import open_entries
from tracker.queries.people import list_people
from tracker.services.accounts import users
from tracker.services.records import held
from tracker.web.core.safety import LARGEST_FORM_BYTES


class Leaver:
    def __init__(self, ring, visitor):
        self.ring, self.visitor, self.given = ring, visitor, visitor.client.get("/outbox/pass").json
        self.headers = {"Slewtrack-Pass": self.given["pass"]}

    def deactivate(self):
        access = Access(email=self.visitor.email, role="technician", site_ids=[self.ring.site])
        users.edit_user(self.ring.ctx, list_people(self.ring.ctx)[0].user.id, access, active=False)

    def is_refused(self):
        return self.visitor.client.get("/outbox/refused", headers=self.headers).json["refused"]

    def hand_in(self, fields):
        data = {"entry.owner": self.given["user"]} | fields
        return self.visitor.client.post("/outbox/handover", data=data, headers=self.headers).status_code


@pytest.fixture
def leaver(ring, sign_in):
    ring.on("2025-12-10")
    return Leaver(ring, sign_in("technician", "North yard"))


def test_a_deactivated_persons_tag_out_is_held_once_and_shown_but_stores_no_record(ring, leaver, sign_in):
    leaver.deactivate()
    fields = entry(ring, "report", **TAG_OUT)
    assert (leaver.is_refused(), leaver.hand_in(fields), leaver.hand_in(fields)) == (True, 200, 200)
    assert (len(open_entries(ring.ctx)), new_records(ring)) == (1, [])
    assert leaver.visitor.client.get("/due", headers=leaver.headers).status_code == 302
    colleague = sign_in("technician")
    for headers in {}, COPY:
        assert (
            "tags the machine out" in colleague.client.get(f"/bearings/{ring.bearing}", headers=headers).text
        )
    shown = sign_in("manager").get("/").click("Resolve it now")
    assert "qualified person" in shown.click("Set aside").submit(reason="They left").problems
    shown.click("Amend and store").submit()
    assert ring.view().standing.standing == "stop"


def test_a_pass_is_no_use_to_an_active_account_or_a_stranger(app, ring, leaver):
    fields = entry(ring, task="regrease")
    assert (leaver.is_refused(), leaver.hand_in(fields)) == (False, 403)
    leaver.deactivate()
    leaver.visitor = Visitor(app)
    for shown in "", "é", leaver.given["pass"][:-1], "2" + leaver.given["pass"]:
        leaver.headers = {"Slewtrack-Pass": shown}
        assert (leaver.is_refused(), leaver.hand_in(fields)) == (False, 403)
    assert open_entries(ring.ctx) == []


def test_only_so_many_own_entries_about_own_sites_are_taken_and_only_for_a_while(ring, leaver, monkeypatch):
    monkeypatch.setattr(held, "MOST_HANDED_IN", 1)
    leaver.deactivate()
    first, second = entry(ring, task="regrease"), entry(ring, task="regrease")
    ring.add_machine(site=ring.add_site("South yard"))
    ring.fit(meter=0)
    for other in entry(ring), entry(ring, "meter"), first | {"entry.owner": "99"}:
        assert leaver.hand_in(other) == 403
    assert (leaver.hand_in(first), leaver.hand_in(second)) == (200, 429)
    ring.later(91)
    assert (leaver.is_refused(), leaver.hand_in(first)) == (True, 403)


@pytest.mark.sqlite
def test_an_entry_with_photos_is_handed_in_though_it_is_larger_than_a_plain_form(ring, leaver):
    def with_photo():
        photo = BytesIO(sideways() + bytes(LARGEST_FORM_BYTES))
        return entry(ring, "report", **TAG_OUT, photos=(photo, "ring.jpg"))

    assert leaver.hand_in(with_photo()) == 403
    leaver.deactivate()
    assert (leaver.hand_in(with_photo()), len(open_entries(ring.ctx))) == (200, 1)

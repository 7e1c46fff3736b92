"""Entries as tablets send them. Their field names are a stored format, so they are spelled out here."""

import gzip
import re
from io import BytesIO
from uuid import uuid4

import pytest
from PIL import Image

from schemas.accounts import Access
from schemas.errors import Unavailable
from tests.support.pictures import UPRIGHT, quarters, sideways
from tracker.queries.bearing import bearing_records
from tracker.queries.fleet import tablet
from tracker.queries.held import open_entries
from tracker.queries.people import list_people
from tracker.services.accounts import users
from tracker.services.records import held

COPY = {"Slewtrack-Copy": "1"}
TAG_OUT = {"what": "Knocks", "tag_out": "True"}


@pytest.fixture
def author(ring, sign_in):
    ring.on("2025-12-10")
    return sign_in("technician", "North yard")


def entry(ring, form="log", **fields):
    path = f"/machines/{ring.machine}/meter" if form == "meter" else f"/bearings/{ring.bearing}/{form}"
    return {
        "entry.path": path,
        "entry.about": "Work on CR-1",
        "id": str(uuid4()),
        "day": "2025-12-09",
    } | fields


def send(visitor, fields, photo=None):
    login = visitor.client.get("/outbox/token").json
    files = {photo: (BytesIO(sideways()), "ring.jpg")} if photo else {}
    data = {"csrf_token": login["csrf_token"], "entry.owner": login["user"]} | fields | files
    return visitor.client.post("/outbox", data=data)


def new_records(ring):
    return [
        line for line in bearing_records(ring.ctx, ring.bearing).items if str(line.record.day) > "2025-11-30"
    ]


def amend(page, **typed):
    names = {label.get_text().strip(): label.get("for") for label in page.soup.select("label")}
    return page.submit(**{names.get(name, name): value for name, value in typed.items()})


def test_an_entry_sent_twice_is_stored_once_and_leaves_no_message(ring, author):
    fields = entry(ring, "report", **TAG_OUT)
    answers = [send(author, fields, "photos").json for _ in range(2)]
    assert [(it["outcome"], it["receipt"]) for it in answers] == [("stored", fields["id"])] * 2
    assert len(new_records(ring)) == 1
    assert "Reported," not in author.get("/account").text


def test_another_users_entry_is_refused_and_not_held(ring, author):
    assert send(author, entry(ring, task="regrease") | {"entry.owner": "99"}).status_code == 403
    assert (new_records(ring), open_entries(ring.ctx)) == ([], [])


def test_a_refusal_goes_back_to_an_author_who_is_still_there(ring, author):
    answer = send(author, entry(ring, "meter", meter="lots") | {"entry.attended": "True"}).json
    assert (answer["outcome"], 'id="meter-error"' in answer["page"]) == ("refused", True)
    assert open_entries(ring.ctx) == []


def test_an_invalid_entry_is_held_once_and_amended_under_its_authors_name(ring, author, sign_in):
    fields = entry(ring, task="regrease", meter="21oo", note="<b>Dry</b>")
    assert [send(author, fields).json["outcome"] for _ in range(2)] == ["held"] * 2
    shown = sign_in("manager").get("/").click("See them (1)").click("Work on CR-1")
    assert "<b>Dry</b>" in shown.text
    page = shown.click("Amend and store")
    assert "meter" in page.submit().problems.lower()
    assert "“21oo” to “2100”" in amend(page, **{"Hour meter (h)": "2100"}).text
    assert "no longer waits" in amend(page, **{"Hour meter (h)": "2101"}).problems
    assert send(author, fields).json["outcome"] == "stored"
    (line,) = new_records(ring)
    assert (line.record.meter, line.record.entered_by) == (2100, "The technician")
    assert "stored by The manager" in line.record.note


@pytest.mark.parametrize("change", ["role", "site"])
def test_an_inspection_is_held_with_its_photo_when_its_author_has_lost_access(ring, author, sign_in, change):
    lost = {"role": "viewer"} if change == "role" else {"site_ids": [ring.add_site("South yard")]}
    access = Access(**{"email": author.email, "name": "The technician", "role": "technician"} | lost)
    users.edit_user(ring.ctx, list_people(ring.ctx)[0].user.id, access, active=True)
    answers = {"seals.result": "deficient", "seals.note": "Torn", "signed": "True"}
    assert send(author, entry(ring, task="inspection", **answers), "seals.photos").json["outcome"] == "held"
    assert "records a deficiency" in sign_in("technician").get(f"/machines/{ring.machine}").text
    assert len(open_findings(ring)) == 1
    manager = sign_in("manager", "North yard")
    shown = manager.get("/").click("Resolve it now")
    assert quarters(manager.client.get(shown.soup.select_one("main img")["src"]).data) == UPRIGHT
    shown.click("Amend and store").submit()
    (line,) = (it for it in new_records(ring) if it.record.kind == "inspection")
    assert (line.detail.signature.name, len(line.detail.answers["seals"].photos)) == ("The technician", 1)


def test_an_id_that_is_taken_is_stored_beside_the_other_only_on_purpose(ring, author, sign_in):
    fields = entry(ring, task="regrease")
    send(author, fields)
    assert send(author, fields | {"task": "bolt_check"}).json["outcome"] == "held"
    page = sign_in("manager").get("/held").click("Work on CR-1").click("Amend and store")
    assert "already has this entry's id" in page.submit().problems
    page.submit(separate="True")
    assert len(new_records(ring)) == 2


def open_findings(ring):
    return [it for it in ring.view().history.findings if it.is_open]


def test_only_a_qualified_person_drops_a_tag_out_and_its_stop_stays(ring, author, sign_in):
    qualified = sign_in("manager", qualified=True)
    send(author, entry(ring, "report", day="2099-01-01", **TAG_OUT))
    shown = sign_in("manager").get("/").click("Resolve it now")
    assert "qualified person" in shown.click("Set aside").submit(reason="A test").problems
    page = shown.click("Amend and store")
    tick = page.soup.select_one("[type=checkbox]")["name"]
    for softer in {tick: None}, {"What was noticed": "Nothing"}:
        assert "qualified person" in amend(page, Date="2025-12-09", **softer).problems
    inbox = qualified.get(shown.url).click("Set aside").submit(reason="A drill")
    assert all(words in inbox.click("Work on CR-1").text for words in ("A drill", "Knocks"))
    assert (open_entries(ring.ctx), ring.view().history.out_of_service) == ([], True)


def test_a_held_tag_out_stops_the_machine_at_once_and_not_again_when_it_is_stored(ring, author, sign_in):
    send(author, entry(ring, "report", day="2099-01-01", **TAG_OUT), "photos")
    (finding,) = open_findings(ring)
    assert (finding.note, len(finding.photos), ring.view().history.out_of_service) == ("Knocks", 1, True)
    manager = sign_in("manager", qualified=True)
    manager.get(f"/bearings/{ring.bearing}/findings/{finding.key}/decision").submit(
        ruling="repaired", reason="A loose cover"
    )
    manager.get(f"/machines/{ring.machine}/return").submit(reason="Tried")
    assert "is stored" in amend(manager.get("/held/1/store"), Date="2025-12-09").text
    assert [it.state for it in ring.view().history.findings] == ["repaired"]
    assert not ring.view().history.out_of_service


def test_each_fault_of_a_held_visit_opens_one_finding_before_and_after_it_is_stored(ring, author, sign_in):
    found = {"outer.broken": "7", "seals.result": "deficient", "vibration.deficient": "True"}
    tasks = {"task": ["Unheard of", "bolt_check", "inspection"], "test": "vibration", "signed": "True"}
    ring.remove(2000)
    ring.later(2)
    send(author, entry(ring, day=str(ring.today), **tasks | found | {"vibration.remark": "Rough"}))
    before = {it.key: it.fault for it in open_findings(ring)}
    page = sign_in("manager").get("/held/1/store")
    amend(page, Date="2025-12-09", **{page.soup.select_one("[value='Unheard of']")["name"]: None})
    assert (len(before), open_entries(ring.ctx)) == (3, [])
    assert {it.key: it.fault for it in open_findings(ring)} == before


def test_a_held_reading_past_the_limit_ends_the_rings_life_and_is_stored_once(ring, author, sign_in):
    ring.set_limit(increase=1.5)
    ring.measure([0.4] * 4, day=ring.today.replace(month=11, day=30))
    cells = {"at.0": "2.4", "at.90": "2,3x"}
    send(author, entry(ring, task="clearance", day="2099-01-01", method="tilt", unit="mm", **cells))
    assert ring.state() == "end_of_life"
    page = sign_in("manager").get("/held/1/store")
    right = {"Date": "2025-12-09", "Clearance at 90°": "2.3"}
    assert (
        "qualified person"
        in amend(page, **right | {"Clearance at 0°": "0.5", "Clearance at 90°": "0.5"}).problems
    )
    amend(page, **right)
    (line,) = (it for it in new_records(ring) if it.record.kind == "clearance")
    assert (str(line.record.day), line.detail.points) == ("2025-12-09", {"0": (2.4,), "90": (2.3,)})
    assert ring.state() == "end_of_life"


def test_someone_who_could_never_log_work_there_stops_no_machine(ring, sign_in):
    ring.add_site("South yard")
    moved = sign_in("technician", "South yard")
    access = Access(email=moved.email, role="technician", site_ids=[ring.add_site("West yard")])
    users.edit_user(ring.ctx, list_people(ring.ctx)[0].user.id, access, active=True)
    for visitor in sign_in("viewer"), sign_in("technician", "South yard"), moved:
        assert send(visitor, entry(ring, "report", **TAG_OUT)).json["outcome"] == "held"
    assert open_findings(ring) == []


def test_a_surprising_clearance_is_stored_as_true_and_pointed_out(ring, author, sign_in):
    ring.measure([0.4] * 4, day=ring.today.replace(month=11, day=30))
    fields = entry(ring, task="clearance", method="tilt", unit="mm", **{"at.0": "4"})
    assert [send(author, fields).json["outcome"] for _ in range(2)] == ["stored"] * 2
    assert len(new_records(ring)) == 1
    assert "Stored, and surprising" in sign_in("manager").get("/").click("See them (1)").text


def test_lengths_are_read_in_the_units_that_the_form_showed(ring, author):
    gear = {"gear.result": "satisfactory", "gear_wear_seen": "True", "backlash_mm": "0.05", "signed": "True"}
    send(author, entry(ring, task="inspection", units="us", **gear))
    assert new_records(ring)[0].detail.backlash_mm == 1.27


def test_every_listed_page_can_be_kept_and_only_what_changed_gets_a_new_version(ring, author):
    changed, other = ring.bearing, (ring.add_machine(), ring.fit(meter=0))[1]
    listed = author.client.get("/outbox/pages").json
    for address, _ in listed["pages"]:
        reply = author.client.get(address, headers=COPY)
        assert (reply.status_code, reply.headers["Slewtrack-For"]) == (200, listed["made_for"]), address
        assert set(re.findall(r'"(/static/[^"]+)"', reply.text)) <= set(listed["assets"]), address
    ring.log("regrease", bearing=changed)
    before, after = dict(listed["pages"]), dict(author.client.get("/outbox/pages").json["pages"])
    renewed = {address for address in after if after[address] != before[address]}
    assert {"/due", f"/bearings/{changed}/log"} <= renewed
    assert f"/bearings/{other}/log" not in renewed


def test_beyond_the_cap_the_rest_are_counted_and_a_site_can_be_chosen(ring, sign_in, monkeypatch):
    monkeypatch.setattr(tablet, "MOST_MACHINES", 1)
    far = ring.add_machine(site=(south := ring.add_site("South yard")))
    client = sign_in("technician").client
    everywhere, chosen = (client.get(f"/outbox/pages{query}").json for query in ("", f"?site={south}"))
    assert (everywhere["left_out"], f"/m/{far}" in dict(everywhere["pages"])) == (1, False)
    assert (chosen["left_out"], f"/m/{far}" in dict(chosen["pages"])) == (0, True)
    assert sign_in("viewer").client.get("/outbox/pages").json["pages"] == []


def test_the_app_can_be_installed(app):
    client = app.test_client()
    for icon in client.get("/app.webmanifest").json["icons"]:
        assert "{}x{}".format(*Image.open(BytesIO(client.get(icon["src"]).data)).size) == icon["sizes"]


def test_a_technicians_first_page_is_under_100_kb_compressed(ring, author):
    page = author.client.get(f"/bearings/{ring.bearing}/log")
    waiting, sizes = set(re.findall(r'"(/static/[^"]+)"', page.text)), {"": len(gzip.compress(page.data))}
    while waiting:
        reply = author.client.get(address := waiting.pop())
        sizes[address] = len(gzip.compress(reply.data))
        imports = re.findall(r'from "\./(.+?)"', reply.text)
        waiting |= {f"{address.rpartition('/')[0]}/{name}" for name in imports} - set(sizes)
    assert sum(sizes.values()) < 100_000


def test_a_held_entry_is_stored_and_closed_together_or_not_at_all(ring, author, sign_in, monkeypatch):
    def fail(*_):
        raise Unavailable("The database is busy.")

    send(author, entry(ring, task="regrease", meter="lots"))
    monkeypatch.setattr(held, "_close", fail)
    assert amend(sign_in("manager").get("/held/1/store"), **{"Hour meter (h)": "2010"}).status == 503
    assert (new_records(ring), len(open_entries(ring.ctx))) == ([], 1)

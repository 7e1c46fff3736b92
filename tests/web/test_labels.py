from dataclasses import replace

import pytest
import segno

from tests.support.visitor import PASSWORD, Visitor
from tracker.core.context import NOBODY
from tracker.services.register import machines
from tracker.web.app import build_app


def holds(page, address):
    drawn = page.soup.select(".qr-label path")[-1]["d"]
    return f'"{drawn}"' in segno.make_qr(address, error="q").svg_inline(border=4, light="#fff")


def test_a_label_survives_a_rename(ring, sign_in):
    viewer = sign_in("viewer")
    machines.edit_machine(ring.ctx, ring.machine, machines.MachineIn(name="<b>Aft</b>", site_id=ring.site))
    page = viewer.get(f"/machines/{ring.machine}").click("Label")
    assert page.text_of(".qr-label p > *") == "Machine <b>Aft</b> North yard"
    assert holds(page, f"http://localhost/m/{ring.machine}")
    assert "cannot open these labels" in page.text


def test_labels_are_built_on_the_base_address(ring, sign_in):
    config = ring.ctx.config.model_copy(update={"base_url": "http://cranes.example/slew"})
    visitor = Visitor(build_app(replace(ring.ctx, config=config, actor=NOBODY)))
    token = visitor.get("/slew/login").values()["csrf_token"]
    visitor.post("/slew/login", {"email": sign_in("viewer").email, "password": PASSWORD, "csrf_token": token})
    page = visitor.get(f"/slew/bearings/{ring.bearing}/label")
    assert holds(page, f"http://cranes.example/slew/b/{ring.bearing}")
    assert "cannot open these labels" not in page.text


def test_sheets_hold_ten_and_can_start_on_a_used_one(manager):
    sheets = manager.get("/labels?start=4&paper=letter").soup.select(".label-sheet.letter")
    assert [len(sheet.select("svg")) for sheet in sheets] == [7, 7]


def test_labels_are_chosen_by_kind_and_name(manager):
    words = manager.get("/labels?for=bearings&q=SB-0001A").text_of(".qr-label p > *")
    assert words.startswith("Bearing SB-0001A")
    assert words.endswith("CR-0001 Yard 1")
    assert "no labels to print" in manager.get("/labels?q=nowhere&start=5").text


@pytest.mark.parametrize(
    ("role", "letter", "lands"),
    [
        ("technician", "m", "/bearings/1/log"),
        ("technician", "b", "/bearings/1/log"),
        ("viewer", "m", "/machines/1"),
        ("viewer", "b", "/bearings/1"),
    ],
)
def test_a_label_leads_to_the_right_page_even_through_signing_in(ring, app, sign_in, role, letter, lands):
    page = Visitor(app).get(f"/{letter}/1").submit(email=sign_in(role).email, password=PASSWORD)
    assert page.url == lands


def test_a_technician_chooses_when_a_machine_has_two_bearings_or_none(ring, sign_in):
    technician = sign_in("technician")
    ring.fit(meter=2000, position="Upper")
    for machine_id in ring.machine, ring.add_machine():
        assert technician.get(f"/m/{machine_id}").url == f"/machines/{machine_id}"


def test_the_label_of_a_removed_bearing_opens_its_page(ring, sign_in):
    ring.later(1).remove(meter=2001)
    assert sign_in("technician").get(f"/b/{ring.bearing}").url == f"/bearings/{ring.bearing}"

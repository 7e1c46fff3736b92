"""What fits in a ring's place, and the search by measurements, on the pages and the command line."""

import json

from click.testing import CliRunner

from schemas.register import ModelIn
from schemas.unknown_rings import UNKNOWN_MODEL
from tests.support import duties
from tracker.cli import main
from tracker.services.register import models

TWIN = {"source": "Invented drawing", "height_mm": "110", "hole_mm": "26", "threaded_ring": "optional"}
TWIN |= {"outer_count": "40", "outer_circle_mm": "1337", "outer_thread": "M24", "gear": "internal"}
TWIN |= {"inner_count": "40", "inner_circle_mm": "1163", "inner_thread": "M24", "module": "12", "teeth": "88"}


def test_the_plan_leads_to_candidates_and_spares_rated_against_the_duty(yard, sign_in):
    yard.fit("SPARE-1", model="013.35.1250", meter=0)
    yard.remove(meter=0, spare=True)
    yard.fit("SB-1", model="013.45.1250", meter=0, bolt_class="12.9")
    duties.save(yard, duties.duty(1000))
    page = sign_in("viewer").get("/replacements").click("What fits")
    assert "Passes" in page.text_of("#present")
    assert "013.35.1250 Jieheng, Generic Lower rating: about 12 % less Fails" in page.text_of("#fits")
    assert "Height 110 mm 91 mm 19 mm lower" in page.text_of("#near")
    assert all(words in page.text_of("#spares") for words in ("SPARE-1", "Fits", "Fails"))
    assert "011.45.1250" not in page.text
    assert "Have the maker confirm it" in page.text


def test_another_makers_ring_is_compared_only_when_asked(yard, sign_in):
    yard.fit("SB-1", model="013.45.1250", maker="Invented Rings", meter=0)
    page = sign_in("viewer").bearing("SB-1").click("What fits")
    assert "013.35.1250" not in page.text
    assert "013.35.1250" in page.click("Compare as the catalogue").text_of("#fits")


def test_an_own_model_takes_part_both_ways_and_an_older_script_keeps_its_dimensions(yard, sign_in):
    models.add_model(yard.ctx, ModelIn(model="Own-7", kind="ball"))
    boss = sign_in("manager")
    boss.get("/catalogue/model/data?model=Own-7").submit(**TWIN)
    values = (form := boss.get("/catalogue/model/data?model=Own-7")).values()
    for name in "height_mm", "hole_mm", "threaded_ring", "gear", "module", "teeth":
        del values[name]
    values["source"] = "Invented drawing, second edition"
    assert "second edition" in boss.post(form.url, values).text
    for name, other in ("Own-7", "013.45.1250"), ("013.45.1250", "Own-7"):
        assert other in boss.get(f"/catalogue/model?model={name}").click("What fits").text_of("#fits")
    assert "Own-7" in boss.get("/catalogue/measure?inner_bolt_circle_mm=1160&teeth=88").text_of("#found")


def test_an_unknown_ring_is_found_with_an_inch_tape_and_its_model_filled_in(yard, sign_in):
    yard.fit("SB-1", model=UNKNOWN_MODEL, meter=0)
    boss = sign_in("manager")
    address = boss.bearing("SB-1").click("Find it by its measurements").url
    assert "must be" in boss.get(f"{address}&outer_bolt_circle_mm=5").text_of(".error")
    page = boss.get(f"{address}&units=us&outer_bolt_circle_mm=52 5/8&height_mm=3½&teeth=88")
    page.click("Use this model").submit()
    assert yard.view().model.name == "113.32.1250"


def test_the_command_needs_no_data_folder(tmp_path):
    settings = {"SLEWTRACK_DATA": str(tmp_path / "none"), "SLEWTRACK_DATABASE_URL": None}
    result = CliRunner(env=settings).invoke(main, ["alternatives", "013.45.1250", "--json"])
    found = {it["model"]: (it["fits"], it["differences"]) for it in json.loads(result.stdout)}
    assert found["013.35.1250"] == (True, [])
    assert found["113.32.1250"] == (False, ["Height: 91 mm instead of 110 mm (19 mm lower)"])
    assert not (tmp_path / "none").exists()

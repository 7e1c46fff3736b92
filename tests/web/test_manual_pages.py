import json

import pytest
from click.testing import CliRunner

from catalogue import manuals
from schemas.errors import Forbidden, Refused, Surprising
from schemas.limits import Level
from tracker.cli import main
from tracker.queries.register import list_types
from tracker.queries.settings import view_level
from tracker.services.admin import audit
from tracker.services.register import machine_types
from tracker.services.register.manuals import confirm


def key(words, at=0):
    return manuals.search(words, manuals.limits())[at].key


def worn(yard, type, reading=1.5):
    yard.add_machine(type=type)
    yard.fit(day="2024-12-02", meter=0)
    yard.measure(0.4, day="2024-12-02")
    yard.measure(reading, meter=900)
    return yard.target("machine_type")[1]


def set_on(yard, type_id):
    return [str(it.value) for it in view_level(yard.ctx, Level.MACHINE_TYPE, type_id).entries]


def test_the_command_needs_no_data_folder(tmp_path):
    (row,) = json.loads(CliRunner().invoke(main, ["manuals", "jlg", "460sj", "--json"]).output)
    assert (row["models"], row["limit_mm"]) == (["400S", "460SJ"], 1.4)
    assert "0.057 in is 1.448 mm" in CliRunner().invoke(main, ["manuals", "460sj"]).output
    assert not (tmp_path / "data").exists()


def test_one_confirmation_sets_the_whole_type_after_telling_of_alarms(yard, sign_in):
    worn(yard, "JLG 600AJ")
    first = yard.bearing
    type_id = worn(yard, "jlg600aj")
    yard.set_limit("machine", absolute=5)
    manager = sign_in("manager")
    assert "waiting to be confirmed" in manager.get(f"/machines/{yard.machine}").text
    assert "waiting to be confirmed" in manager.get("/manuals").text
    page = manager.get(f"/bearings/{first}").click("See the manual's limit")
    assert "These manuals disagree" in page.text
    assert "Own settings that win over the type's: 1" in page.text
    assert "Choose the manual" in page.submit().problems
    asked = page.submit(manual=key("600aj"))
    assert "end of life" in asked.problems
    assert yard.state(first) == "no_limit"
    saved = asked.submit(confirmed=asked.soup.select_one("[name=confirmed]")["value"])
    assert "3120718" in saved.text
    assert "waiting to be confirmed" not in saved.text
    assert (yard.state(first), yard.state()) == ("end_of_life", "ok")
    assert not confirm(yard.ctx, type_id, key("600aj"))
    assert "Search below" in manager.get("/manuals/types/1").text
    assert "Not an exact match" in manager.get("/manuals/types/1?q=macgregor").text
    assert "two neighbours" in manager.get("/manuals?q=manitowoc").text


def test_another_manual_replaces_the_first_but_not_the_procedure(yard):
    type_id = worn(yard, "Genie S-60", 0.5)
    with pytest.raises(Forbidden):
        confirm(yard.as_a("manager", [yard.site]).ctx, type_id, key("s-60"))
    yard.set_limit("machine_type", pattern="four")
    confirm(yard.ctx, type_id, key("s-60"))
    assert set_on(yard, type_id) == ["every 1,000 h or 12 months", "absolute 1.6 mm; 4 × 90°"]
    with pytest.raises(Surprising, match=r"takes the place of.*your machines are Genie S-60"):
        confirm(yard.ctx, type_id, key("tz-50"))
    confirm(yard.ctx, type_id, key("tz-50"), confirmed=True)
    assert set_on(yard, type_id) == ["absolute 0.025 in; 4 × 90°"]
    with pytest.raises(Surprising, match="for roller bearings"):
        confirm(yard.ctx, type_id, key("macgregor roller"))


def test_types_are_merged_only_once_each_conflict_is_settled(yard, sign_in):
    kept = worn(yard, "LTM 1050", 1.0)
    yard.set_limit("machine_type", absolute=3)
    with yard.ctx.write("manager") as tx:
        machine_types.create(tx, "LTM1050")
    with pytest.raises(Refused, match="could be"):
        yard.add_machine(type="LTM-1050")
    worn(yard, "LTM1050", 1.0)
    yard.set_limit("machine_type", absolute=0.1, unit="in")
    yard.set_interval("regrease", "machine_type", every_h=40)
    page = sign_in("manager").get("/settings").click("Merge")
    assert "That of LTM1050 (the stricter)" in page.text
    assert "choose which one holds" in page.submit().problems
    merged = page.submit(**{page.soup.select_one("[type=radio]")["name"]: "gone"})
    assert "LTM1050 merged into LTM 1050" in merged.text
    assert set_on(yard, kept) == ["every 40 h", "absolute 0.1 in"]
    assert [it.name for it in list_types(yard.ctx)] == ["Deck crane", "LTM 1050"]
    assert audit.check(yard.ctx).problems == []

import pytest

from schemas.inspections import ChecklistItem

ALL_WELL = {f"{item}.result": "satisfactory" for item in ChecklistItem}


@pytest.fixture
def log(ring, sign_in):
    technician = sign_in("technician")
    return lambda query="": technician.get(f"/bearings/{ring.bearing}/log{query}")


def test_nothing_is_answered_or_signed_beforehand_and_unsigned_is_refused(log):
    form = log("?task=inspection")
    assert not {"signed", "turned", *ALL_WELL} & set(form.values())
    refused = form.submit(**ALL_WELL)
    assert "not saved unsigned" in refused.problems
    assert "No clearance test was made" in refused.submit(signed="True").text


def test_an_incomplete_inspection_says_so_and_is_corrected_under_a_new_signature(log):
    saved = log().submit(
        task="inspection", signed="True", **ALL_WELL | {"gear.result": None, "seals.note": "<b>"}
    )
    assert "does not reset the deadline. Gear not examined." in saved.text
    form = saved.click("Incomplete inspection").click("Correct")
    change = {
        "gear.result": "satisfactory",
        "gear_wear_seen": "True",
        "backlash_mm": "0,9",
        "tooth_thickness_mm": "18",
    }
    refused = form.submit(reason="Missed a line", **change)
    assert "not saved unsigned" in refused.problems
    versions = refused.submit(signed="True")
    assert all(
        it in versions.click("Read the checklist").text
        for it in ("0.9 mm", "<b>", "Missed a line", "The technician")
    )
    assert "Gear not examined" in versions.click("Read the checklist of version 1").text


def test_only_a_past_inspection_can_be_declared(log, ring):
    form = log("?task=inspection&past=1")
    ring.later(3)
    assert "Only a past inspection" in form.submit(day=str(ring.today)).problems
    assert "declared, no checklist" in form.submit(day="2025-12-01").text


def test_the_last_grease_is_offered_a_change_is_pointed_out_and_a_correction_keeps_it(log):
    log().submit(task="regrease", meter="2001", grease="EP 2")
    assert log().values()["grease"] == "EP 2"
    saved = log().submit(task="regrease", meter="2002", grease="Moly", turned="False")
    assert "changed from EP 2 to Moly" in saved.text
    corrected = saved.click("Regrease").click("Correct").submit(meter="2003", reason="Misread")
    assert corrected.text.count("Regrease: Moly, not turned") == 2


def test_bolt_numbers_are_checked_remembered_and_kept_by_a_correction(log):
    assert "“x” is not a bolt's number" in log().submit(task="bolt_check", **{"outer.loose": "3, x"}).problems
    saved = log().submit(task="bolt_check", **{"outer.loose": "17 3", "inner.replaced": "2"})
    assert "Loose or broken last time: 3, 17." in log().text
    form = saved.click("Bolt check").click("Correct")
    assert (
        "recorded with a bolt check" in form.submit(task="regrease", loose_bolts=None, reason="Slip").problems
    )
    assert (
        form.submit(note="Windy", reason="Added").text.count(
            "bolts 3 and 17 loose; inner ring: bolt 2 replaced"
        )
        == 2
    )


def test_evaluations_are_set_against_their_baseline_on_the_bearing_and_not_on_the_form(log, ring):
    for ppm in "300", "1250":
        saved = log().submit(test="grease_iron", day=str(ring.later(1).today), **{"grease_iron.value": ppm})
    page = saved.click("See the bearing")
    assert "1,250 ppm +950 ppm" in page.text_of("#evaluations tbody")
    assert "Baseline 300 ppm" in page.soup.select_one("#evaluations script").string
    assert "plotly" not in log().response.text

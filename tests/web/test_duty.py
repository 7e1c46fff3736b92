import json

import pytest

from schemas.register import ModelIn
from schemas.units import KG_PER_LB
from tracker.queries.duties import starting_duty
from tracker.services.register import models

TYPED = {"case1-typed-axial_kn": "500", "case1-typed-moment_knm": "600", "basis": "factor", "factor": "1,25"}


@pytest.fixture
def manager(ring, sign_in):
    return sign_in("manager")


def propose(manager, **typed):
    link = "Change the duty" if "Change the duty" in manager.bearing("SB-1").text else "Record its duty"
    return manager.bearing("SB-1").click(link).submit(**{"name": "Hook"} | TYPED | typed)


def save(preview, **more):
    return preview.submit(**more)


def crane(**more):
    masses = {
        "load_kg": "5000",
        "radius_m": "10",
        "boom_kg": "2000",
        "boom_arm_m": "5",
        "turntable_kg": "9000",
    }
    return {f"case1-crane-{name}": value for name, value in (masses | more).items()} | {
        "case1-source": "crane"
    }


def traces(page):
    return {each["name"]: each for each in json.loads(page.soup.select_one(".plot script").string)[0]["data"]}


def test_a_manager_sees_old_beside_new_before_saving(manager):
    assert "Passes" in save(propose(manager)).text
    preview = propose(manager, name="Long jib", **{"case1-typed-moment_knm": "2000"})
    for words in (
        "Fails",
        "Old: Hook",
        "New: Long jib",
        "largest moment",
        "What would pass",
        "not the maker's",
        "Not checked: the gear.",
    ):
        assert words in preview.text
    assert "Tilting moment" in preview.text_of(".plot .drawing")
    drawn = traces(preview)
    assert (drawn["Old duty"]["x"], drawn["New duty"]["x"]) == ([600], [2000])
    assert {"Raceway limit", "Bolt limit"} < drawn.keys()
    assert "Long jib" not in manager.bearing("SB-1").text


@pytest.mark.parametrize(("moment", "verdict"), [("2000", "Fails"), ("610", "Passes")])
def test_figures_changed_after_the_preview_are_shown_before_they_are_saved(manager, moment, verdict):
    again = save(propose(manager), **{"case1-typed-moment_knm": moment})
    assert (again.status, verdict in again.text, "Nothing is saved" in again.problems) == (409, True, True)
    assert "No duty is recorded" in manager.bearing("SB-1").text
    saved = save(again)
    assert "/duties/" in saved.url
    assert f"M {int(moment):,} kN·m" in saved.text


def test_the_preview_says_what_the_schedule_will_do(manager, ring):
    ring.measure(0.4, meter=2000)
    assert "Saving it moves no deadline" in propose(manager).text
    assert "Clearance stays OK" in propose(manager, declared_heavier="True").text
    ring.later(3)
    preview = propose(manager, declared_heavier="True")
    assert "Clearance becomes Due" in preview.text
    assert ring.status("clearance") == "ok"
    save(preview)
    assert ring.status("clearance") == "due"


def test_a_future_duty_is_previewed_and_not_saved(manager):
    today = propose(manager)
    ahead = save(today, day="2031-01-01")
    assert "is in the future" in ahead.problems
    ahead = ahead.submit()
    assert (ahead.status, "Passes" in ahead.text, "Save this duty" in ahead.text) == (200, True, False)
    assert "No duty is recorded" in manager.bearing("SB-1").text


def test_half_a_lever_is_referred_until_it_is_entered_even_as_zero(manager):
    referred = save(propose(manager, **crane(counterweight_kg="900")))
    assert "enter the counterweight's arm" in referred.text
    form = referred.click("Start a new duty")
    assert form.values()["case1-crane-counterweight_arm_m"] == ""
    settled = save(form.submit(**{"case1-crane-counterweight_arm_m": "0"}))
    assert settled.text_of(".notice h2").startswith("Passes")
    assert settled.click("Start a new duty").values()["case1-crane-counterweight_arm_m"] == "0"


def test_a_script_saves_with_the_forms_inputs_or_the_result_that_it_expects(manager):
    preview = propose(manager)
    assert "not saved yet" in preview.submit(pressed="check").text
    inputs = preview.values()
    del inputs["pressed"]
    assert preview.soup.select_one("form#save input[name=outcome]")
    assert "/duties/" in manager.post(preview.url, inputs).url
    heavier = {"case1-typed-moment_knm": "610"}
    assert save(propose(manager, **heavier), outcome="pass").status == 409
    assert "/duties/" in save(propose(manager, **heavier), outcome="pass, heavier").url


def test_what_was_left_empty_is_named_beside_the_verdict(manager):
    preview = propose(manager, **crane(hook_kg="200"))
    for page in preview, save(preview):
        assert "Counted as nothing: turntable's arm, counterweight, " in page.text_of("#nothings")


def test_a_heavier_attachment_is_one_changed_number_in_any_units(manager, ring):
    save(propose(manager, **crane(counterweight_kg="1000", counterweight_arm_m="-3.3")))
    first = starting_duty(ring.ctx, ring.view().fitted.id).cases[0].crane
    ring.remove(2000)
    ring.fit(meter=2000)
    manager.get("/account").submit(units="us")
    form = manager.get(f"/installations/{ring.view().fitted.id}/duty")
    save(form.submit(**{"case1-crane-hook_kg": "1000"}))
    second = starting_duty(ring.ctx, ring.view().fitted.id).cases[0].crane
    assert second == first.model_copy(update={"hook_kg": 1000 * KG_PER_LB})


def test_a_withdrawn_duty_is_started_from_only_when_asked_for(manager, ring):
    save(propose(manager))
    slip = save(propose(manager, **{"case1-typed-moment_knm": "60"}))
    ring.withdraw(slip.url.rpartition("/")[2])
    assert manager.bearing("SB-1").click("Change the duty").values()["case1-typed-moment_knm"] == "600"
    assert manager.get(slip.url).click("Start a new duty").values()["case1-typed-moment_knm"] == "60"


def test_figures_typed_in_other_units_are_not_read(manager):
    preview = propose(manager)
    manager.get("/account").submit(units="us")
    assert "changed your units" in save(preview).problems


def test_a_failed_duty_is_on_the_fleet_page_until_it_is_decided(manager):
    saved = save(propose(manager, **{"case1-typed-moment_knm": "2000"}))
    assert "fails the rating check" in manager.get("/").text
    assert "fails the rating check" in manager.bearing("SB-1").text
    assert "SB-1" in manager.get("/bearings?duty=open").text
    form = saved.click("Record a decision")
    assert form.submit(note="x").problems == "Decision is needed."
    assert "The duty is accepted" in form.submit(outcome="accepted", note="The maker's letter").text
    assert "fails the rating check" not in manager.get("/").text


def test_a_decision_covers_only_the_rating_that_was_shown(manager, ring):
    form = save(propose(manager, **{"case1-typed-moment_knm": "2000"})).click("Record a decision")
    models.edit_model(ring.ctx, ring.view().model.id, ModelIn(model="011.20.450"))
    again = form.submit(outcome="accepted", note="The maker's letter")
    assert "rated again since you saw it" in again.problems
    assert "The duty is accepted" in again.submit().text


def test_a_heavier_duty_offers_the_harsh_intervals_and_marks_the_trend(manager, ring):
    ring.measure(0.4, meter=2000)
    save(propose(manager))
    preview = propose(manager, **{"case1-typed-moment_knm": "700"})
    assert "Use the harsh intervals" in preview.text
    assert "Regrease would then be" in preview.text
    assert preview.submit(pressed="check").text_of("#saving") == preview.text_of("#saving")
    assert ring.view().fitted.environment != "harsh"
    save(preview, harsh="True")
    assert ring.view().fitted.environment == "harsh"
    assert "Heavier duty" in manager.bearing("SB-1").soup.select_one(".plot script").string


def test_every_fault_is_named_and_what_was_typed_is_kept(manager):
    page = propose(manager, **{"case1-typed-axial_kn": "nan", "case2-source": "crane"})
    assert page.status == 422
    assert "Axial load: “nan” is not a number." in page.problems
    assert "Lifted load is needed." in page.problems
    assert page.values()["case1-typed-moment_knm"] == "600"


def test_us_units_give_the_same_check_and_come_back_as_typed(manager):
    save(propose(manager, coldest_c="-20"))
    manager.get("/account").submit(units="us")
    form = manager.bearing("SB-1").click("Change the duty")
    assert float(form.values()["case1-typed-axial_kn"]) == pytest.approx(112_404.47)
    assert form.values()["coldest_c"] == "-4"
    preview = form.submit()
    assert "It is no heavier than “Hook”" in preview.text
    assert "442,537 ft·lb" in preview.text


def test_a_machines_masses_come_back_into_the_form(manager):
    fields = crane()
    saved = save(propose(manager, **fields, basis="duty", duty="light"))
    assert "M 710.5 kN·m" in saved.text  # (1.25 × 5 t × 10 m + 2 t × 5 m) × 9.8
    assert fields.items() <= manager.bearing("SB-1").click("Change the duty").values().to_dict().items()


def test_a_name_stays_text_in_the_page_and_the_plot(manager):
    page = propose(manager, name="<i>x</i>", **{"case1-name": "<b>y</b>"})
    assert not page.soup.select("main i, main b")
    assert traces(page)["This duty"]["text"][0].startswith("&lt;b&gt;y")


def test_anyone_can_check_a_model_that_is_not_installed(sign_in):
    form = sign_in("viewer").get("/duty-check?model=qua+1000.32")
    assert "Fails: too much load on the bolts" in form.submit(**TYPED).text
    assert "neither a designation" in form.submit(**TYPED, model="Nonesuch").problems

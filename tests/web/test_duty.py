import json

import pytest

TYPED = {"case1-typed-axial_kn": "500", "case1-typed-moment_knm": "600", "basis": "factor", "factor": "1,25"}


@pytest.fixture
def manager(ring, sign_in):
    return sign_in("manager")


def propose(manager, **typed):
    link = "Change the duty" if "Change the duty" in manager.bearing("SB-1").text else "Record its duty"
    return manager.bearing("SB-1").click(link).submit(**{"name": "Hook"} | TYPED | typed)


def save(preview, **more):
    hidden = {each["name"]: each["value"] for each in preview.soup.select("#save input[type=hidden]")}
    return preview.visitor.post(preview.url, hidden | more)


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
    drawn = traces(preview)
    assert (drawn["Old duty"]["x"], drawn["New duty"]["x"]) == ([600], [2000])
    assert {"Raceway limit", "Bolt limit"} < drawn.keys()
    assert "Long jib" not in manager.bearing("SB-1").text


def test_a_failed_duty_is_on_the_fleet_page_until_it_is_decided(manager):
    saved = save(propose(manager, **{"case1-typed-moment_knm": "2000"}))
    assert "fails the rating check" in manager.get("/").text
    assert "fails the rating check" in manager.bearing("SB-1").text
    assert "SB-1" in manager.get("/bearings?duty=open").text
    form = saved.click("Record a decision")
    assert form.submit(note="x").problems == "Decision is needed."
    assert "The duty is accepted" in form.submit(outcome="accepted", note="The maker's letter").text
    assert "fails the rating check" not in manager.get("/").text


def test_a_heavier_duty_offers_the_harsh_intervals_and_marks_the_trend(manager, ring):
    ring.measure(0.4, meter=2000)
    save(propose(manager))
    preview = propose(manager, **{"case1-typed-moment_knm": "700"})
    assert "Use the harsh intervals" in preview.text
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
    crane = {
        "load_kg": "5000",
        "radius_m": "10",
        "boom_kg": "2000",
        "boom_arm_m": "5",
        "turntable_kg": "9000",
    }
    fields = {f"case1-crane-{name}": value for name, value in crane.items()} | {"case1-source": "crane"}
    saved = save(propose(manager, **fields, basis="duty", duty="light"))
    assert "M 710.5 kN·m" in saved.text  # (1.25 × 5 t × 10 m + 2 t × 5 m) × 9.8
    assert fields.items() <= manager.bearing("SB-1").click("Change the duty").values().to_dict().items()


def test_a_name_stays_text_in_the_page_and_the_plot(manager):
    page = propose(manager, name="<i>x</i>", **{"case1-name": "<b>y</b>"})
    assert not page.soup.select("main i, main b")
    assert traces(page)["This duty"]["text"][0].startswith("&lt;b&gt;y")


def test_anyone_can_check_a_model_that_is_not_installed(sign_in):
    form = sign_in("viewer").get("/duty-check?model=qua+1000.32")
    assert "Fails: the bolts govern" in form.submit(**TYPED).text
    assert "neither a designation" in form.submit(**TYPED, model="Nonesuch").problems

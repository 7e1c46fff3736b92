"""The baseline, each method's own state, inherited limits and decisions on wear, on the pages."""

import pytest


@pytest.fixture
def ring(yard):
    yard.add_machine(type="Deck crane")
    yard.fit(meter=0)
    yard.set_limit("machine_type", increase=3)
    return yard


def test_the_baseline_says_what_it_is_and_withdrawing_it_leaves_the_wear_unknown(ring, sign_in):
    baseline = ring.measure(1.0, meter=0)
    later = ring.later(10).measure(2.7, meter=100)
    manager = sign_in("manager")
    for page in "", "/correct", "/withdraw":
        assert "This is the baseline" in manager.get(f"/records/{baseline}{page}").text
    assert "This is the baseline" not in manager.get(f"/records/{later}").text
    ring.withdraw(baseline)
    assert ring.state() == "no_baseline"


def test_a_qualified_person_decides_on_the_readings_that_they_have_seen(ring, sign_in):
    ring.measure(1.0, meter=0)
    ring.later(300).measure(3.4, meter=2000)
    ring.later(10).measure(1.5, meter=2100)
    url = f"/bearings/{ring.bearing}/wear-decision"
    assert "not marked as a qualified person" in sign_in("technician").get(url).text
    form = sign_in("technician", qualified=True).get(url)
    assert "holds until a second test agrees" in form.text
    typed = {"matter": "readings/tilt", "reason": "The gauge had slipped"}
    assert form.submit(**typed, seen="earlier").status == 409
    assert "does not apply" in form.submit(matter="no_limit/tilt", reason="None").problems
    for _ in range(2):
        assert form.submit(**typed).text.count("decision on wear (tilt)") == 1
    assert ring.view().condition.series[0].state == "ok"


def test_each_method_shows_its_own_state_and_a_condemned_ring_no_forecast(ring, sign_in):
    ring.set_limit(method="radial", increase=1)
    for tilt, radial, meter in (0.5, 0.1, 0), (3.5, 0.2, 4000):
        ring.measure(tilt, meter=meter)
        ring.measure(radial, meter=meter, method="radial")
        ring.later(400)
    page = sign_in("viewer").get(f"/bearings/{ring.bearing}")
    cards = {it.h2.text: it.get_text(" ") for it in page.soup.select("section.card") if it.h2}
    assert "End of life" in cards["Wear: tilt (rocking test)"]
    assert "End of life" not in cards["Wear: radial play"]
    assert "are left" not in page.text


def test_a_machine_switches_off_an_inherited_limit(ring, sign_in):
    ring.set_life("model", hours=9000, years=20)
    manager = sign_in("manager")
    manager.get(f"/rules/machine/{ring.machine}/life").submit(off="years", source="Bulletin 4")
    text = manager.get(f"/bearings/{ring.bearing}").text
    assert "The life limit is 9,000 h, set on the model" in text
    assert "The life limit is 20 years" not in text


def test_an_age_that_prior_hours_hide_is_settled_from_the_bearings_page(yard, sign_in):
    yard.fit(meter=0, prior_hours=18_000)
    yard.set_life(years=10)
    page = sign_in("manager", qualified=True).get(f"/bearings/{yard.bearing}")
    assert "it came with hours already on it" in page.text
    page = page.click("Its age is not known").submit(matter="unknown_age", reason="The maker's date stamp")
    assert "it came with hours already on it" not in page.text

import re
from pathlib import Path
from urllib.parse import urlencode

import tracker.web
from schemas.accounts import Role
from schemas.inspections import Test as Evaluated
from schemas.records import Usage
from schemas.register import ModelIn
from schemas.tasks import Interval
from schemas.units import Units
from tests.web.test_outbox import entry, new_records, send
from tracker.queries.bearing import bearing_records
from tracker.queries.held import open_entries
from tracker.rules.duty.duty_sheet import SOURCES
from tracker.services.register import models
from tracker.web.forms.form import Form

NUMBERS = "main form.form input[inputmode]"
SMALL = re.compile(
    r".*(_m|_deg|_c|share_percent|_rpm|factor)"
    r"|(flatness|deflection|backlash|tooth_thickness|element|height|hole|tolerance)_mm"
    r"|module|conformance|increase|absolute|multiple|as_new"
)
CANNOT_BE_SMALL = re.compile(
    r".*(raceway_mm|circle_mm|diameter_mm|_count|_days|_months)"
    r"|balls|teeth|hardness_hv|years?|hour|warning_percent"
)


def meanings_offered(page):
    found = {}
    for button in page.soup.select("[data-means]"):
        found.setdefault(button["data-field"], []).append(button["data-means"])
    return found


def forms_with_numbers(ring):
    """Each form's address, and what must be chosen on it for its numbers to be read."""
    view, machine, bearing = ring.view(), f"/machines/{ring.machine}", f"/bearings/{ring.bearing}"
    installation = f"/installations/{view.fitted.id}"
    ring.state_hours(40, day="2025-01-01")
    ring.read(5000, old_meter=2000)
    for line in ring.machine_view().records.items:
        yield f"/records/{line.record.id}/correct", {"reason": "A slip"}
    for page in "meter", "new-meter", "usage", "idle", "lay-up":
        yield f"{machine}/{page}", {}
    for page in "remove", "swap", "commissioning/new":
        yield f"{installation}/{page}", {}
    yield f"{installation}/edit", {"reason": "A slip"}
    yield f"{installation}/duty", {"basis": "duty"}
    for source in SOURCES:
        yield "/duty-check", {"case1-source": source, "basis": "duty"}
    for page in "interval?name=regrease", "limit", "life":
        yield f"/rules/bearing/{ring.bearing}/{page}", {}
    yield f"/bearings/new?machine={ring.machine}", {}
    yield f"{bearing}/edit", {}
    yield f"/replacements/models/{view.model.id}", {}
    yield "/catalogue/model/data?model=Own", {}
    yield "/catalogue/measure", {}
    yield from (("/machines/new", {}), ("/account/tokens", {}), ("/settings/mail", {}))
    ring.add_machine()
    ring.fit("SB-2", meter=2000)
    log = f"/bearings/{ring.bearing}/log"
    yield log, {"task": "inspection", "signed": "True", "gear_wear_seen": "True"}
    for test in Evaluated:
        yield log, {"test": test.value}


def test_every_number_field_of_every_form_is_read_by_the_one_rule(ring, sign_in, monkeypatch):
    admin, settle, read, on_pages = sign_in(Role.ADMIN), Form.settled, {}, set()
    models.add_model(ring.ctx, ModelIn(model="Own", kind="ball"))

    def spy(form, name, *rest):
        read[name] = settle(form, name, *rest)
        return read[name]

    monkeypatch.setattr(Form, "settled", spy)
    judged, misread = set(), []
    for address, chosen in forms_with_numbers(ring):
        page = admin.get(address)
        assert page.status == 200, address
        names = {it["name"] for it in page.soup.select(NUMBERS) if not it["name"].startswith("at.")}
        on_pages |= {name for name in names if not re.match(r"case[2-9]", name)}
        values = page.values()
        for name, value in (dict.fromkeys(names, "1.200") | chosen).items():
            values[name] = value
        read.clear()
        is_search = page.soup.select_one("form.form[method=get]")
        answer = (
            admin.get(f"{address}?{urlencode(values.to_dict())}")
            if is_search
            else admin.post(address, values)
        )
        offered = meanings_offered(answer)
        for name in names & set(read):
            fits = 1.2 if SMALL.fullmatch(name) else 1200 if CANNOT_BE_SMALL.fullmatch(name) else None
            if offered.get(name, read[name]) != (fits or ["1.2", "1200"]):
                misread.append((address, name, read[name]))
            judged.add(name)
    assert misread == []
    # The rating reads a static factor, which is at most 10. A sheet's header row is a count.
    assert on_pages - judged == {"factor"}
    templates = "".join(it.read_text() for it in Path(tracker.web.__file__).parent.rglob("*.html"))
    named = set(re.findall(r'f\.(?:number|quantity)\(form, "(\w+)",', templates))
    assert named - on_pages == {"header_row"}


def test_a_meter_is_settled_by_the_reading_before_its_day_or_asked(ring, sign_in):
    ring.on("2025-12-10")
    form = sign_in("technician").get(f"/machines/{ring.machine}/meter")
    assert meanings_offered(form.submit(meter="1.200")) == {"meter": ["1.2", "1200"]}
    assert not form.submit(meter="2.050").problems
    assert not sign_in("technician").get(form.url).submit(meter="2,060").problems
    assert sorted(it.record.meter for it in ring.machine_view().records.items)[-2:] == [2050, 2060]


def test_a_waiting_entry_is_settled_by_the_last_reading_or_held(ring, sign_in):
    ring.on("2025-12-10")
    author = sign_in("technician", "North yard")
    typed = "2.050", "2,060", "1,100", "1.200"
    answers = [send(author, entry(ring, task="regrease", meter=it)).json["outcome"] for it in typed]
    assert answers == ["stored", "stored", "held", "held"]
    assert sorted(it.record.meter for it in new_records(ring)) == [2050, 2060]
    asked = sign_in("manager").get(f"/held/{open_entries(ring.ctx, None)[0].id}/store").submit()
    assert list(meanings_offered(asked).values()) in ([["1.1", "1100"]], [["1.2", "1200"]])


def test_what_the_form_filled_in_is_not_asked_about_but_a_correction_is(ring, sign_in):
    ring.add_machine()
    ring.fit("SB-2")
    ring.log("regrease", meter=1.234)
    record_id = bearing_records(ring.ctx, ring.bearing).items[0].record.id
    form = sign_in("manager").get(f"/records/{record_id}/correct")
    assert meanings_offered(form.submit(meter="1.235", reason="A slip")) == {"meter": ["1.2350", "1235"]}
    assert not form.submit(note="Dry", reason="A slip").problems
    assert ring.record(record_id).current.record.meter == 1.234


def test_the_makers_torque_is_asked_about_in_its_own_words(ring, sign_in):
    form = sign_in("manager").get(f"/installations/{ring.view().fitted.id}/edit")
    asked = form.submit(bolt_torque="1.200 Nm", reason="From the manual")
    assert meanings_offered(asked) == {"bolt_torque": ["1.2 Nm", "1200 Nm"]}
    assert not asked.submit(bolt_torque="1,200 Nm").problems


def test_in_us_units_feet_and_inches_are_small_and_pounds_are_not(app, ring):
    typed = {"radius_m": "1,250", "load_kg": "10,000", "boom_kg": "0", "boom_arm_m": "0", "turntable_kg": "0"}
    with app.test_request_context(method="POST", data=typed | {"units": Units.US.value}):
        crane = Form().read_metric(SOURCES["crane"][1])
    assert (round(crane.radius_m, 3), round(crane.load_kg)) == (0.381, 4536)


def test_a_range_never_settles_on_the_smaller_meaning(app):
    with app.test_request_context(method="POST", data={"every_days": "150,000", "hours_per_week": "1,200"}):
        form = Form()
        assert form.settled("every_days", Interval.model_fields["every_days"], Units.METRIC) == 150_000
        asked = form.settled("hours_per_week", Usage.model_fields["hours_per_week"], Units.METRIC)
    assert asked.choices == ("1.2", "1200")

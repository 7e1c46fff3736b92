"""A used machine in one form, its unknown ring, and the grid for its old readings."""

from datetime import timedelta

import pytest
from dateutil.relativedelta import relativedelta

from tests.imports.test_workbook import assert_carried
from tracker.queries import register
from tracker.queries.fleet import answers
from tracker.services.admin import audit
from tracker.store.summaries import tracks

HEADS = ["Date", "Hours", "0°", "180°"]


@pytest.fixture
def owner(yard, sign_in):
    return sign_in("manager")


def add(owner, name="C-1", **typed):
    typed = {name.replace("__", "."): value for name, value in typed.items()}
    return owner.get("/machines/new").submit(name=name, **{"meter": "9000"} | typed)


def due(ctx, machine="C-1"):
    return {it["task"]: it for it in answers.due(ctx, everything=True) if it["machine"] == machine}


def grid(owner, *rows, head=HEADS, **typed):
    page = owner.bearing("Unknown ring of C-1").click("Enter old clearance readings")
    cells = [cell for row in rows for cell in row.split("|")]
    return page.submit(head=head, cell=cells, **{"unit": "mm"} | typed)


def test_one_form_gives_right_deadlines_and_the_ring_is_filled_in_later(ctx, yard, owner):
    inspected = yard.today - timedelta(days=100)
    typed = {"regrease.meter": "8,980", "bolt_check.meter": "8700", "inspection.day": str(inspected)}
    site = {"site_id": "new", "site.name": "Quay", "site.time_zone": "UTC"}
    form = owner.get("/machines/new")
    for _ in range(2):
        page = form.submit(name="C-1", maker="Genie", type="S-60", meter="9000", **typed, **site)
        assert "Genie S-60" in page.text
    tasks = due(ctx)
    assert [tasks[it]["due_meter"] for it in ("regrease", "bolt_check")] == [9030, 9200]
    assert [tasks[it]["status"] for it in ("regrease", "bolt_check", "inspection")] == ["due", "ok", "ok"]
    assert (tasks["inspection"]["last_done"], tasks["regrease"]["site"]) == (inspected, "Quay")
    ring = owner.bearing("Unknown ring of C-1")
    assert "not known, so the shorter interval is used" in ring.text
    ring = ring.click("Fill in what you know").submit(kind="ball")
    assert due(ctx)["regrease"]["due_meter"] == 9080
    ring.click("Fill in what you know").submit(serial="R-77", model="011.45.1250")
    assert (due(ctx)["bolt_check"]["serial"], due(ctx)["bolt_check"]["due_meter"]) == ("R-77", 9200)
    assert audit.check(ctx).problems == []


def test_a_fault_in_any_part_stores_nothing(ctx, yard, owner):
    assert "more than today's 9,000 h" in add(owner, regrease__meter="9100").problems
    assert "today's hours too" in add(owner, meter="", regrease__meter="100").problems
    page = add(owner, regrease__day=str(yard.today - timedelta(days=1)), regrease__meter="800")
    assert "24 h a day" in page.text_of("#regrease .error")
    assert page.values()["regrease.meter"] == "800"
    assert "C-1" not in owner.get("/machines").text


def test_an_inspection_known_only_by_hours_is_due_until_it_is_dated(ctx, yard, owner):
    add(owner, inspection__meter="8900")
    assert due(ctx)["inspection"]["status"] == "due"
    record = owner.bearing("Unknown ring of C-1").click("Inspection: declared")
    record = record.click("Correct").submit(note="From the sticker", reason="A note")
    assert due(ctx)["inspection"]["status"] == "due"
    record.click("Correct").submit(day=str(yard.today - timedelta(days=30)), reason="Found the report")
    assert due(ctx)["inspection"]["status"] == "ok"


@pytest.mark.parametrize(
    ("ago", "then", "status"), [(40, "8950", "ok"), (40, "8990", "due"), (300, "7000", "due")]
)
def test_an_estimated_day_never_puts_off_a_calendar_deadline(ctx, yard, owner, ago, then, status):
    """It may have stood for months since 8,980 h, unless a lower reading is recent."""
    read_on = yard.today - timedelta(days=ago)
    add(owner, regrease__meter="8980", inspection__day=str(read_on), inspection__meter=then)
    found = due(ctx)["regrease"]
    assert (found["status"], found["due_meter"]) == (status, 9030)
    assert found["due_date"] == (read_on + relativedelta(months=3) if status == "ok" else None)
    assert "Last done about" in owner.bearing("Unknown ring of C-1").text


def test_a_later_reading_does_not_lift_work_that_is_overdue_by_the_calendar(ctx, yard, owner):
    read_on = yard.today - timedelta(days=40)
    add(owner, regrease__meter="8980", inspection__day=str(read_on), inspection__meter="8950")
    later = yard.today + timedelta(days=60)
    yard.on(str(later)).import_csv(f"machine,date,meter\nC-1,{later},9010")
    assert due(ctx)["regrease"]["status"] == "overdue"


def test_the_advice_for_a_serial_that_is_registered_already_keeps_the_history(ctx, yard, owner):
    add(owner, regrease__meter="8980", ring__harsh="True")
    form = owner.get("/bearings/new")
    store = form.soup.select("[name=place] option")[-1]["value"]
    spare = form.submit(serial="R-1", model="011.45.1250", place=store)
    advice = owner.bearing("Unknown ring of C-1").click("Edit").submit(serial="R-1").problems
    assert "same date and environment" in advice
    form = spare.click("Install")
    machine = form.soup.select_one("[name=machine_id] option:-soup-contains('C-1')")["value"]
    form.submit(machine_id=machine, position="Slew", installed_on="", environment="harsh")
    form = owner.bearing("Unknown ring of C-1").click("Regrease (at").click("Move to another ring")
    form.submit(bearing_id=form.soup.select_one("[name=bearing_id]")["value"], reason="The same ring")
    form = owner.bearing("Unknown ring of C-1").click("Edit the installation")
    form.submit(withdraw="True", reason="The same ring")
    assert {it["serial"] for it in answers.due(ctx, everything=True)} == {"R-1"}
    assert due(ctx)["regrease"]["due_meter"] == 9030
    assert audit.check(ctx).problems == []


def test_a_machine_without_a_meter_has_run_since_its_last_greasing(ctx, yard, owner):
    add(owner, meter="", hours_per_week="40", regrease__day=str(yard.today - timedelta(days=21)))
    assert due(ctx)["regrease"]["status"] == "overdue"


def test_the_released_fields_still_add_a_machine_alone(ctx, yard, owner):
    token = owner.get("/machines/new").values()["csrf_token"]
    page = owner.post("/machines/new", {"csrf_token": token, "name": "C-1", "site_id": yard.site})
    assert "No bearing is installed" in page.text


def test_unknown_rings_share_nothing_and_follow_their_machines_name(ctx, owner):
    add(owner, "C1", regrease__meter="8990")
    add(owner).click("Edit").submit(name="C-2")
    assert due(ctx, "C-2")["regrease"]["serial"] == "Unknown ring of C-2"
    assert "Unknown model" not in owner.get("/settings").text + owner.get("/catalogue?q=unknown").text
    assert "not alike" in owner.get("/replacements/models/1").submit(price="100").problems
    form = owner.machine("C1").click("Install a bearing")
    assert "fill in its serial" in form.submit(serial="R-1", model="011.45.1250").problems
    owner.machine("C-2").click("Install a bearing").submit(serial="R-1", model="011.45.1250")
    edit = owner.bearing("Unknown ring of C1").click("Edit")
    assert "move this one's records" in edit.submit(serial="R-1").problems


def test_a_ring_of_unknown_model_has_no_siblings(ctx, owner):
    for name in "C-1", "C-2":
        add(owner, name)
        page = owner.machine(name).click("Enter old clearance readings")
        page.submit(
            head=HEADS[:3], cell=["2024-03-04", "5000", "0.4", "2025-03-04", "7000", "0.6"], unit="mm"
        )
    with ctx.read() as tx:
        assert tracks.present_cohorts(tx.session) == {}
    assert [it["increase_mm"] for it in answers.wear(ctx)] == pytest.approx([0.2, 0.2])


def test_the_workbook_carries_an_unknown_ring_and_work_without_a_date(ctx, owner, open_another):
    add(owner, maker="Genie", serial="0042", year="2011", regrease__meter="8980", ring__model="Part 7")
    add(owner, "C-2", inspection__meter="8000")
    assert_carried(ctx, copy := open_another())
    assert [due(copy, it) for it in ("C-1", "C-2")] == [due(ctx, it) for it in ("C-1", "C-2")]
    machine = register.list_machines(copy)[0][0]
    assert (machine.maker, machine.serial, machine.year) == ("Genie", "0042", 2011)


def test_the_grid_refuses_by_row_and_loses_nothing(ctx, owner):
    add(owner)
    good = "2024-03-04|5000|0,4|0.5"
    for rows, typed, said in [
        ([good, "soon||0.5|", "2025-03-04|||"], {}, "Row 2: “soon” is not a date"),
        ([good, "2025-03-04|4000|0.6|0.6"], {}, "Row 2: 4,000 h on 4 Mar 2025 is lower"),
        ([good, "2199-03-04||0.6|0.6"], {}, "Row 2: "),
        ([good], {"unit": ""}, "Unit is needed"),
        ([good], {"head": ["Date", "Hours", "Play (in)", "180"]}, "is in in, not mm"),
        ([good], {"head": ["Date", "Hours", "Fuel", "180"]}, "What is in the column “Fuel”?"),
        (["03/04/2024||0.4|0.4"], {}, "the day or the month first"),
        (["2024-03-04|0.4|0.4|"], {}, "look like clearances"),
        (["2024-03-04|1.200|0.4|"], {}, "could be 1.2 or 1200"),
    ]:
        page = grid(owner, *rows, **typed)
        assert said in page.problems
        assert "|".join(page.values().getlist("cell")).startswith("|".join(rows))
    assert due(ctx)["clearance"]["last_done"] is None


def test_the_grid_asks_about_a_slip_and_stores_each_test_once(ctx, owner):
    add(owner)
    rows = "25/03/2025|7,000|0.2|0.02", "04/03/2024|5000|0.016|0.016"
    page = grid(owner, *rows, unit="in")
    assert "Row 1, 25 Mar 2025: 0.200 in at 0° is far from" in page.problems
    page = page.submit(confirmed=page.soup.select_one("[name=confirmed]")["value"])
    assert "Saved 2 tests" in page.text
    assert "2 of the rows had been stored already" in grid(owner, *rows, unit="in").text
    (wear,) = answers.wear(ctx)
    assert wear["increase_mm"] == pytest.approx(0.184 * 25.4, abs=0.01)

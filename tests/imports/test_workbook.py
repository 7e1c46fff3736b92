"""The workbook carries a fleet into an empty Slewtrack."""

import random
from contextlib import suppress
from datetime import date
from io import BytesIO

import pytest
from python_calamine import CalamineWorkbook

from catalogue.rating import MakerData
from reports import workbook
from reports.tables import Table
from schemas.errors import Forbidden, Refused
from schemas.findings import FaultReport
from schemas.records import KINDS, Visit
from tests.support import duties, faults
from tests.support.pictures import sideways
from tests.support.yard import BALL, ROLLER, Yard
from tracker.core.photo_files import prepare
from tracker.imports.pipeline import import_files
from tracker.imports.withdrawal import withdraw_import
from tracker.imports.workbook import sheets
from tracker.imports.workbook.exporting import export_workbook
from tracker.queries.findings import list_findings
from tracker.queries.fleet import answers
from tracker.queries.history import view_record
from tracker.services.admin import audit, forecast_updates
from tracker.services.records import visits
from tracker.services.register import model_data


@pytest.fixture
def empty(open_another):
    return open_another()


def exported(ctx):
    export_workbook(ctx, file := BytesIO())
    return [("fleet.xlsx", file.getvalue())]


def cells_of(files):
    book = CalamineWorkbook.from_filelike(BytesIO(files[0][1]))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def edited(files, sheet, *, add=False, **values):
    """The sheet's last row is changed, or one is added."""
    book = cells_of(files)
    rows = book.setdefault(sheet, [[]])
    rows[0] += [name for name in values if name not in rows[0]]
    rows += [[]] * add
    rows[1:] = [row + [""] * (len(rows[0]) - len(row)) for row in rows[1:]]
    rows[-1] = [values.get(name, cell) for name, cell in zip(rows[0], rows[-1], strict=True)]
    workbook.write_workbook(file := BytesIO(), [Table(name, it[0], it[1:]) for name, it in book.items()])
    return [("fleet.xlsx", file.getvalue())]


def said(ctx, as_of=None):
    forecast_updates.catch_up(ctx)
    findings = [it | {"bearing_id": None} for it in list_findings(ctx, closed=True)]
    return answers.due(ctx, as_of, everything=True), answers.wear(ctx, as_of), findings


def assert_carried(ctx, empty):
    import_files(empty, files := exported(ctx))
    assert said(empty) == said(ctx)
    assert audit.check(empty).problems == []
    return files


def test_every_kind_of_record_has_a_sheet_of_its_own():
    assert tuple(sheets.RECORD_SHEETS.values()) == KINDS
    assert all({"id", "entered_at"} <= set(sheets.HEADERS[sheet]) for sheet in sheets.RECORD_SHEETS)


@pytest.mark.parametrize("kind", KINDS)
def test_no_field_of_a_kind_takes_a_column_that_every_record_has(kind):
    assert not set(sheets.columns_of(kind)) & set(sheets.HEADERS["readings"]) - {"old_meter"}


def test_the_demo_fleet_keeps_its_deadlines_wear_and_forecasts(open_demo, empty):
    ctx, _ = open_demo()
    assert_carried(ctx, empty)
    assert any(row["limit_date"] for row in answers.wear(empty))


def play(yard, chance, steps):
    """Every deed in turn on one of a few bearings, among readings and measurements."""
    meter, play_mm, records = 1000.1, 0.4, []
    levels = "bearing", "machine", "machine_type", "model"

    def open_finding():
        found = [it["key"] for it in list_findings(yard.ctx) if it["bearing_id"] == yard.bearing]
        return chance.choice(found or ["none"])

    deeds = [
        lambda: yard.log("regrease", "inspection", meter=meter),
        lambda: yard.log("bolt_check", loose_bolts=True),
        lambda: yard.log("regrease", meter=5),
        lambda: yard.measure({"fore": [0.016, 0.017], "date": 0.02}, method="radial", unit="in"),
        lambda: yard.correct(chance.choice(records), note="Read again"),
        lambda: yard.withdraw(chance.choice(records)),
        lambda: yard.set_limit(chance.choice(levels), increase=chance.choice([0.1, 3])),
        lambda: yard.set_life(chance.choice(levels), hours=chance.choice([500, 90_000])),
        lambda: yard.set_interval(chance.choice(["regrease", "Paint"]), chance.choice(levels), every_h=70),
        lambda: yard.verdict(chance.random() < 0.3),
        lambda: (yard.lay_up(), yard.later(9), chance.random() < 0.7 and yard.bring_back()),
        lambda: yard.state_hours(chance.choice([40, None])),
        lambda: yard.read(meter, old_meter=meter + 3),
        lambda: faults.report(yard),
        lambda: faults.decide(yard, open_finding(), chance.choice(["hazard", "monitor", "no_fault"])),
        lambda: faults.put_back(yard),
        lambda: duties.save(yard, duties.duty(chance.choice([300, 3000]))),
        lambda: yard.move(meter, meter, "Crawler", refurbished=chance.random() < 0.3, auto_lubricator=True),
    ]
    yard.add_machine(type="Crawler", site=yard.add_site(f"Site {chance.random()}", "Pacific/Auckland"))
    yard.fit(model=chance.choice([BALL, ROLLER]), meter=meter, prior_hours=chance.choice([0, 300]))
    for deed in chance.sample(deeds, steps):
        if not yard.view().fitted:  # The last ring came out, and was refused as a hazard or as refurbished.
            yard.fit(meter=meter)
        records.append(yard.measure([play_mm, play_mm * 0.9], meter=meter))
        yard.later(days := chance.randint(5, 40))
        meter, play_mm = meter + days * chance.uniform(1, 9), play_mm + chance.uniform(0, 0.1)
        with suppress(Refused):
            deed()


def test_a_random_history_keeps_its_deadlines_wear_and_findings(yard, empty, monkeypatch):
    monkeypatch.setattr(workbook, "ROWS_A_SHEET", 10)
    chance = random.Random(7)
    for _ in range(2):
        play(yard, chance, 18)
    yard.remove(spare=True)
    data = MakerData(source="Data sheet", height_mm=112.5, threaded_ring="both", module=12, teeth=118)
    model_data.save_data(yard.ctx, BALL, data)
    files = assert_carried(yard.ctx, empty)
    assert {"clearance (2)", "verdicts", "faults", "store", "maker's data"} <= set(cells_of(files))
    assert said(empty, date(2026, 6, 1)) == said(yard.ctx, date(2026, 6, 1))


def test_a_verdict_on_a_corrected_measurement_and_a_kept_alarm_still_hold(ring, empty):
    ring.set_limit(increase=1)
    ring.measure(0.4, meter=2000)
    ring.correct(ring.later(30).measure(1.6, meter=2200), note="Read again")
    ring.set_limit(increase=3)
    verdict = ring.verdict(end_of_life=False)
    assert "kept alarms" in cells_of(assert_carried(ring.ctx, empty))
    assert answers.wear(empty)[0]["state"] != "end_of_life"
    record = view_record(empty, verdict).current.record
    assert record.entered_by.endswith("@example.com (imported)")
    assert record.reason.endswith("fleet.xlsx, by Command line.")


def test_a_machine_that_was_returned_to_service_stays_in_service(ring, empty):
    key = faults.report(ring)
    faults.decide(ring, key, "hazard")
    faults.decide(ring, key, "repaired")
    faults.put_back(ring)
    assert {"hazards", "returns to service"} <= set(cells_of(assert_carried(ring.ctx, empty)))
    assert not answers.wear(empty)[0]["out_of_service"]


def test_a_decision_holds_without_the_photos_that_it_was_made_on(ring, empty):
    photo = prepare(sideways())
    visit = Visit(day=ring.today, details=[FaultReport(what="Cracked", photos=[photo.id])])
    visits.log_work(ring.ctx, ring.bearing, visit, photos=[photo])
    faults.decide(ring, str(visit.id), "no_fault")
    assert_carried(ring.ctx, empty)
    assert list_findings(empty) == []


@pytest.mark.parametrize("text", ["=1+1", "0012", "<r>&</r>", "a_x0041_\rb", f"{workbook.SEE_LONG_TEXT}1"])
def test_text_comes_back_as_it_was(ring, empty, text):
    visit = Visit(day=ring.today, note=text, details=[FaultReport(what=text)])
    visits.log_work(ring.ctx, ring.bearing, visit)
    import_files(empty, exported(ring.ctx))
    line = view_record(empty, str(visit.id)).current
    assert line.record.note == line.detail.what == text


def test_text_too_long_for_a_cell_comes_back_whole(ring, empty):
    found = {"result": "deficient", "note": "😀 " * 1000 + "😀" * 2000}
    answers_ = dict.fromkeys(["general", "noise", "seals", "gear", "structure"], found)
    signature = {"name": "The inspector", "role": "Technician", "at": ring.clock()}
    record_id = faults.record(ring, {"kind": "inspection", "answers": answers_, "signature": signature})
    assert workbook.LONG_TEXTS in cells_of(assert_carried(ring.ctx, empty))
    assert view_record(empty, record_id).current.detail == ring.record(record_id).current.detail


def test_importing_again_adds_nothing_there_or_where_it_came_from(ring, empty):
    files = exported(ring.ctx)
    assert import_files(empty, files, dry_run=True).added == import_files(empty, files).added > 0
    assert [import_files(ctx, files).added for ctx in (empty, ring.ctx)] == [0, 0]
    with pytest.raises(Refused, match="sheet work, row 2: This Slewtrack is not empty"):
        import_files(empty, edited(files, "work", meter=2001))


def test_rows_added_by_hand_are_imported_once(ring, empty):
    files = exported(ring.later(5).ctx)
    fitted = {"serial": "SB-2", "model": BALL, "machine": "CR-2", "site": "North yard", "wear_limit_mm": 1}
    files = edited(files, "bearings", add=True, installed=date(2025, 12, 1), **fitted)
    files = edited(files, "readings", add=True, machine="CR-1", date=ring.today, meter=2050)
    files = edited(files, "work", add=True, serial="SB-1", date=ring.today, task="regrease")
    files = edited(files, "clearance", add=True, serial="SB-2", date=ring.today, clearance_mm=0.4)
    assert [import_files(ring.ctx, files).added for _ in range(2)] == [4, 0]
    import_files(empty, files)
    assert said(empty) == said(ring.ctx)
    assert ring.deadline("regrease").last_done == ring.today


@pytest.mark.parametrize(
    ("sheet", "values", "fault"),
    [
        ("work", {"meter": "lots"}, "sheet work, row 2, column meter: “lots” is not a number"),
        ("work", {"meter": 5}, "column meter: .*reading of"),
        ("work", {"serial": "SB-9"}, "must name one bearing"),
        ("work", {"date": date(2025, 1, 1)}, "SB-1 was not in CR-1"),
        ("work", {"installation": 9}, "is not an installation of SB-1"),
        ("work", {"bolts": "[{"}, "is not JSON"),
        ("work", {"cost": 12}, "column cost .*did not write this column"),
        ("bearings", {"wear_limit_mm": 2}, "differs from the sheet “wear limits”"),
        ("bearings", {"model": ROLLER, "kind": ""}, "differs from the sheet “serials”"),
        ("sites", {"time_zone": "Moon"}, "is not a time zone"),
        ("My sums", {"add": True, "total": 3}, "did not write this sheet"),
    ],
)
def test_a_bad_edit_is_refused_and_nothing_is_stored(ring, empty, sheet, values, fault):
    with pytest.raises(Refused, match=fault):
        import_files(empty, edited(exported(ring.ctx), sheet, **values), skip_bad=True)
    assert audit.check(empty).machines == 0


def test_it_takes_every_site_to_export_and_an_administrator_to_import(ring, empty, clock):
    files, there = exported(ring.as_a("manager").ctx), Yard(empty, clock)
    with pytest.raises(Forbidden, match="every site"):
        exported(ring.as_a("manager", [ring.site]).ctx)
    for person in there.as_a("manager", qualified=True), there.as_a("admin", [there.site]):
        with pytest.raises(Forbidden, match="administrator of every site"):
            import_files(person.ctx, files)


def test_its_import_can_be_withdrawn_and_come_again(ring, empty):
    ring.set_limit("machine_type", increase=1)
    ring.measure(0.4)
    files = exported(ring.ctx)
    for _ in range(2):
        notes = withdraw_import(empty, import_files(empty, files).batch_id, "The wrong file")
        assert notes[1:] == ["Took back 1 bearing, 1 machine, 1 machine type, 1 model, 1 site."]
        assert answers.due(empty, everything=True) == []
    import_files(empty, files)
    assert answers.wear(empty) == answers.wear(ring.ctx)
    assert audit.check(empty).problems == []


def test_one_with_decisions_can_be_withdrawn_whole_and_they_hold_when_it_comes_again(ring, empty, clock):
    faults.decide(ring, faults.report(ring), "no_fault")
    files, there = exported(ring.ctx), Yard(empty, clock, "Elsewhere")
    batch_id = import_files(empty, files).batch_id
    with pytest.raises(Refused, match="on the server"):
        withdraw_import(there.as_a("admin").ctx, batch_id, "The wrong file")
    assert "1 machine" in withdraw_import(empty, batch_id, "The wrong file")[1]
    assert_carried(ring.ctx, empty)


def test_a_baseline_that_took_a_withdrawn_ones_place_stays_late(ring, empty):
    ring.set_limit(increase=3)
    baseline = ring.measure(1.0, meter=2000)
    ring.later(30).measure(2.7, meter=2200)
    ring.withdraw(baseline)
    files = assert_carried(ring.ctx, empty)
    assert answers.wear(empty)[0]["state"] == "no_baseline"
    assert not import_files(ring.ctx, files).added

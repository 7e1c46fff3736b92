from datetime import date

import pytest

from schemas.rows import ImportRefused
from tracker.imports.pipeline import import_files
from tracker.queries.fleet import answers
from tracker.services.admin import audit

BEARINGS = (
    "serial,model,machine,installed,meter_at_install,wear_limit_mm\nSB-7,011.45.1250,CR-7,2025-01-01,0,1"
)
WORK = "serial,date,task,meter\nSB-7,2025-02-01,regrease,150"
TWINS = """serial,maker,model,machine,site,installed
77,Maker A,011.45.1250,Crane,East,2025-01-01
77,Maker B,011.45.1250,Crane,West,2025-01-01"""


def greased(yard):
    return [
        (row["site"], row["last_done"])
        for row in yard.due()
        if row["task"] == "regrease" and row["last_done"]
    ]


def test_the_same_files_twice_add_nothing(fleet, sample_files):
    before = audit.check(fleet)
    tally = import_files(fleet, [(path.name, path.read_bytes()) for path in reversed(sample_files)])
    assert (tally.added, audit.check(fleet)) == (0, before)


def test_files_may_come_in_any_order(yard):
    tally = yard.import_csv(WORK, BEARINGS)
    assert (tally.bearings, tally.work, greased(yard)) == (1, 1, [("North yard", date(2025, 2, 1))])


def test_a_dry_run_counts_and_stores_nothing(yard):
    before = audit.check(yard.ctx)
    assert yard.import_csv(BEARINGS, WORK, dry_run=True).added == 2
    assert audit.check(yard.ctx) == before
    assert yard.import_csv(BEARINGS, WORK).added == 2


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("SB-8,2025-03-01,regrease,200", "row 3, column serial: No bearing SB-8"),
        ("SB-7,2025-03-01,regrase,200", "row 3, column task"),
        ("SB-7,2026-03-01,regrease,200", "row 3, column date: .* future"),
        ("SB-7,2024-03-01,regrease,", "row 3, column date: .* not in a machine"),
        ("SB-7,2025-03-01,regrease,20", "row 3: .* lower than the reading of 150 h on 1 Feb 2025"),
    ],
)
def test_one_bad_row_stores_nothing_and_is_named(yard, row, fault):
    before = audit.check(yard.ctx)
    with pytest.raises(ImportRefused, match=f"file2.csv, {fault}"):
        yard.import_csv(BEARINGS, f"{WORK}\n{row}")
    assert audit.check(yard.ctx) == before


def test_a_row_that_was_since_withdrawn_does_not_come_back(yard):
    yard.import_csv(readings := "machine,date,meter\nCR-1,2025-11-01,50")
    yard.withdraw(yard.machine_view().records.items[0].record.id)
    assert yard.import_csv(readings).added == 0


@pytest.mark.parametrize(("column", "cell"), [("maker", "Maker B"), ("site", "West")])
def test_a_shared_serial_is_refused_until_maker_or_site_tells_which(yard, column, cell):
    yard.import_csv(TWINS)
    with pytest.raises(ImportRefused, match="ambiguous"):
        yard.import_csv("serial,date,task\n77,2025-02-01,regrease")
    yard.import_csv(f"serial,date,task,{column}\n77,2025-02-01,regrease,{cell}")
    assert greased(yard) == [("West", date(2025, 2, 1))]


def test_a_shared_machine_name_is_refused_until_the_site_tells_which(yard):
    yard.import_csv(TWINS)
    with pytest.raises(ImportRefused, match="ambiguous"):
        yard.import_csv("machine,date,meter\nCrane,2025-02-01,5")
    assert yard.import_csv("machine,date,meter,site\nCrane,2025-02-01,5,East").readings == 1


def test_a_file_fills_gaps_in_the_register_but_overrules_nothing(ring):
    with pytest.raises(ImportRefused, match="Correct it there"):
        ring.import_csv("serial,model,machine,meter_at_install\nSB-1,011.45.1250,CR-1,1500")
    ring.import_csv("serial,model,machine,maker\nSB-1,011.45.1250,CR-1,Maker A")
    assert ring.view().bearing.maker == "Maker A"


def test_a_replacement_that_the_stored_readings_contradict_is_refused(ring):
    ring.on("2025-12-10").read(2060)
    ring.on("2025-12-20").read(2100)
    with pytest.raises(ImportRefused, match="row 2"):
        ring.import_csv("machine,date,meter,old_meter\nCR-1,2025-12-10,0,2060")


def test_a_surprising_clearance_is_stored_with_one_warning(yard):
    tally = yard.import_csv(BEARINGS, 'serial,date,clearance_mm\nSB-7,2025-01-01,"0,40"\nSB-7,2025-06-01,4.5')
    alarm, doubt = tally.warnings
    assert (alarm, doubt.split(":")[0]) == ("This puts SB-7 at end of life.", "file2.csv, row 3")
    assert [(row["increase_mm"], row["state"]) for row in answers.wear(yard.ctx)] == [(4.1, "end_of_life")]


def test_an_imported_limit_applies_to_the_method_measured(yard):
    rows = "serial,date,clearance_mm,method\nSB-7,2025-01-01,12,settling\nSB-7,2025-06-01,11.2,settling"
    yard.import_csv(BEARINGS, rows)
    assert [(row["method"], row["used"]) for row in answers.wear(yard.ctx)] == [("settling", 0.8)]

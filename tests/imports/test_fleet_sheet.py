"""Every machine and serial here is invented."""

from datetime import date

import pytest

from schemas.rows import ImportRefused
from tracker.queries.fleet import answers
from tracker.services.admin import audit

HEADER = "Unit,Site,Make,Model,S/N,Hours,Read on,Last greased,Last bolt check,Last annual\n"
JULY = HEADER + "007,North,Genie,S-60,0042,3410,2025-07-01,2025-06-30,2025-03-01,2024-06-01"


def tasks(yard):
    return {(it["machine"], it["task"]): it for it in yard.due()}


def test_next_months_sheet_adds_only_what_is_new(yard):
    yard.on("2025-07-02").import_csv(JULY)
    due = tasks(yard)
    assert [due["007", it]["status"] for it in ("regrease", "bolt_check", "inspection")] == [
        "due",
        "due",
        "overdue",
    ]
    assert yard.import_csv(JULY).added == 0

    # A spreadsheet has dropped the zeros, and the machine is out on hire.
    august = (
        HEADER
        + "7,North,Genie,S60,42,3472,2025-08-01,2025-07-31,2025-03-01,2025-07-15\nC-2,North,Genie,S60,9,,,,,"
    )
    tally = yard.on("2025-08-02").import_csv(august)
    assert (tally.bearings, tally.readings, tally.work) == (1, 1, 2)
    due = tasks(yard)
    assert {machine for machine, _ in due} == {"007", "C-2"}
    assert [due["007", it]["status"] for it in ("regrease", "bolt_check", "inspection")] == ["ok"] * 3
    # At 2 h a day it was greased at 3,470 h, and a ring of unknown kind has the rollers' 50 h.
    assert due["007", "regrease"]["due_meter"] == 3520

    moved = yard.import_csv(JULY.replace("North", "South"))
    assert (moved.added, "007 stays at North" in " ".join(moved.warnings)) == (0, True)
    with pytest.raises(ImportRefused, match="has the serial 0042, not 77"):
        yard.import_csv(JULY.replace("0042", "77"))
    assert audit.check(yard.ctx).problems == []


def test_an_unknown_ring_takes_records_and_keeps_them_once_it_is_named(yard):
    yard.on("2025-07-02").import_csv(JULY, "machine,date,clearance_mm\n007,2025-06-01,0.5")
    yard.import_csv("machine,kind\n007,ball")
    yard.import_csv("machine,serial\n007,SB-1")
    yard.import_csv("serial,model,machine\nSB-1,011.45.1250,007", JULY + "\n" + JULY.splitlines()[1].lower())
    due = tasks(yard)
    assert {it["serial"] for it in yard.due()} == {"SB-1"}
    assert (due["007", "regrease"]["last_done"], len(answers.wear(yard.ctx))) == (date(2025, 6, 30), 1)
    yard.import_csv("machine,site\nC-2,North")
    with pytest.raises(ImportRefused, match="SB-1 is registered already, but not in C-2"):
        yard.import_csv("machine,serial\nC-2,SB-1")
    assert audit.check(yard.ctx).problems == []


def test_hours_without_a_date_are_not_fresh_again_next_month(yard):
    sheet = "Unit,Hours,Last greased (h)\nC-1,3410,3400"
    yard.on("2025-07-02").import_csv(sheet)
    assert tasks(yard)["C-1", "regrease"]["due_meter"] == 3450
    assert yard.on("2025-08-02").import_csv(sheet).added == 0
    with pytest.raises(ImportRefused, match="last done at 3,900 h, but the meter shows 3,410 h"):
        yard.import_csv(sheet.replace("3400", "3900"))

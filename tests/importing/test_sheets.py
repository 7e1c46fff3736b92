from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from schemas.rows import BearingRow, ClearanceRow, ReadingRow, WorkRow
from tracker.importing.sheets import read_file


def only_row(text, order=None, encoding="utf-8"):
    sheet = read_file("f.csv", text.encode(encoding), order)
    assert sheet.problems == []
    ((_, row),) = sheet.rows
    return row


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("Serial,Model,Machine\n00417,M,CR", BearingRow),
        ("meter,date,machine\n5,2026-03-01,CR", ReadingRow),
        ("serial,date,task\nS,2026-03-01,regrease", WorkRow),
        ("serial,date,clearance_mm\nS,2026-03-01,0.4", ClearanceRow),
        ("serial,model,machine,date,task\nS,M,CR,2026-03-01,regrease", WorkRow),
        ("serial,model,machine,date,meter,0,180\nS,M,CR,2026-03-01,5,0.4,0.5", ClearanceRow),
    ],
)
def test_a_files_kind_is_told_from_its_columns(text, kind):
    assert type(only_row(text)) is kind


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("separator", ";\t")
def test_encodings_separators_and_decimal_commas_are_read(encoding, separator):
    row = only_row(
        "machine;date;meter\r\n\r\nKran Süd;2026-03-01;1234,5\r\n".replace(";", separator), None, encoding
    )
    assert (row.machine, row.meter) == ("Kran Süd", 1234.5)


def test_positions_may_carry_their_unit_and_an_empty_one_is_left_out_not_zero():
    row = only_row('serial,date,0°,90 deg,180,270 °\nS,2026-03-01,"1,65",1.7,,1.8')
    assert row.detail.points_mm() == {"0": 1.65, "90": 1.7, "270": 1.8}


@pytest.mark.parametrize(("order", "day"), [("dmy", date(2026, 4, 3)), ("mdy", date(2026, 3, 4))])
def test_the_order_of_day_and_month_is_the_users_to_give(order, day):
    assert only_row("machine,date,meter\nCR,3/4/2026,5", order).date == day


def test_a_column_that_is_not_used_is_reported():
    sheet = read_file("f.csv", b"machine,date,meter,old meter,Fuel\nCR,2026-03-01,5,,40")
    assert [note.message for note in sheet.notes] == ["Columns not used: Fuel."]


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        (b"", "empty"),
        (b"a,b\n1,2", "fit no kind"),
        (b"PK\x03\x04", "workbook"),
        (b"machine,date,meter\nS\xfcd,2026-03-01,5", "Line 2 is not UTF-8"),
        (b'machine,date,meter\n"CR,2026-03-01,5', "cannot be read as CSV"),
        (b"machine,date,meter,meter\nCR,2026-03-01,5,6", "twice"),
        (b"machine,date,meter\nCR,3/4/2026,5", "row 2, column date"),
        (b"machine,date,meter\n\nCR,2026-03-01,", "row 3, column meter: is needed"),
        (b"serial,date,clearance_mm\nS,2026-03-01,1,65", "row 2: The row has more cells"),
        (b"serial,date,clearance_mm,\nS,2026-03-01,1,65", "row 2: The row has more cells"),
        (b"serial,date,0,90\nS,2026-03-01,,", "no clearance reading"),
        (b"serial,date,0,90\nS,2026-03-01,0.4,n/a", "row 2, column 90"),
        (b"serial,date,0,unit\nS,2026-03-01,0.4,cm", "row 2, column unit"),
    ],
)
def test_a_fault_is_named_with_its_place(content, fault):
    (problem,) = read_file("f.csv", content).problems
    assert fault in str(problem)


@given(st.sampled_from([b"", b"machine,date,meter\n", b"serial,date,0\n"]), st.binary(max_size=60))
def test_random_bytes_give_neither_a_row_nor_a_crash(header, rest):
    sheet = read_file("f.csv", header + rest)
    assert sheet.rows == []

import io
import zipfile
from datetime import date
from pathlib import Path

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from schemas.errors import Refused
from schemas.layouts import Answers
from schemas.rows import Problem
from tracker.imports.parsing.cells.dates import read_date
from tracker.imports.parsing.file_analysis import questions_as_problems, understand, understand_file
from tracker.imports.parsing.files.tables import tables_of
from tracker.imports.parsing.row_reader import Remark, read

AS_SAVED = Path(__file__).parents[2] / "samples" / "as-saved"


def outcome(content, **answers):
    """The rows, and the problems as text."""
    try:
        tables = tables_of("f", content.encode() if isinstance(content, str) else content)
        items = [
            item
            for table, found in zip(tables, understand_file(tables, Answers(**answers)), strict=True)
            for item in questions_as_problems(table, found) or read(table, found.layout)
            if not isinstance(item, Remark)
        ]
    except Refused as error:
        return [], str(error)
    rows = [item[1] for item in items if not isinstance(item, Problem)]
    return rows, "\n".join(str(item) for item in items if isinstance(item, Problem))


def rows(content, **answers):
    found, faults = outcome(content, **answers)
    assert faults == ""
    return found


def workbook(fill, **options):
    saved = io.BytesIO()
    with xlsxwriter.Workbook(saved, options) as book:
        fill(book.add_worksheet())
    return saved.getvalue()


def ods(table):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<x><table:table table:name="A">{table}</table:table></x>')
    return saved.getvalue()


def ods_row(*cells, times=1):
    filled = "".join(
        f'<table:table-cell office:value-type="string"><text:p>{cell}</text:p></table:table-cell>'
        for cell in cells
    )
    margin = '<table:table-cell table:number-columns-repeated="1000"/>'
    return f'<table:table-row table:number-rows-repeated="{times}">{filled}{margin}</table:table-row>'


def test_the_files_as_people_save_them_give_their_values():
    def sample(name):
        return rows((AS_SAVED / name).read_bytes())

    first, _ = sample("register.csv")
    assert (first.serial, first.meter_at_install, first.wear_limit_mm) == ("00417", 1200, 1.016)
    assert [row.meter for row in sample("hours-german-excel.csv")] == [1310.5, 1475]
    assert [(row.date.month, row.meter) for row in sample("hours-wide.csv")] == [(3, 210), (5, 520.5)]
    assert [row.detail.task for row in sample("work-by-machine.txt")] == ["regrease", "bolt_check"]
    assert str(sample("rocking-test.xlsx")[1].detail).endswith("Starboard 0.029; Aft 0.047 in")


@pytest.mark.parametrize(
    ("header", "name", "encoding"),
    [
        ("Gerät;Datum;Betriebsstundenzähler", "Kran Süd", "cp1252"),
        ("Engin\tDate du relevé\tCompteur (h)", "Grue à tour", "utf-16-le"),
        ("Máquina|Fecha|Horómetro", "Grúa Peña", "cp1252"),
        ("Kraan;Datum;Draaiuren", "Jeřáb 2", "cp1250"),
        ("Asset ID,Reading date,SMU", "Кран 5", "cp1251"),
        ("设备编号,日期,运行小时", "起重机1", "gbk"),
        ("設備,日期,小時", "起重機1", "big5"),
        ("Unit #,Date,Hour meter", "クレーン1", "shift_jis"),
        ("Machine,Date,Hours", "Total 5", "utf-8-sig"),
    ],
)
def test_readings_are_read_in_each_language_and_encoding(header, name, encoding):
    separator = next(each for each in ";\t|," if each in header)
    text = f"Log\r\n\r\n{header}\r\n" + f"{name},31.01.2025,5 h\r\nTotal,,5\r\n".replace(",", separator)
    (row,) = rows((text + header).encode(encoding))
    assert (row.machine, row.date, row.meter) == (name, date(2025, 1, 31), 5)


@pytest.mark.parametrize(
    "cell",
    [
        *("14. März 2025", "14 de marzo de 2025", "Fri, 14th March '25", "2025年3月14日", "20250314"),
        *("2025-03-14T23:30:00-05:00", "3/14/25 1:05 PM", "45730.6", "14MAR2025", "14 mrt 2025"),
    ],
)
def test_a_date_is_read_in_any_usual_spelling(cell):
    assert read_date(cell, None) == date(2025, 3, 14)


@pytest.mark.parametrize(
    ("text", "points"),
    [
        ('serial,date,0.0,90°,180 deg\nS,2026-03-01,"1,65",n/a,1.8', {"0": 1.65, "180": 1.8}),
        ("serial,date,12 o'clock,3 o'clock\nS,2026-03-01,1,2", {"0": 1, "90": 2}),
        ("serial,date,Pos 1,Pos 2\nS,2026-03-01,1,2", {"pos 1": 1, "pos 2": 2}),
        ("S/N,Date,Play (in),\n,,Front,Rear\nS,2026-03-01,1,2", {"fore": 25.4, "aft": 50.8}),
        ("serial,date,0,90\n,,in,in\nS,2026-03-01,1,2", {"0": 25.4, "90": 50.8}),
        ("Serial: S\nAll readings in inches\ndate,left\n2026-03-01,1", {"port": 25.4}),
        ("serial,date,position,play\nS,2026-03-01,0,1\nS,2026-03-01,90,2", {"0": 1, "90": 2}),
    ],
)
def test_positions_are_read_however_they_are_laid_out(text, points):
    (row,) = rows(text)
    assert (row.serial, row.detail.points_mm()) == ("S", points)


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\nserial;date;job\n1001.0;2026-03-01;Greased & re-torqued bolts",
        "serial,date,Greased,Bolts checked,Inspected\n1001,2026-03-01,x,yes,no",
    ],
)
def test_one_row_may_hold_several_tasks(text):
    assert [(it.serial, it.detail.task) for it in rows(text)] == [
        ("1001", "regrease"),
        ("1001", "bolt_check"),
    ]


def test_one_cell_settles_the_order_of_dates_and_the_decimal_mark_for_the_whole_file():
    first, _ = rows("machine;date;meter\n'=A;03/04/2026;1.200\nA;04/13/2026;1310,5")
    assert (first.machine, first.date, first.meter) == ("=A", date(2026, 3, 4), 1200)


@pytest.mark.parametrize(
    ("text", "option", "answer"),
    [
        ("machine,date,meter\nCR,3/4/2026,5", "--date-order", {"date_order": "dmy"}),
        ('machine,date,meter\nCR,2026-03-01,"1,200"', "--decimal", {"decimal": "point"}),
        ("serial,date,0\nS,2026-03-01,0.031", "--unit", {"unit": "in"}),
        ("serial,date,0,Xq\nS,2026-03-01,1,2", "--column", {"columns": ["Xq=point:90"]}),
        ("serial,model,machine,Limit\nS,M,CR,2", "--column", {"columns": ["Limit=wear_limit"]}),
    ],
)
def test_what_a_file_leaves_open_is_asked(text, option, answer):
    assert option in outcome(text)[1]
    assert len(rows(text, **answer)) == 1


def test_a_remembered_layout_keeps_its_columns_but_not_the_order_of_dates():
    (table,) = tables_of("f", b"Thing,date,meter\nCR,3/4/2026,5")
    before = understand(table, Answers(columns=["Thing=machine"], date_order="dmy"))
    again = understand(table, Answers(), {before.signature: before.layout})
    assert [question.about for question in again.questions] == ["date_order"]


def test_a_workbooks_own_numbers_errors_and_1904_days_are_read():
    def fill(sheet):
        sheet.write_row("B2", ["machine", "date", "meter"])
        sheet.write_row("B3", [1001, 44268, 1.234])
        sheet.write_row("B4", [1001, 44269])
        sheet.write_formula("D4", "=1/0", None, "#DIV/0!")

    (row,), faults = outcome(workbook(fill, date_1904=True))
    assert (row.machine, row.date, row.meter) == ("1001", date(2025, 3, 14), 1.234)
    assert "row 4, column meter: is needed, and “#DIV/0!”" in faults


def test_the_empty_rows_that_fill_an_ods_sheet_count_against_no_limit():
    table = ods_row("machine", "date", "meter") + ods_row("CR", "2026-03-01", 5) + ods_row(times=10**6)
    assert [row.meter for row in rows(ods(table))] == [5]


FAULTS = {
    "empty": b"",
    "fit no kind": b"a,b\n1,2",
    "damaged": b"PK\x03\x04",
    "password": b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"),
    "8,000,000 cells": workbook(lambda sheet: (sheet.write("A1", 1), sheet.write("XFD1000000", 1))),
    "2,000,000 rows": ods(ods_row("x", times=10**9)),
    "cannot be read as CSV": b'machine,date,meter\n"CR,2026-03-01,5',
    "twice": b"machine,date,meter,meter\nCR,2026-03-01,5,6",
    "row 3, column meter: is needed": b"machine,date,meter\n\nCR,2026-03-01,N/A",
    "row 2, column date": b"machine,date,meter\nCR,0,5",
    "row 2: The row has more cells": b"serial,date,clearance_mm,\nS,2026-03-01,1,65",
    "no clearance reading": b"serial,date,0,90\nS,2026-03-01,,",
    "row 2, column unit": b"serial,date,0,unit\nS,2026-03-01,0.4,cm",
    "lost digits": b"serial,date,0\n1.23457E+11,2026-03-01,0.4",
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_named_with_its_place(fault):
    assert fault in outcome(FAULTS[fault])[1]


@given(st.sampled_from([b"", b"machine,date,meter\n", b"serial,date,0\n"]), st.binary(max_size=60))
def test_random_bytes_give_neither_a_row_nor_a_crash(header, rest):
    assert outcome(header + rest)[0] == []

"""Sheets that are not a header over plain rows. All the data is invented."""

import io
from datetime import date

import pytest
import xlsxwriter

from schemas.layouts import Answers
from schemas.records import Clearance
from schemas.rows import Problem
from tests.imports.parsing.test_sheets import ods, ods_row
from tracker.imports.bad_rows import bad_rows
from tracker.imports.file_rows import understood
from tracker.imports.parsing.file_analysis import questions_as_problems
from tracker.imports.parsing.row_reader import Remark, read


def items(content, **answers):
    content = content.replace(" / ", "\n").encode() if isinstance(content, str) else content
    for table, found in understood("f", content, Answers(**answers), {}, {}, date(2026, 11, 20)):
        for item in questions_as_problems(table, found) or read(table, found.layout):
            if not isinstance(item, Remark):
                yield item


def in_short(item):
    if isinstance(item, Problem):
        return str(item)
    row = item[1]
    if not hasattr(row, "detail"):
        return f"{row.site}:{row.machine}"
    points = row.detail.points_mm() if isinstance(row.detail, Clearance) else {}
    meter = "" if row.meter is None else f"{row.meter:g}h"
    said = row.serial or row.machine, str(row.date), meter, *(f"{at}={mm:g}" for at, mm in points.items())
    return " ".join(filter(None, said))


def told(content, **answers):
    return "; ".join(map(in_short, items(content, **answers)))


def tabs(sheets):
    saved = io.BytesIO()
    with xlsxwriter.Workbook(saved, {"in_memory": True}) as book:
        for name, text in sheets.items():
            sheet = book.add_worksheet(name)
            for at, line in enumerate(text.split(" / ")):
                sheet.write_row(at, 0, line.split(","))
    return saved.getvalue()


READ = {
    "serial,date,slew angle,aft / S,2026-01-10,0,0.4 / ,,90,0.5": "S 2026-01-10 0/aft=0.4 90/aft=0.5",
    "Crane: A / ,Test 1,Test 2 / Date,2025-01-10,2026-01-10 / Hours,0,900 / Front,0.4,0.6": (
        "A 2025-01-10 0h fore=0.4; A 2026-01-10 900h fore=0.6"
    ),
    "Crane:,A / Date:,2026-01-10 / Point,Jib forward,Jib port / Aft,.4,.5": (
        "A 2026-01-10 aft/fore=0.4 aft/port=0.5"
    ),
    "Crane:,A / Date:,2026-01-10 / Front,Rear / 0.4,0.5": "A 2026-01-10 fore=0.4 aft=0.5",
    "Crane:,A / Date:,2026-01-10 / Front,0.4 / Rear,0.5": "A 2026-01-10 fore=0.4 aft=0.5",
    "Unit,Serial,Model / Site: Quay / A,1,M / Site: Yard / B,2,M": "Quay:A; Yard:B",
    "Machine,Jan-26,Feb-26 / A,5,": "A 2026-01-31 5h",
    "Gerät;Okt 2026;Nov 2026;Dez 2026 / A;5;6;": "A 2026-10-31 5h; A 2026-11-20 6h",
    "Hours 2024 / Unit,Jan,Feb / A,5,6 / Total,5,6": "A 2024-01-31 5h; A 2024-02-29 6h",
    ",2025,2026 / Machine,Dec,Jan / A,5,6": "A 2025-12-31 5h; A 2026-01-31 6h",
    "Machine,2026-03,04/2026 / A,5,6": "A 2026-03-31 5h; A 2026-04-30 6h",
    "Machine,2026-03-01,2026-04-01 / A,5,6": "A 2026-03-01 5h; A 2026-04-01 6h",
    "Machine,Date,Hours,Note / May,2026-03-01,5,March": "May 2026-03-01 5h",
    "Kippspiel (mm) / Kran,2025-01-10,2026-01-10 / A,0.4,": "A 2025-01-10 reading=0.4",
    "Hour meters / Date,C-1,C-2 / 2026-03-01,5,6": "C-1 2026-03-01 5h; C-2 2026-03-01 6h",
    "Serial: S / Position,2025-01-10,2026-01-10 / Hours,0,900 / 0°,0.4,0.6 / 90°,0.5,0.7": (
        "S 2025-01-10 0h 0=0.4 90=0.5; S 2026-01-10 900h 0=0.6 90=0.7"
    ),
    "Serial,Point,2026-01-10 / S,Hours,900 / ,front,0.4 / ,rear,0.5 / T,front,0.6": (
        "S 2026-01-10 900h fore=0.4 aft=0.5; T 2026-01-10 fore=0.6"
    ),
    "Serial,S,T / Date,2026-01-10,2026-01-11 / Front,0.4,0.5": "S 2026-01-10 fore=0.4; T 2026-01-11 fore=0.5",
    "Serial:,S / Date:,2026-01-10 / Position,Play (in) / 0,0.02 / 90,0.04": "S 2026-01-10 0=0.508 90=1.016",
    "Serial: S / Date: 2025-01-10,Hours: 7 / Jib,Fore / ahead,0.4 / port,0.5 / Date: 2026-01-10 / Jib,Fore"
    " / ahead,0.6": "S 2025-01-10 7h fore/fore=0.4 fore/port=0.5; S 2026-01-10 fore/fore=0.6",
    "Machine: A / Date,Hours / 2026-03-01,5 /  / Machine: B / Date,Hours / 2026-03-01,6": (
        "A 2026-03-01 5h; B 2026-03-01 6h"
    ),
    "serial,date,direction,0,180 / S,2026-01-10,0,0.4,0.5 / ,,90,0.6,0.7": (
        "S 2026-01-10 0/0=0.4 0/90=0.6 180/0=0.5 180/90=0.7"
    ),
    "serial,date,point,Jib ahead,Jib to port / S,2026-01-10,fore,0.4,0.5 / S,2026-01-10,aft,0.6,0.7": (
        "S 2026-01-10 aft/fore=0.6 aft/port=0.7 fore/fore=0.4 fore/port=0.5"
    ),
    "serial,date,Jib 90° fore,Jib 90° aft / S,2026-01-10,0.4,0.5": "S 2026-01-10 aft/90=0.5 fore/90=0.4",
    "serial,date,boom,0 / S,2026-01-10,retracted,0.4": "S 2026-01-10 0=0.4",
    "Unit,Date,Task / A,2026-03-01,Grease / ,2026-03-02,Grease / 〃,ditto,Bolts": (
        "A 2026-03-01; A 2026-03-02; A 2026-03-02"
    ),
    "Site,Unit,Serial,Model / Quay,A,1,M / ,B,2,M": "Quay:A; Quay:B",
    "Site,Unit,Serial,Model / Quay,A,1,M / Quay,B,2,M / ,C,3,M": "Quay:A; Quay:B; :C",
    "Unit,Date,Task / A,2026-03-01,Grease / ,,Bolts": "A 2026-03-01; A 2026-03-01",
    "Unit,Date,Task / A,2026-03-01,Grease / Please hand this in at the office.": "A 2026-03-01",
    "Unit,Date,Task,Maintenance type / A,2026-03-01,Grease,Preventive": "A 2026-03-01",
    "Work order title,Asset,Completed on / Grease,A,2026-03-01": "A 2026-03-01",
    "Greasing record for crane K-1 (2026) / Date,Task / 2026-03-01,Grease": "K-1 2026-03-01",
}
REFUSED = {
    "Unit,Date,Front,Under counterweight / A,2026-03-01,0.9,2.3": "Is it a clearance?",
    "Unit,Date,Front,Load side / A,2026-03-01,0.9,2.3": "Is it a clearance?",
    "Unit,Date,Task / A,2026-03-01,Grease / ,,Bolts / ,2026-03-02,Inspect": "row 3, column Date: is needed",
    "Unit: A / Date,Task / 2026-03-01,Grease / ,Bolts": "row 4, column Date: is needed",
    "Unit,Date,Task / A,2026-03-01,Grease / A was greased again on 5 March": "row 3, column Date: is needed",
    "Greasing record for K1 and K2 / Date,Task / 2026-03-01,Grease": "no column for serial or machine",
    "Hours used per month / Machine,Jan-26,Feb-26 / A,100,120": "hours run in each month",
    "Machine,Task,Jan-26,Feb-26 / A,Grease,x,x": "marks under dates",
    "Machine,Jan,Feb,Mar / A,5,6,7": "no year",
    "Machine,Aug-05,Aug-12,Aug-19 / A,5,6,7": "no year",
    "Date,C-1,C-2 / 2026-03-01,5,6": "a column for each machine",
    "Rocking test / Unit,2025-01-10,2026-01-10 / A,0.4,0.5 / B,0.4,x": "row 4, column 2026-01-10",
    "Unit,Date,Task / A,2026-03-01,Grease / B,,Grease": "row 3, column Date: is needed",
    "Unit,Date,Hours / A,2026-03-01,5 / ,2026-03-02,": "row 3, column Hours: is needed",
    "Unit,Date,Hours / A,2026-03-01,5 /  / ,2026-03-02,6": "row 4, column Unit: is needed",
    "Unit,Date,Hours / A,2026-03-01,5 / A,2026-03-02,6 / ,2026-03-03,7": "row 4, column Unit: is needed",
    "Unit,2026-03-01 / A,5 / ,5": "row 3, column Unit: is needed",
    "Crane,2026-03-01,1150 / Rig,2026-03-02,1160": "no header",
    "A,2026-03-01,5 / Unit,Date,Hours / B,2026-03-01,6": "records above the header",
    "Machine: A / Date,Hours / 2026-03-01,5 / Machine: B / Hours,Date / 6,2026-03-01": "Another table",
}


@pytest.mark.parametrize("text", READ)
def test_a_sheet_is_read_whichever_way_round_it_is_kept(text):
    assert told(text) == READ[text]


@pytest.mark.parametrize("text", REFUSED)
def test_what_would_be_a_guess_is_refused_by_name(text):
    assert REFUSED[text] in told(text)


def test_a_sheet_with_no_header_loses_no_row_once_its_columns_are_named():
    answers = ["#1=machine", "#2=date", "#3=meter"]
    assert (
        told("A,2026-03-01,500 / B,2026-03-01,600", columns=answers) == "A 2026-03-01 500h; B 2026-03-01 600h"
    )


def test_figures_under_dates_are_clearances_when_the_user_says_so():
    assert told("Unit,2026-01-10 / A,0.4", columns=["2026-01-10=clearance"]) == "A 2026-01-10 reading=0.4"


def test_a_log_is_of_the_machine_above_it_or_on_its_tab_and_its_bad_rows_stay_so():
    log = "Date,Task / 2026-03-01,Grease"
    book = tabs({"One": f"Unit,A,Make,Acme / Model,X7,Serial,2345 / {log}", "B 2": log, "Sheet3": log})
    first, second, third = items(book)
    assert (in_short(first), in_short(second)) == ("A 2026-03-01", "B 2 2026-03-01")
    assert "sheet Sheet3" in str(third)
    assert told(bad_rows([("f", book)], [Problem(second[0], "Wrong")])) == "B 2 2026-03-01"


def test_a_bad_row_keeps_the_name_that_it_took_from_above():
    content = b"Unit,Date,Hours\nA,2026-03-01,5\n,2026-03-02,6"
    _, (place, _) = items(content)
    assert told(bad_rows([("f", content)], [Problem(place, "Wrong")], as_csv=True)) == "A 2026-03-02 6h"


def test_a_date_that_is_shown_as_a_month_is_that_months_end():
    saved = io.BytesIO()
    with xlsxwriter.Workbook(saved, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_column("A1", ["Machine", "A"])
        sheet.write("B1", date(2026, 8, 1), book.add_format({"num_format": "mmm-yy"}))
        sheet.write("B2", 5)
    assert told(saved.getvalue()) == "A 2026-08-31 5h"


def test_an_ods_sheets_durations_and_merged_cells_are_read():
    day = '<table:table-cell table:number-rows-spanned="2" '
    day += 'office:value-type="date" office:date-value="2026-03-01"/>'
    rest = (
        '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        '<table:table-cell office:value-type="time" office:time-value="PT{}H30M00S"/></table:table-row>'
    )
    rows = f"<table:table-row>{day}{rest.format('A', 1250)}"
    rows += f"<table:table-row><table:covered-table-cell/>{rest.format('B', '07')}"
    assert told(ods(ods_row("date", "machine", "meter") + rows)) == "A 2026-03-01 1250.5h; B 2026-03-01 7.5h"

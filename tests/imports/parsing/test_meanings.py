import io

import pytest
import xlsxwriter

from schemas.layouts import Answers
from tests.imports.parsing.test_sheets import ods, ods_row, outcome, rows, workbook
from tracker.imports.file_rows import understood
from tracker.imports.parsing.cells.choices import read_tasks
from tracker.imports.parsing.file_analysis import understand
from tracker.imports.parsing.files.tables import tables_of
from tracker.imports.parsing.row_reader import read
from tracker.web.forms.layout_form import answered


def log(header, *cells):
    """A work log with one more column, and a row for each of its cells, from the first of March."""
    lines = [f"C,2026-03-0{day},Grease,{cell}" for day, cell in enumerate(cells, 1)]
    return "\n".join([f"Unit,Date,Task,{header}", *lines])


@pytest.mark.parametrize(
    ("text", "days"),
    [
        (log("Status", "Completed", "Cancelled", "Open", "Not done"), [1]),
        (log("Status", "Completed", "Closed") + "\nC,,Grease,Planned", [1, 2]),
        (log("Status", "Closed - cancelled", "COMP"), [2]),
        (log("Auftragsstatus", "geplant", "erledigt", "nicht durchgeführt"), [2]),
        (log("Xq", "Anulowane", "Wykonane"), [2]),
        (log("状态", "未完成", "已完成", "已取消"), [2]),
        (log("Done?", "yes", "no", ""), [1]),
        (log("Utfört", "Nej", "Nej"), []),
        (log("Completed", "✓", "x"), [1]),
        (log("is_deleted", "0", "1"), [1]),
        (log("Result", "could not be done", "Not done - no grease", "Completed late"), [3]),
        (log("Condition", "New", "Good"), [1, 2]),
        (log("% complete", "100", "0"), [1]),
        (log("Qty", "1", ""), [1, 2]),
        (log("Progress", "100%", "0%", "50%"), [1]),
        (log("Status", "Done", "To do", "Da fare", "Em aberto", "Awaiting parts", "No access"), [1]),
        (log("Type", "Planned", "Unplanned"), [1, 2]),
        (log("Follow-up required", "no", "no"), [1, 2]),
        (log("Downtime", "1.5", "0.5"), [1, 2]),
        ("Unit,Task,Due date,Completed date\nC,Grease,2026-03-01,2026-03-02\nC,Grease,2026-04-01,", [2]),
        (
            "ASSETNUM,DESCRIPTION,STATUS,ACTFINISH,ACTLABHRS\nC,Grease,COMP,2026-03-02,0.5\nC,Grease,WAPPR,,0",
            [2],
        ),
        ("Equipment,Task,System status,Actual finish\nC,Grease,TECO CNF,2026-03-03\nC,Grease,REL,", [3]),
        ("Unit,Date,Hours,Status\nC,2026-03-01,100,approved\nC,2026-03-02,110,rejected", [1]),
        ("Unit,Date,Hours\nC,2026-03-01,3\nC,2026-03-04,17", [1, 4]),
        ("Unit,Date,Reading,UOM\nC,2026-03-01,100,hr\nC,2026-03-02,900,mi\nC,2026-03-03,5,idle", [1]),
        (log("Void", "", "x"), [1]),
        (log("Invoiced", "yes", "no"), [1, 2]),
        (log("Invoice status", "Open", "Closed"), [1, 2]),
        (log("Note", "new", "open gear looks fine"), [1, 2]),
        ("Unit,Date,Grease\nC,2026-03-01,x\nC,2026-03-02,✔️\nC,2026-03-03,✗", [2]),
        ("Unit,Date,Grease\nC,2026-03-01,x\nC,2026-03-02,", [1]),
        ("Unit,Date,Hours,Xq\nC,2026-03-01,100,hr\nC,2026-03-02,900,km", [1]),
        ("Unit,Date,Hours,Status\nC,2026-03-01,100,Active\nC,2026-03-02,110,Down", [1, 2]),
    ],
)
def test_only_rows_that_count_are_read(text, days):
    assert [row.date.day for row in rows(text)] == days


def test_what_an_open_job_measured_or_found_is_kept_without_its_work():
    text = "Unit,Date,Task,Play,Status,Result\nC,2026-03-01,Annual,2.1,Open,\nC,2026-03-02,Annual,,Open,Fail"
    assert [type(row.detail).__name__ for row in rows(text)] == ["Clearance", "FaultReport"]


@pytest.mark.parametrize("text", [log("Xq", "pass", "fail"), log("Defects found", "no", "yes")])
def test_a_failure_is_found_under_any_header(text):
    assert [(type(it.detail).__name__, it.date.day) for it in rows(text)][2:] == [("FaultReport", 2)]


@pytest.mark.parametrize(
    ("text", "answer", "count"),
    [
        (log("Status", "Completed", "Z9"), "status:-Z9", 1),
        (log("Status", "Completed", "Z9"), "status:Z9", 2),
        (log("Status", "Completed", ""), "status:-(empty)", 1),
        (log("Xq", "Completed", "Parked"), "status:-Parked", 1),
        (log("Completed on", "2026-03-01", ""), "status:-(empty)", 1),
        (log("Xq", "true", "false", "false"), "void", 2),
        (log("Note", "Cancelled: no grease"), "note", 1),
        ("Unit,Date,Hours\nC,2026-03-01,8\nC,2026-03-02,8", "meter", 2),
        (log("Xq", "no", "no"), "status", 0),
        ("Unit,Date,Hours,Xq\nC,2026-03-01,100,2.3", "point", 1),
        ("Unit,Date,Hours,Max play (thou)\nC,2026-03-01,100,80", "clearance", 1),
    ],
)
def test_a_doubt_is_asked_once_on_the_command_line_or_the_page(text, answer, count):
    (table,) = tables_of("f", text.encode())
    asked = understand(table, Answers())
    (question,) = asked.questions
    told = f"{asked.headers[question.column]}={answer}"
    assert answer in dict(question.choices)
    assert len(rows(text, columns=[told])) == count
    on_page = understand(table, Answers(), chosen=answered(asked.layout, question, answer))
    assert on_page.questions == []
    assert on_page.layout.columns == understand(table, Answers(columns=[told])).layout.columns
    assert understand(table, Answers(), {asked.signature: on_page.layout}).questions == []


def test_a_remembered_layout_does_not_hide_a_status_that_now_matters():
    (first,), (second,) = (tables_of("f", log("Xq", "Closed", it).encode()) for it in ("Closed", "Open"))
    before = understand(first, Answers())
    again = understand(second, Answers(), {before.signature: before.layout})
    assert again.layout.columns[3].meaning == "status"


@pytest.mark.parametrize(
    ("text", "meter"),
    [
        (log("Work hours", "0.5"), None),
        (log("Arbeitsstunden", "2"), None),
        (log("Service hours", "1200"), 1200),
        (log("Work hours,Hour meter", "1.5,1200"), 1200),
        (log("Hour meter", "8"), 8),
        (log("Hours", "1.5"), None),
        (log("Hours", "20"), 20),
        (log("Hours,Meter unit", "1390,mi"), None),
        ("Unit,Date,Start hours,End hours,Hours\nC,2026-03-01,1234,1240,6", 1240),
    ],
)
def test_only_the_hour_meter_is_taken_for_it(text, meter):
    assert [row.meter for row in rows(text)] == [meter]


def test_hours_that_were_left_out_as_labour_are_asked_about_once_they_pass_a_day():
    (first,), (second,) = (tables_of("f", log("Hours", it).encode()) for it in ("2", "150"))
    before = understand(first, Answers())
    (question,) = understand(second, Answers(), {before.signature: before.layout}).questions
    assert question.column == 3


@pytest.mark.parametrize("note", ["All readings in inches", "Readings in inches; limit 0.060"])
@pytest.mark.parametrize(
    "sheet",
    ["Clearance\nUnit,2026-03-01,2026-04-01\nC,.1,.2", "Unit: C\nDate,2026-03-01,2026-04-01\nFront,.1,.2"],
)
def test_a_note_under_a_reshaped_sheet_gives_its_unit(sheet, note):
    ((table, found),) = understood("f", f"{sheet}\n\n{note}".encode(), None, {}, {})
    assert found.questions == []
    lengths = [max(row.detail.points_mm().values()) for _, row in read(table, found.layout)]
    assert lengths == pytest.approx([2.54, 5.08])


def test_a_point_named_a_is_read_like_its_neighbour():
    (row,) = rows("Unit,Date,Point A,Point B\nC,2026-03-01,2.3,0.9")
    assert row.detail.points_mm() == {"a": 2.3, "b": 0.9}


def measured(*figures):
    return "serial,date,Over front\n" + "".join(f"S,2026-03-0{n},{it}\n" for n, it in enumerate(figures, 1))


def sheet_with(write):
    def fill(sheet):
        sheet.write_row("A1", ["serial", "date", "0", "90"])
        sheet.write_row("A2", ["S", "2026-03-01", 0.25])
        write(sheet)

    return workbook(fill)


@pytest.mark.parametrize(
    "content",
    [
        measured(".025", ".105"),
        measured("0.125", "0.18"),
        measured("0.03", "0.04", "0.35"),
        measured("0.62", ".025", "0.7"),
        measured("8", "25", "80"),
        measured("0.4") + "Note: all readings in cm",
        measured("1.4") + "Note: all readings in inches",
        "serial,date,0,note\nS,2026-03-01,0.2,dial reads inches",
        "serial,date,0,unit\nS,2026-03-01,0.02,in\nS,2026-03-02,0.2,",
        sheet_with(lambda sheet: sheet.write_comment("C1", "in inches")),
        sheet_with(lambda sheet: sheet.set_footer("&CAll readings in inches")),
    ],
    ids=range(11),
)
def test_a_unit_in_doubt_is_asked(content):
    assert "--unit" in outcome(content)[1]


@pytest.mark.parametrize(
    ("text", "mm"),
    [
        (measured("0.2") + "\nNote: all readings in inches", 5.08),
        (measured("0.2") + "Alle Werte in Zoll", 5.08),
        (measured("0.2") + "Units:,inches", 5.08),
        (measured("0.05") + "* mm", 0.05),
        (measured("0.2") + "Note: a 1250 mm ring with limit 0.06 in", 0.2),
        ("serial,date,front,Xq\nS,2026-03-01,0.2,inch", 5.08),
    ],
)
def test_a_unit_is_taken_from_wherever_it_is_stated(text, mm):
    assert rows(text)[0].detail.points_mm() == {"fore": pytest.approx(mm)}


def test_a_footer_may_state_the_method():
    assert rows(measured("0.4") + "Note: all readings are radial")[0].detail.method == "radial"


def test_a_number_format_states_a_unit():
    with xlsxwriter.Workbook(saved := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row("A1", ["serial", "date", "0"])
        sheet.write_row("A2", ["S", "2026-03-01", 0.25], book.add_format({"num_format": '0.000\\"'}))
    shown = '<table:table-cell office:value-type="float" office:value="0.25"><text:p>0,3 in</text:p>'
    row = ods_row("S", "2026-03-01", "?").replace(
        '<table:table-cell office:value-type="string"><text:p>?</text:p>', shown
    )
    for content in saved.getvalue(), ods(ods_row("serial", "date", "0") + row):
        assert rows(content)[0].detail.points_mm() == {"0": pytest.approx(6.35)}


@pytest.mark.parametrize("saved", ["", 0])
def test_a_formula_that_was_never_worked_out_is_no_empty_cell_and_no_zero(saved):
    content = sheet_with(lambda sheet: sheet.write_formula("D2", "=3.5-1.2", None, saved))
    assert "row 2, column 90 (“#FORMULA!”): is a formula" in outcome(content)[1]


@pytest.mark.parametrize(
    ("cell", "task"),
    [
        *(
            (it, "inspection")
            for it in ("Annual", "Thorough examination", "Jahresprüfung", "Przegląd roczny")
        ),
        *((it, "regrease") for it in ("lubed turntable", "Ingrassaggio ralla", "Smörjning")),
        ("Annual bolt torque check", "bolt_check"),
        ("Grease pinion", "Grease pinion"),
        ("Not greased", "Not greased"),
    ],
)
def test_the_trades_words_name_tasks(cell, task):
    assert read_tasks(cell) == (task,)


def test_a_task_of_the_users_own_keeps_its_name():
    (table,) = tables_of("f", b"serial,date,task\nS,2026-03-01,Annual")
    ((_, row),) = read(table, understand(table, Answers()).layout, own_tasks={"annual"})
    assert row.detail.task == "Annual"

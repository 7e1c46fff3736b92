"""Every machine and serial here is invented."""

import pytest

from reports.standing_words import sentence
from reports.words import due_at, when
from schemas.rows import ImportRefused
from schemas.tasks import Status
from tests.imports.parsing.test_shapes import items, tabs
from tests.imports.parsing.test_sheets import rows
from tracker.imports.pipeline import import_files
from tracker.queries.fleet import lists
from tracker.queries.fleet.overview import overview

LOG = "Date,Task / 2025-06-01,Grease"
TWO = "Unit,Make,Last annual\nC-1,Grove,\nC-2,Grove,2024-01-05"


@pytest.mark.parametrize(
    "header",
    [
        "Inventar-Nr.;Typ;Fabrik-Nr.;Betriebsstunden;Stand vom;Zuletzt abgeschmiert;Erstzulassung",
        "Maszyna;Model;Nr seryjny;Motogodziny;Data odczytu;Ostatnie smarowanie;Termin",
        "设备编号;型号;出厂编号;小时数;抄表日期;上次加注黄油;购置日期",
        "No. económico;Modelo;Serie;Horas actuales;Fecha;Última lubricación;Próxima revisión",
        "Unit;Model;VIN/Serial;Hours;As of;Last greased;Last oil change",
    ],
)
def test_a_fleet_sheet_is_read_with_no_needless_question(header):
    [row] = rows(f"{header}\nC-1;X 9;77;4.200;25.11.2025;20.11.2025;14.02.2025")
    assert (row.machine, row.machine_serial, row.serial, row.readings[0][1]) == ("C-1", "77", "", 4200)


@pytest.mark.parametrize(
    ("sheet", "days"),
    [
        ("Kippspiel in mm\nKran;10.01.2024;15.03.2025\nC-1;0,4;1,1", ["2024-01-10", "2025-03-15"]),
        ("Hour meters\nMonth,C-1,C-2\nAug 2025,10,40", ["2025-08-31"] * 2),
    ],
)
def test_dotted_days_may_run_across_and_months_down(sheet, days):
    assert [str(row.date) for _, row in items(sheet)] == days


def test_a_tab_names_its_machine_among_other_words_and_a_plan_is_skipped(yard):
    yard.on("2025-07-02").import_csv(TWO)
    tally = import_files(yard.ctx, [("a.xlsx", tabs({"Crane C-1": LOG, "Planning": LOG}))])
    assert (tally.work, "Planning: Skipped" in " ".join(tally.warnings)) == (1, True)
    with pytest.raises(ImportRefused, match="No machine C-9"):
        import_files(yard.ctx, [("b.xlsx", tabs({"C-2": LOG, "C-9": LOG}))])


def test_a_list_of_bearings_may_have_a_serial_like_a_date(yard):
    tally = yard.import_csv("serial,model,machine,installed\n2021-03-04,011.45.1250,C-1,2024-01-10")
    assert (tally.bearings, "looks like a date" in " ".join(tally.warnings)) == (1, True)


def test_a_late_job_comes_before_those_with_no_record(yard):
    yard.on("2025-07-02").import_csv(TWO)
    late, unrecorded = lists.work_list(yard.ctx, [Status.OVERDUE, Status.DUE]).items
    assert (late.machine.machine.name, late.lines[0].deadline.task) == ("C-2", "inspection")
    assert sentence(late.machine.standing.reasons[0]) == "Inspection is overdue."
    assert sentence(unrecorded.machine.standing.reasons[0]).endswith("has no record yet.")
    assert [it.machine.name for it in overview(yard.ctx).unsettled][:2] == ["C-2", "C-1"]


def test_a_meter_value_that_is_only_a_guess_is_not_shown_as_a_deadline(yard):
    yard.on("2025-07-02").import_csv("Unit,Hours,Last greased\nC-1,3780,2025-05-01")
    lines = lists.work_list(yard.ctx, [Status.DUE]).items[0].lines
    (regrease,) = (it.deadline for it in lines if it.deadline.task == "regrease")
    assert (when(regrease, yard.today), due_at(regrease)) == ("Possibly due now (estimated)", "1 Aug 2025")

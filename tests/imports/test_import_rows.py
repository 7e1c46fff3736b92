from datetime import date

import pytest

from schemas.errors import Forbidden, NotFound, Refused
from schemas.limits import Level, LimitSetting
from schemas.rows import ImportRefused
from tracker.imports.withdrawal import withdraw_import
from tracker.queries.fleet import answers
from tracker.services.admin import audit as checking
from tracker.services.register.settings import set_limit

REGISTER = (
    "serial,model,machine,installed,meter_at_install,wear_limit_mm\n00417,011.45.1250,CR-7,2025-01-01,0,1"
)
HOURS = "machine,date,meter\nCR-7,2025-02-01,100"
WORK = "serial,date,task,meter,note\n00417,2025-02-01,regrease,100,Two shots"
PLAY = "serial,date,clearance_mm,unit\n00417,2025-02-01,0.032,in"


def hours(*meters):
    return "machine,date,meter\n" + "\n".join(f"CR-7,2025-{n:02}-01,{it}" for n, it in enumerate(meters, 2))


@pytest.mark.parametrize(
    ("again", "added"),
    [
        ("serial,date,task\n00417,2025-02-01,regrease", 0),
        ("serial,date,task,note\n00417,2025-02-01,Regrease,TWO  shots", 0),
        ("serial,date,task,meter\n00417,2025-02-01,regrease,108", 1),
        ("serial,date,task,note\n00417,2025-02-01,regrease,Evening", 1),
        ("serial,date,clearance_mm\n00417,2025-02-01,0.81", 0),
        ("serial,date,clearance_mm\n00417,2025-02-01,0.85", 1),
        ("machine,date,meter\ncr-7,2025-02-01,100.0", 0),
    ],
)
def test_a_row_written_another_way_is_still_the_same_record(yard, again, added):
    yard.import_csv(REGISTER, HOURS, WORK, PLAY)
    assert yard.import_csv(again).added == added


def test_what_a_repeated_row_would_add_is_noted(yard):
    yard.import_csv(REGISTER, "serial,date,task\n00417,2025-02-01,regrease")
    assert "meter is not stored" in yard.import_csv(WORK).warnings[0]


def test_a_serial_without_its_zeros_matches_only_if_nothing_else_does(yard):
    yard.import_csv(REGISTER)
    assert "417 is taken to be 00417" in yard.import_csv(WORK.replace("00417", "417")).warnings[0]
    yard.fit("0417", day="2025-01-01")
    with pytest.raises(ImportRefused, match="00417 or 0417"):
        yard.import_csv(WORK.replace("00417", "417"))


def test_work_without_a_serial_goes_to_the_only_bearing_of_that_day(yard):
    yard.fit("OLD", day="2025-01-01")
    yard.remove(day="2025-06-01")
    yard.fit("NEW", day="2025-06-01")
    yard.import_csv("machine,date,task\nCR-1,2025-07-01,regrease")
    assert yard.deadline("regrease").last_done == date(2025, 7, 1)
    with pytest.raises(ImportRefused, match="had OLD and NEW"):
        yard.import_csv("machine,date,task\nCR-1,2025-06-01,regrease")


@pytest.mark.parametrize(
    ("meters", "bad"),
    [((100, 700, 300, 400), [3]), ((100, 20, 300), [3]), ((100, 200, 9000), [4]), ((100, 200, 5, 9), [4, 5])],
)
def test_skipping_leaves_out_the_slip_and_not_its_neighbours(yard, meters, bad):
    tally = yard.import_csv(REGISTER.replace(",0,", ",10,"), hours(*meters), skip_bad=True)
    assert ([it.place.row for it in tally.skipped], tally.readings) == (bad, len(meters) - len(bad))


def test_a_skipped_bearing_leaves_nothing_behind_and_takes_its_records(yard):
    register = f"{REGISTER}\nSB-8,011.45.1250,CR-8,2031-01-01,0,1"
    tally = yard.import_csv(register, f"{HOURS}\nCR-8,2025-02-01,5", skip_bad=True)
    assert (tally.added, len(tally.skipped), checking.check(yard.ctx).machines) == (2, 2, 2)


@pytest.mark.parametrize("model", ["011.45.1250", "111.28.1000"])
def test_a_withdrawn_import_can_come_again_as_it_was_or_mended(yard, model):
    first = yard.import_csv(REGISTER, HOURS, WORK, PLAY)
    assert withdraw_import(yard.ctx, first.batch_id, "Wrong file")[0] == "Withdrew 3 records."
    assert yard.due() == []
    assert yard.import_csv(REGISTER.replace("011.45.1250", model), HOURS, WORK, PLAY).added == 4
    assert [row["limit_mm"] for row in answers.wear(yard.ctx)] == [1]
    audit = checking.check(yard.ctx)
    assert (audit.bearings, audit.records, audit.problems) == (1, 9, [])
    with pytest.raises(Refused, match="already withdrawn"):
        withdraw_import(yard.ctx, first.batch_id, "Again")


def test_an_installation_that_other_records_rest_on_stays(yard):
    first = yard.import_csv(REGISTER)
    yard.import_csv(WORK)
    assert "00417 stays in CR-7" in withdraw_import(yard.ctx, first.batch_id, "Wrong file")[1]
    assert yard.due()


def test_withdrawing_a_swap_puts_the_old_bearing_back(ring):
    swap = "serial,model,machine,installed,removed\nSB-1,011.45.1250,CR-1,2025-11-30,2025-12-05"
    batch = ring.on("2025-12-10").import_csv(f"{swap}\nSB-2,011.45.1250,CR-1,2025-12-05,").batch_id
    assert ring.view().fitted is None
    withdraw_import(ring.ctx, batch, "Wrong crane")
    assert (ring.view().fitted.removed_on, checking.check(ring.ctx).problems) == (None, [])


def test_a_replaced_meter_that_later_readings_need_is_not_withdrawn(ring):
    batch = ring.on("2025-12-20").import_csv("machine,date,meter,old_meter\nCR-1,2025-12-10,0,2060").batch_id
    ring.read(40)
    before = checking.check(ring.ctx)
    with pytest.raises(Refused, match="CR-1 rest on a meter replacement"):
        withdraw_import(ring.ctx, batch, "Wrong file")
    assert checking.check(ring.ctx) == before


def test_only_a_manager_of_every_site_withdraws_the_imports_of_others(yard):
    batch = yard.import_csv(REGISTER).batch_id
    with pytest.raises(Forbidden):
        withdraw_import(yard.as_a("technician").ctx, batch, "No")
    with pytest.raises(NotFound):
        withdraw_import(yard.as_a("manager", [yard.site]).ctx, batch, "No")


def test_a_clearance_is_compared_with_those_before_the_ring_was_put_back(ring):
    ring.measure(0.9)
    ring.later(5).remove()
    ring.later(5).refit()
    (warning,) = ring.import_csv(f"serial,date,clearance_mm\nSB-1,{ring.today},0.09").warnings
    assert "far from the previous 0.90 mm" in warning


def test_a_figure_that_fits_the_rings_history_only_as_inches_needs_its_unit(yard):
    yard.import_csv(REGISTER, PLAY)
    with pytest.raises(ImportRefused, match="Are they inches"):
        yard.import_csv("serial,date,play\n00417,2025-03-01,0.12")
    assert yard.import_csv("serial,date,play (mm)\n00417,2025-03-01,0.12").added == 1


def test_figures_with_no_unit_are_judged_against_the_rings_limit(yard):
    yard.import_csv(REGISTER.removesuffix("1") + "2")
    sheet = "serial,date,play\n00417,2025-02-01,{}\n00417,2025-03-01,{}"
    for figures, doubt in ((0.11, 0.19), "Are they inches"), ((4, 11), "Are they thousandths"):
        with pytest.raises(ImportRefused, match=doubt):
            yard.import_csv(sheet.format(*figures))
    assert yard.import_csv(sheet.format(0.15, 0.25)).added == 2


@pytest.mark.parametrize("level", [Level.MACHINE, Level.MODEL])
def test_figures_with_no_unit_are_judged_against_a_limit_that_the_ring_inherits(ring, level):
    set_limit(ring.ctx, level, 1, None, LimitSetting(increase=2, source="Invented"))
    with pytest.raises(ImportRefused, match="limit of 2 mm"):
        ring.import_csv(f"serial,date,play\nSB-1,{ring.today},0.12")


def test_a_machines_own_serial_finds_its_ring_for_work_but_not_for_a_clearance(yard):
    yard.import_csv(REGISTER)
    assert yard.import_csv("Unit,S/N,Date,Task\nCR-7,999,2025-02-01,Grease").work == 1
    for header, cell in ("S/N,Date,Play", 0.4), ("Ring S/N,Date,Task", "Grease"):
        with pytest.raises(ImportRefused, match="999"):
            yard.import_csv(f"Unit,{header}\nCR-7,999,2025-03-01,{cell}")

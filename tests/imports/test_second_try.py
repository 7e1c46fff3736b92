"""Putting an import right: withdrawing it, and importing an edited file."""

from datetime import date

import pytest

from schemas.limits import LimitSetting
from schemas.records import Reading, Work
from schemas.rows import ImportRefused
from tracker.imports.pipeline import import_files
from tracker.imports.second_try.pairing import Line, edits
from tracker.imports.withdrawal import withdraw_import
from tracker.queries.changes import list_changes
from tracker.queries.fleet import answers
from tracker.services.admin import audit
from tracker.services.register import settings
from tracker.store import records
from tracker.store.tables import Record

REGISTER = "serial,model,kind,machine,site,installed,meter_at_install,wear_limit_mm\n"
RING = "R-1,Own 9,ball,C-1,Nroth yard,2025-01-01,0,1.5"
LOG = "machine,date,task\nC-1,2025-02-01,regrease\nC-1,2025-{},bolt_check"
GREASE = Work(task="regrease")


def load(yard, text, name="log.csv", **options):
    return import_files(yard.ctx, [(name, text.encode())], **options)


def withdraw(yard, tally):
    notes = withdraw_import(yard.ctx, tally.batch_id, "A slip")
    assert audit.check(yard.ctx).problems == []
    return notes


def bolts_checked(yard):
    rows = answers.due(yard.ctx, everything=True)
    return next(str(row["last_done"]) for row in rows if row["task"] == "bolt_check")


@pytest.fixture
def crane(yard):
    yard.registered = load(yard, REGISTER + RING, "register.csv")
    return yard


def test_a_withdrawn_register_leaves_nothing_in_the_way_of_the_mended_one(yard):
    first = yard.import_csv(REGISTER + RING, LOG.format("03-01"))
    assert withdraw(yard, first) == [
        "Withdrew 2 records.",
        "Took back 1 bearing, 1 machine, 1 model, 1 site.",
    ]
    assert "Machine C-1 removed" in [it.what for it in list_changes(yard.ctx).items]
    yard.import_csv(REGISTER + RING.replace("Nroth", "North").replace("ball", "roller"), LOG.format("03-02"))
    assert {row["site"] for row in answers.due(yard.ctx, everything=True)} == {"North yard"}
    assert (bolts_checked(yard), audit.check(yard.ctx).problems) == ("2025-03-02", [])


def test_a_removed_machine_does_not_pass_its_id_to_the_next(crane):
    withdraw(crane, crane.registered)
    crane.add_machine("C-2")
    logged = {it.what: it.subject_id for it in list_changes(crane.ctx).items}
    assert logged["Machine C-2 added"] > logged["Machine C-1 removed"]


def test_what_has_been_used_stays_and_says_why(crane):
    hours = load(crane, "machine,date,meter\nC-1,2025-02-01,100")
    assert withdraw(crane, crane.registered) == [
        "Took back 1 bearing, 1 model.",
        "Kept 1 machine (C-1): other records rest on it.",
        "Kept 1 site (Nroth yard): a machine uses it.",
        "Withdraw this import again once what was kept is no longer used.",
    ]
    withdraw(crane, hours)
    assert withdraw(crane, crane.registered) == ["Took back 1 machine, 1 site."]


def test_rows_that_a_later_import_repeated_go_only_with_that_one(crane):
    older = load(crane, LOG.format("03-01") + "\nC-1,2025-04-01,regrease")
    later = load(crane, LOG.format("03-01") + "\nC-1,2025-05-01,inspection", "may.csv")
    assert withdraw(crane, older) == [
        "Withdrew 1 record.",
        f"Kept 2 rows that import {later.batch_id} has too.",
    ]
    assert bolts_checked(crane) == "2025-03-01"
    assert withdraw(crane, later) == ["Withdrew 3 records."]
    both = load(crane, f"{REGISTER}{RING}\n{RING.replace('-1,', '-2,')}", "register.csv")
    withdraw(crane, crane.registered)
    tests = load(crane, "serial,date,clearance_mm\nR-1,2025-01-02,0.4\nR-2,2025-01-02,0.4")
    assert [row["limit_mm"] for row in answers.wear(crane.ctx)] == [1.5, 1.5]
    withdraw(crane, tests)
    assert withdraw(crane, both) == ["Took back 2 bearings, 2 machines, 1 model, 1 site."]


def test_the_first_file_again_brings_its_limit_back_unless_one_was_set_by_hand(ring):
    ring.measure(0.4)
    row = "serial,model,machine,wear_limit_mm\nSB-1,011.45.1250,CR-1,"
    assert [load(ring, row + limit).added for limit in ("1.5", "3", "1.5", "1.5")] == [1, 1, 1, 0]
    assert answers.wear(ring.ctx)[0]["limit_mm"] == 1.5
    settings.set_limit(ring.ctx, *ring.target("bearing"), None, LimitSetting(increase=1, source="Manual"))
    assert "set by hand" in load(ring, row + "3").warnings[0]
    assert answers.wear(ring.ctx)[0]["limit_mm"] == 1


def test_an_update_corrects_can_be_reverted_and_can_be_withdrawn(crane):
    load(crane, LOG.format("11-20"))
    tally = load(crane, LOG.format("01-20"), update=True)
    assert (tally.added, tally.corrected, bolts_checked(crane)) == (0, 1, "2025-01-20")
    assert load(crane, LOG.format("01-20"), update=True).changed == 0
    back = load(crane, LOG.format("11-20"), update=True)
    assert bolts_checked(crane) == "2025-11-20"
    assert (withdraw(crane, back), bolts_checked(crane)) == (["Undid 1 correction."], "2025-01-20")


def test_without_update_the_user_is_told_and_can_still_update(crane):
    load(crane, LOG.format("11-20"))
    assert "--update" in load(crane, LOG.format("01-20")).warnings[-1]
    assert bolts_checked(crane) == "2025-11-20"
    assert (load(crane, LOG.format("01-20"), update=True).corrected, bolts_checked(crane)) == (
        1,
        "2025-01-20",
    )


def test_an_update_withdraws_nothing_and_a_file_that_shares_no_row_is_new(crane):
    load(crane, LOG.format("11-20"))
    assert "still stand" in load(crane, LOG.rpartition("\n")[0], update=True).warnings[0]
    tally = load(crane, "machine,date,task\nC-1,2025-01-20,bolt_check", update=True)
    assert (tally.added, tally.corrected, bolts_checked(crane)) == (1, 0, "2025-11-20")


def test_an_edited_meter_is_not_held_against_its_own_old_value(crane):
    hours = "machine,date,meter\nC-1,2025-02-01,100\nC-1,2025-06-01,{}"
    load(crane, hours.format(2000))
    with pytest.raises(ImportRefused, match="--update"):
        load(crane, hours.format(200))
    assert load(crane, hours.format(200), update=True).corrected == 1


def test_an_update_keeps_the_alarm_until_its_import_is_withdrawn_on_the_server(crane):
    tests, manager = "serial,date,clearance_mm\nR-1,2025-01-02,0.4\nR-1,2025-11-01,", crane.as_a("manager")
    worn = load(manager, tests + "2.5")
    mended = load(manager.later(1), tests + "0.5", "log.csv", update=True)
    assert "The end of life stays" in mended.warnings[0]
    assert "This lifts the end of life" in withdraw(crane, worn)[-1]
    assert answers.wear(crane.ctx)[0]["state"] == "ok"


def line(day, meter=None, after="a", detail=GREASE, subject=1, **more):
    return Line(subject, date(2025, 1, day), detail, meter, after, **more)


@pytest.mark.parametrize(
    ("old", "new", "is_edit"),
    [
        (line(5), line(9), True),
        (line(5, 100), line(5, 110, "z"), True),
        (line(9), line(5, after="z"), True),
        (line(5, 100), line(9, 100, "z"), True),
        (line(5), line(5, detail=Work(task="bolt_check")), True),
        (line(5, after=""), line(9, after="z"), False),
        (line(5, 100), line(9, 130), False),
        (line(5, 100, "", Reading()), line(9, 100, "z", Reading()), False),
        (line(5), line(9, is_latest=True), False),
        (line(9), line(5, is_latest=True), True),
        (line(5), line(5, subject=2), False),
    ],
)
def test_an_edit_is_told_from_a_log_that_has_moved_on(old, new, is_edit):
    assert edits([old], [new]) == ({0: 0} if is_edit else {})


def works(yard):
    with yard.ctx.read() as tx:
        return sorted(str(it.day)[5:] for it in records.live(tx.session, Record.kind == "work"))


def test_an_update_after_plain_imports_of_the_edit_leaves_one_record(crane):
    for day in "11-20", "10-20", "01-20":
        load(crane, LOG.format(day))
    update = load(crane, LOG.format("01-20"), update=True)
    assert works(crane) == ["01-20", "02-01"]
    assert load(crane, LOG.format("01-20"), update=True).changed == 0
    withdraw(crane, update)
    assert works(crane) == ["01-20", "02-01", "10-20", "11-20"]


@pytest.mark.parametrize(
    ("head", "row", "mended"),
    [
        (REGISTER, RING, RING.replace("C-1", "C-7")),
        (REGISTER, RING, RING.replace("2025-01-01,0", "2024-01-01,5")),
        ("machine,machine_serial,last_regrease\n", "C-1,A77,2025-02-01", "C-7,A77,2025-02-01"),
    ],
)
def test_an_update_corrects_a_machines_name_or_an_installation(yard, head, row, mended):
    load(yard, head + row)
    before = answers.due(yard.ctx, everything=True)
    assert load(yard, head + mended, dry_run=True, skip_bad=True).edited == 1
    with pytest.raises(ImportRefused, match="--update"):
        load(yard, head + mended)
    update = load(yard, head + mended, update=True)
    after = answers.due(yard.ctx, everything=True)
    assert (update.added, update.corrected, len(after)) == (0, 1, len(before))
    assert after != before
    assert load(yard, head + mended, update=True).changed == 0
    withdraw(yard, update)
    assert answers.due(yard.ctx, everything=True) == before

"""Checking all the rows against one look at the database, with no lock held."""

from collections.abc import Iterable
from dataclasses import replace

from schemas.rows import ImportRefused, Place, Problem, in_file_order
from tracker.core.transaction import Transaction
from tracker.imports import deduplication
from tracker.imports.file_rows import Rows
from tracker.imports.fleet.records import records_of
from tracker.imports.plan import ImportPlan, Progress
from tracker.imports.record_rows import place_records
from tracker.imports.register import Names, Register
from tracker.imports.register_rows import add_register
from tracker.imports.second_try.edited_register import correct_register, last_machines
from tracker.imports.second_try.edited_rows import find_edits, with_remedy
from tracker.imports.second_try.repeated_rows import note_register
from tracker.imports.slips.serials import without_machine_serials

MANY_ROWS = 2000
SPARE_IDS = 1000
"""How many bearings, say, others can register during a long import without making it start again."""


def _rows_of(problems: Iterable[Problem]) -> set[Place]:
    return {problem.place._replace(column="") for problem in problems}


def plan_for(
    tx: Transaction, rows: Rows, time_zone: str, progress: Progress, *, skip_bad: bool, update: bool = False
) -> ImportPlan:
    # What is wrong with a whole table is no row's fault, and cannot be skipped.
    if rows.refused:
        raise ImportRefused(rows.problems)
    names = Names()
    for each in rows.bearings, rows.records:
        names.machines.update(row.machine for _, row in each)
        names.serials.update(row.serial for _, row in each)
    last = last_machines(tx, rows.bearings)
    names.machines.update(name for each in last.values() for name in each.values())
    spare_ids = SPARE_IDS if len(rows.bearings) + len(rows.records) > MANY_ROWS else 0
    bearings, faults = rows.bearings, list(rows.problems)
    while True:
        # A copy, because the plan's new sites are put among the transaction's.
        plan = ImportPlan(
            Register(replace(tx), names, spare_ids), time_zone, bare_tables=rows.bare_tables, update=update
        )
        uncorrected = correct_register(plan, rows.bearings, bearings, last)
        add_register(plan, bearings, progress)
        plan.problems = [with_remedy(it, uncorrected) for it in plan.problems]
        # Records of a bearing whose row failed would only bury that fault under their own.
        if not plan.problems and (skip_bad or not rows.register_is_faulty):
            note_register(plan, bearings)
            records = without_machine_serials(plan, rows.records, rows.loose_serials)
            place_records(plan, [*records_of(plan, bearings), *records])
            edited = find_edits(plan, [place for place, _ in bearings])
            deduplication.check_against_stored(
                tx.session, plan, list(dict.fromkeys([*plan.records, *sorted(plan.machines)])), progress
            )
            plan.problems = [with_remedy(it, edited) for it in plan.problems]
        if not skip_bad and (faults or plan.problems):
            raise ImportRefused(faults + plan.problems)
        bad = _rows_of(plan.problems) & {place for place, _ in bearings} if plan.problems else set()
        if not bad:
            break
        # A bad row of the register may have been half applied, so the plan is made again without it.
        faults += [each for each in plan.problems if each.place._replace(column="") in bad]
        bearings = [(place, row) for place, row in bearings if place not in bad]
    deduplication.count(plan)
    plan.tally.warnings[:0] = rows.notes
    plan.tally.skipped, plan.tally.unused_columns = in_file_order(faults + plan.problems), rows.unused_columns
    return plan

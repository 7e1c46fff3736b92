"""The work on an upload: finding how it reads and what it would add, and then adding just that."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

from schemas.errors import Refused
from schemas.layouts import Layout, Question
from schemas.repeated_problems import RepeatedProblem, gathered
from schemas.rows import ImportCounts, ImportRefused, Place, Problem
from schemas.uploads import NOT_USED, Choices, Sheet, Stage, UploadOutcome
from tracker.core.context import Context
from tracker.imports.bad_rows import bad_rows
from tracker.imports.file_rows import earliest_today, remembered_layouts, understood
from tracker.imports.parsing.files.own_workbook import is_own_workbook
from tracker.imports.parsing.files.tables import tables_of
from tracker.imports.pipeline import import_files
from tracker.imports.plan import Progress
from tracker.queries.paging import PAGE_SIZE
from tracker.store.db.database import in_chunks

Files = Sequence[tuple[str, bytes]]
_TOP_ROWS, _SKIPPED_SHOWN, _WARNINGS_SHOWN, _LONGEST_CELL = 12, 20, 200, 200


@dataclass(frozen=True)
class Attempt:
    stage: Stage
    outcome: UploadOutcome
    problems: Sequence[Problem] = ()
    bad_rows: bytes = b""

    def pages_of_problems(self) -> Iterator[bytes]:
        return (json.dumps(page).encode() for page in in_chunks(self.problems, PAGE_SIZE))


def _for_the_page(question: Question, content: bytes) -> Question:
    if question.about == "kind":
        # Naming the kind alone would not settle it: the columns have to be named.
        return question._replace(choices=())
    if question.about == "encoding" and (odd := re.search(rb"[\x80-\xff][^\r\n]{0,40}", content)):
        sample = re.split(rb"[\r\n,;\t]", content[max(0, odd.start() - 20) : odd.start()])[-1] + odd[0]
        shown = ((name, f"{words}: “{sample.decode(name, 'ignore')}”") for name, words in question.choices)
        return question._replace(choices=tuple(shown))
    return question._replace(choices=tuple((value or NOT_USED, words) for value, words in question.choices))


def _sheets(
    ctx: Context, files: Files, choices: Choices, progress: Progress
) -> tuple[list[Sheet], list[Problem]]:
    sheets, unreadable, remembered = [], [], remembered_layouts(ctx)
    today = earliest_today(ctx)
    for done, (name, content) in enumerate(files):
        if is_own_workbook(content):
            continue  # Its columns are fixed, so there is nothing to choose.
        progress(f"Working out the columns of {name}", done, len(files))
        try:
            for table, found in understood(name, content, None, choices.layouts, remembered, today):
                rows = table.cells([*islice(table.head, _TOP_ROWS), *(row for row, _ in found.preview)])
                sheet = Sheet(
                    key=table.key,
                    file=name,
                    name=table.sheet,
                    understood=replace(
                        found,
                        skipped=found.skipped[:_SKIPPED_SHOWN],
                        questions=[_for_the_page(each, content) for each in found.questions],
                    ),
                    cells={row: [cell[:_LONGEST_CELL] for cell in cells] for row, cells in rows.items()},
                    origins={row: table.place(row).row for row in rows if row in table.origins},
                    skipped_rows=len(found.skipped),
                )
                sheets.append(sheet)
        except Refused as error:
            unreadable.append(Problem(Place(name), str(error)))
    return sheets, unreadable


def _as_shown(sheets: list[Sheet]) -> dict[str, Layout]:
    """Return the layouts that the user saw, so that one remembered since then cannot change the import."""
    return {sheet.key: sheet.understood.layout for sheet in sheets}


def _quoting(files: Files, layouts: dict[str, Layout], problems: list[Problem]) -> list[Problem]:
    """Quote the whole row in each problem that names no cell, such as a clash with another record."""
    wanted: dict[str, dict[str, set[int]]] = defaultdict(lambda: defaultdict(set))
    for place, _, cell in problems:
        if place.row and not cell:
            wanted[place.file][place.sheet].add(place.row)
    rows = {
        (name, table.sheet, number): " | ".join(filter(None, cells))[:_LONGEST_CELL]
        for name, content in files
        if name in wanted
        for table in tables_of(name, content, layouts[name].encoding if name in layouts else None)
        for number, cells in table.cells(wanted[name][table.sheet]).items()
    }
    return [
        Problem(place, message, cell or rows.get((place.file, place.sheet, place.row), ""))
        for place, message, cell in problems
    ]


def _found(
    stage: Stage, files: Files, sheets: list[Sheet], tally: ImportCounts | None, problems: list[Problem]
) -> Attempt:
    lines = gathered(problems)
    problems = _quoting(files, _as_shown(sheets), problems)
    # What concerns one sheet is shown with that sheet.
    shown = tuple(note for sheet in sheets for note in sheet.understood.notes)
    warnings = [each for each in tally.warnings if not each.endswith(shown)] if tally else []
    outcome = UploadOutcome(
        sheets=sheets,
        tally=tally and replace(tally, skipped=[], warnings=warnings[:_WARNINGS_SHOWN]),
        warnings=len(warnings),
        problems=len(problems),
        repeated=[it for it in lines if isinstance(it, RepeatedProblem)][:PAGE_SIZE],
        single=[it for it in lines if isinstance(it, Problem)][:PAGE_SIZE],
        bad_rows=len({(place.file, place.sheet, place.row) for place, *_ in problems if place.row}),
    )
    return Attempt(
        stage, outcome, problems, bad_rows(files, problems, _as_shown(sheets)) if outcome.bad_rows else b""
    )


def check(ctx: Context, files: Files, choices: Choices, progress: Progress) -> Attempt:
    sheets, unreadable = _sheets(ctx, files, choices, progress)
    found = partial(_found, Stage.CHECKED, files, sheets)
    if unreadable or any(sheet.understood.questions for sheet in sheets):
        return found(None, unreadable)
    try:
        tally = import_files(
            ctx,
            files,
            dry_run=True,
            skip_bad=True,
            update=choices.update,
            time_zone=choices.time_zone,
            layouts=_as_shown(sheets),
            progress=progress,
        )
    except ImportRefused as error:
        return found(None, error.problems)
    return found(tally, tally.skipped)


def store(ctx: Context, files: Files, choices: Choices, shown: UploadOutcome, progress: Progress) -> Attempt:
    try:
        tally = import_files(
            ctx,
            files,
            skip_bad=bool(shown.problems),
            update=choices.update,
            time_zone=choices.time_zone,
            layouts=_as_shown(shown.sheets),
            progress=progress,
        )
    except ImportRefused:
        again = check(ctx, files, choices, progress)
        fault = "Nothing was imported, because the records have changed since the check. Here is a new one."
        return replace(again, outcome=again.outcome.model_copy(update={"fault": fault}))
    return _found(Stage.IMPORTED, files, shown.sheets, tally, tally.skipped)

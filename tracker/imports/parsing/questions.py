"""What a layout leaves open, or gets wrong. Nothing is guessed: the user is asked."""

from collections.abc import Container, Iterator
from contextlib import suppress

from schemas.layouts import DETAILED, ENCODINGS, MEANINGS, Kind, Layout, Question
from schemas.positions import read_position
from tracker.imports.parsing.cells.dates import is_day
from tracker.imports.parsing.columns import is_numeric, missing
from tracker.imports.parsing.header_rows import Header
from tracker.imports.parsing.table_scan import Survey

_MAY_REPEAT = "result", "status", "void", "faulty"


def about_column(header: Header, kind: Kind, at: int, text: str, example: str = "MEANING") -> Question:
    name = header.option_name(at)
    remedy = f'Use --column "{name}={example}", or --column "{name}=" to leave it out.'
    return Question("column", text, (("", "Not used"), *MEANINGS[kind].items()), remedy, column=at)


def faults_of(header: Header, layout: Layout, kind: Kind) -> Iterator[Question]:
    """Yield the faults of a layout that keep its rows from being read at all."""
    meanings = {column.meaning for column in layout.columns} | set(layout.stated)
    if lacking := missing(kind, meanings):
        found = ", ".join(filter(None, header.texts))[:200]
        wanted = " and none for ".join(
            " or ".join(it for it in group if it not in DETAILED) for group in lacking
        )
        text = f"Its columns ({found}) fit no kind of file. As {kind}, it has no column for {wanted}."
        text = text if found else "It has no header row. Add one, or say what each column holds."
        example = "HEADER" if found else "#1"
        skip = f', or --skip-sheet "{header.table.sheet}"' if header.table.sheet else ""
        remedy = f'Name the column with --column "{example}={lacking[0][0]}"{skip}.'
        yield Question("kind", text, tuple((each, each.capitalize()) for each in Kind), remedy)
    seen: dict[object, int] = {}
    for at, column in enumerate(layout.columns):
        name, meaning = header.name(at), column.meaning
        key = meaning, column.detail, column.method
        if meaning and meaning not in MEANINGS[kind]:
            yield about_column(header, kind, at, f"A table of {kind} has no {meaning}. What is “{name}”?")
        elif meaning and meaning not in _MAY_REPEAT and seen.setdefault(key, at) != at:
            text = (
                f"The same column is there twice, as “{header.name(seen[key])}” and “{name}”. Which is meant?"
            )
            yield about_column(header, kind, at, text)
        elif meaning == "meter_on" and not is_day(column.detail):
            yield about_column(header, kind, at, f"Which day is “{name}”?", "meter_on:2026-03-31")
        elif meaning == "point" and not _is_position(column.detail):
            yield about_column(header, kind, at, f"Which position is “{name}”?", "point:90")
        elif meaning in ("date", "meter", "old_meter") and "meter_on" in meanings:
            yield about_column(header, kind, at, f"“{name}” cannot be used beside a column per date.")


def _is_position(text: str) -> bool:
    with suppress(ValueError):
        return bool(read_position(text))
    return False


def about_unused(header: Header, layout: Layout, found: Survey, told: Container[int]) -> Iterator[Question]:
    """Ask about unused columns that may hold a reading or a limit, so that none is silently left out."""
    meanings = {column.meaning for column in layout.columns}
    for at, said in enumerate(header.headings):
        if layout.kind is None or layout.columns[at].meaning or at in told or at not in found.filled:
            continue
        name, cells = header.name(at), header.samples[at]
        is_unknown = not said.holds and (is_numeric(cells) or not any(cells))
        if layout.kind.is_register and said.holds == "limit":
            text = f"Is “{name}” a limit on the increase in clearance, or on the clearance itself?"
            yield about_column(header, layout.kind, at, text, "wear_limit")
        elif layout.kind is Kind.BEARINGS and said.holds == "meter" and "date" in header.meanings:
            if not meanings & {"installed", "meter_at_install"}:
                text = f"If this is a list of readings, leave out the serial. If not, what is “{name}”?"
                yield about_column(header, layout.kind, at, text, "meter_at_install")
        elif is_unknown and meanings & {"clearance", "point"}:
            text = f"The column “{name}” holds numbers, but is not understood. Is it a clearance?"
            yield about_column(header, layout.kind, at, text, "point:90")
        elif is_unknown and "meter_on" in meanings and layout.kind is Kind.READINGS:
            text = f"The column “{name}” holds numbers, but its header is not a day. What is it?"
            yield about_column(header, layout.kind, at, text, "meter_on:2026-03-31")


def about_spelling(layout: Layout, found: Survey) -> Iterator[Question]:
    if (doubt := found.doubtful_date) and not layout.date_order:
        why = "The file has dates in both orders" if found.orders else "No date in the file tells"
        text = f"Is the day or the month first in “{doubt.cell}”? {why}, so the date order is needed."
        choices = ("dmy", "Day first"), ("mdy", "Month first")
        remedy = "Use --date-order dmy or --date-order mdy."
        yield Question("date_order", text, choices, remedy, doubt.row, doubt.column)
    if (doubt := found.doubtful_number) and not layout.decimal:
        whole, part = doubt.cell.replace(",", "").replace(".", ""), doubt.cell.replace(",", ".")
        text = (
            f"“{doubt.cell}” could be {whole} or {part.rstrip('0').rstrip('.')}. Which is the decimal mark?"
        )
        choices = ("point", "Point, as in 1,200.5"), ("comma", "Comma, as in 1.200,5")
        yield Question(
            "decimal", text, choices, "Use --decimal point or --decimal comma.", doubt.row, doubt.column
        )


def about_encoding(encodings: list[str]) -> Iterator[Question]:
    if len(encodings) > 1:
        likely = " or ".join(f"--encoding {name} ({ENCODINGS[name]})" for name in encodings[:3])
        choices = tuple((name, ENCODINGS[name]) for name in encodings)
        text = "It is not UTF-8 text, and could be in several encodings. Which is it?"
        yield Question("encoding", text, choices, f"Use {likely}, or save it as CSV UTF-8.")

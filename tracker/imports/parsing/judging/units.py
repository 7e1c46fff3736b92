"""The unit of lengths that state none, from all that the sheet says and from their size."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from math import inf
from statistics import median

from schemas.layouts import LENGTHS, Layout, Question
from schemas.limits import Method
from schemas.units import LengthUnit
from tracker.imports.parsing.cells.choices import read_method
from tracker.imports.parsing.cells.numbers import read_length, units_stated
from tracker.imports.parsing.header_rows import Header
from tracker.imports.parsing.header_words import HEADER_WORDS
from tracker.imports.parsing.lexicon import plain
from tracker.imports.parsing.table_scan import Survey

_UNITS = ("mm", "Millimetres"), ("in", "Inches"), ("thou", "Thousandths of an inch")
# Outside these, a figure with no unit is more likely in inches or in thou than in millimetres.
_USUAL_LIMIT_MM = 0.3, 20
_USUAL_PLAY_MM = 0.1, 12
MOST_PLAY_IN = 0.3
_AS_INCHES_ARE_WRITTEN = re.compile(r"[.,]\d+|0[.,]\d{3,4}")
_ABOUT_ALL = re.compile(r"^\W*(?:\w+\s*:)?|\b(?:all|readings?|values?|are|is|by|alle|werte)\b|\bin \w+|\(.*")


def bare_lengths(header: Header, layout: Layout) -> dict[int, dict[str, float]]:
    """Give, by column, the first cells for which nothing states a unit, and their figures."""
    bare: dict[int, dict[str, float]] = {}
    unit_at = next((at for at, column in enumerate(layout.columns) if column.meaning == "unit"), None)
    if unit_at is not None and all(header.samples[unit_at] if unit_at < len(header.samples) else ()):
        return bare
    for at, (column, cells) in enumerate(zip(layout.columns, header.samples, strict=False)):
        units = header.samples[unit_at] if unit_at is not None else []
        for index, cell in enumerate(cells if column.meaning in LENGTHS and not column.unit else ()):
            with suppress(ValueError):
                length, unit = read_length(cell, None)
                if not (unit or any(units[index : index + 1])):
                    bare.setdefault(at, {})[str(cell)] = length
    return bare


def with_footers(header: Header, layout: Layout, found: Survey) -> Layout:
    """Take the unit and the method that a note under the table states for all its rows."""
    notes = list(map(plain, found.footers))
    if not layout.method and any(it.meaning in ("clearance", "point") for it in layout.columns):
        for note in notes:
            with suppress(ValueError):
                layout = layout.model_copy(update={"method": Method(read_method(_ABOUT_ALL.sub(" ", note)))})
    is_register = bool(layout.kind and layout.kind.is_register)
    clauses = (clause for note in notes for clause in re.split(r";|[.,] ", note))
    stated = units_stated(
        " | ".join(it for it in clauses if is_register or "limit" not in HEADER_WORDS.mentions(it))
    )
    bare = bare_lengths(header, layout)
    if len(stated) != 1 or header.title_units - stated or not bare:
        return layout
    (unit,) = stated
    if (
        unit is LengthUnit.INCH
        and median(it for each in bare.values() for it in each.values()) > MOST_PLAY_IN
    ):
        return layout
    columns = (
        it.model_copy(update={"unit": it.unit or unit}) if it.meaning in LENGTHS else it
        for it in layout.columns
    )
    return layout.model_copy(update={"columns": tuple(columns)})


def _are_odd(figures: dict[str, float], layout: Layout) -> bool:
    """Tell whether figures do not look like millimetres. One worn ring, or one new one, decides nothing."""
    if not (lengths := list(filter(None, figures.values()))):
        return False
    low, high = _USUAL_LIMIT_MM if layout.kind and layout.kind.is_register else _USUAL_PLAY_MM
    is_gap = layout.method == "settling" or any(
        it.meaning == "method" or it.method == "settling" for it in layout.columns
    )
    like_inches = max(lengths) < MOST_PLAY_IN and (
        min(lengths) < low or any(map(_AS_INCHES_ARE_WRITTEN.fullmatch, figures))
    )
    like_thou = not is_gap and max(lengths) >= high and sum(it % 0.5 > 0 for it in lengths) == 0
    # A few rows may have been taken with another gauge.
    written = [length for cell, length in figures.items() if _AS_INCHES_ARE_WRITTEN.fullmatch(cell)]
    is_mixed = len(written) * 2 < len(figures) and any(0 < it < low for it in written)
    return median(lengths) < low or like_inches or like_thou or is_mixed


def _units_in_cells(header: Header, layout: Layout) -> Iterator[LengthUnit | None]:
    for column, cells in zip(layout.columns, header.samples, strict=False):
        if column.meaning in (*LENGTHS, "unit", "note", ""):
            for cell in set(cells):
                with suppress(ValueError):
                    yield from filter(None, [read_length(cell, None)[1]] if column.meaning in LENGTHS else ())
                if len(cell) > 3 or column.meaning == "unit":
                    yield from filter(None, units_stated(plain(cell)))


def about_units(
    header: Header, layout: Layout, found: Survey, before: Layout | None, remarks: Iterable[str]
) -> Iterator[Question]:
    """Ask for the unit of lengths that state none, if anything suggests that it is not millimetres."""
    if not (bare := bare_lengths(header, layout)):
        return
    others = {column.unit for column in (*layout.columns, *(before.columns if before else ())) if column.unit}
    said = units_stated(plain(" | ".join([*found.footers, *remarks])))
    hinted = {*others, *said, *header.title_units, *_units_in_cells(header, layout)}
    figures = {cell: length for each in bare.values() for cell, length in each.items()}
    if hinted - {LengthUnit.MM} or _are_odd(figures, layout):
        for at, own in bare.items():
            least = min(own.values(), key=lambda it: it or inf)
            text = f"In which unit is “{header.name(at)}”, with figures such as {least:g}?"
            yield Question("unit", text, _UNITS, "Use --unit mm, --unit in or --unit thou.", column=at)

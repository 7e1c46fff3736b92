"""Figures that are no hour meter: the time that a job took, a day's running, or lengths."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import pairwise

from schemas.layouts import MEANINGS, Column, Kind, Layout, Question
from schemas.limits import Method
from tracker.imports.parsing.cells.numbers import read_hours, read_length
from tracker.imports.parsing.columns import DAY_H, is_numeric
from tracker.imports.parsing.header_rows import Header
from tracker.imports.parsing.header_words import HEADER_WORDS
from tracker.imports.parsing.lexicon import plain
from tracker.imports.parsing.questions import about_column
from tracker.imports.parsing.table_scan import Survey

_LARGEST_PLAY_MM = 12
_LONGEST_JOB_H = 8
_NAMES_A_METER = re.compile(
    r"(?<!milli)met(?:er|re|ro)|hobbs|sm[urh]|hmr?\b|counter|clock|za?e?hler|stand\b|compteur|conta|teller|licznik|[时時]表"
)
# What else is counted in small figures with a fraction.
_NO_LENGTH = re.compile(
    r"grease|fett|graisse|grasa|fuel|diesel|oil|\b(?:kg|g|lbs?|oz|l|gal|qty|lat|lon|lng|t|bar|psi|v)\b|"
    r"quantity|amount|menge|price|preis|kosten|rate|[$€£]|itude|volt|idle|labou?r|durat|dauer|duree|days|wind|"
    r"cartridge|kartusch|cartouche|cartucho|tubes?\b|pumps?\b|shots?\b|lit(?:er|re|ro)|cantidad|quantit|"
    r"time\b|zeit\b|tijd\b|temps|tiempo|travel|charge|cout\b|coste?o?\b|prix|precio|rating"
)


def _hours(cells: Iterable[str]) -> list[float]:
    found = []
    for cell in cells:
        with suppress(ValueError):
            found.append(read_hours(cell, "point"))
    return found


def _within_a_day(cells: Iterable[str]) -> bool:
    return 0 < max(_hours(cells), default=0) <= DAY_H


def _rise_like_meters(header: Header, layout: Layout, at: int) -> bool:
    """Tell whether each machine's figures only rise from day to day, as a new machine's meter does."""

    def cells(*meanings: str) -> list[Iterable[str]]:
        return [it for it, of in zip(header.samples, layout.columns, strict=False) if of.meaning in meanings]

    series: dict[tuple[str, ...], dict[str, float]] = defaultdict(dict)
    for cell, day, *names in zip(
        header.samples[at], *cells("date"), *cells("machine", "serial"), strict=False
    ):
        for hours in _hours([cell]):
            if 0 < hours < 1 or series[tuple(names)].setdefault(day, hours) != hours:
                return False
    return all(a < b for each in series.values() for a, b in pairwise(each.values()))


def _look_like_lengths(cells: Iterable[str]) -> bool:
    filled, lengths = list(filter(None, cells)), []
    for cell in filled:
        with suppress(ValueError):
            lengths.append(read_length(cell, None))
    return len(lengths) * 2 > len(filled) and (
        any(unit for _, unit in lengths)
        or (max(it for it, _ in lengths) <= _LARGEST_PLAY_MM and any(it % 1 for it, _ in lengths))
    )


def with_meter(header: Header, layout: Layout, found: Survey) -> Layout:
    """Do not take the hours that a job or a shift took for the meter. The meter at its end is one."""
    at = next((at for at, it in enumerate(layout.columns) if it.meaning == "meter" and not it.settled), None)
    if at is None or _NAMES_A_METER.search(plain(header.name(at))):
        return layout
    columns, mentioned = list(layout.columns), [HEADER_WORDS.mentions(text) for text in header.texts]
    ends = [
        index
        for index, (ideas, it) in enumerate(zip(mentioned, columns, strict=False))
        if "end" in ideas and not (it.meaning or it.settled) and header.headings[index].holds == "meter?"
    ]
    is_labour = layout.kind is not Kind.READINGS and ("task" in mentioned[at] or "工时" in header.name(at))
    if layout.kind is Kind.WORK and not _NAMES_A_METER.search(header.title):
        is_short = max(_hours(header.samples[at]), default=0) <= _LONGEST_JOB_H
        is_labour = is_labour or is_short or not _rise_like_meters(header, layout, at)
    if len(ends) == 1:
        columns[at], columns[ends[0]] = Column(), Column(meaning="meter")
    elif is_labour and at not in found.over_a_day and _within_a_day(header.samples[at]):
        columns[at] = Column()
    return layout.model_copy(update={"columns": tuple(columns)})


def about_figures(header: Header, layout: Layout, found: Survey) -> Iterator[Question]:
    """Ask about meters that stay within a day's hours, and about unused columns that look like lengths."""
    if layout.kind is None or "meter" not in MEANINGS[layout.kind] or "date" not in MEANINGS[layout.kind]:
        return
    meanings = {column.meaning for column in layout.columns}
    dated = [at for at, it in enumerate(layout.columns) if it.meaning == "meter_on"]
    is_open = not any(layout.columns[at].settled for at in dated)
    if dated and is_open and _look_like_lengths(cell for at in dated for cell in header.samples[at]):
        text = f"The figures under “{header.name(dated[0])}” and the other dates are small for hour meters. "
        question = about_column(header, layout.kind, dated[0], text + "Are they clearances?", "clearance")
        yield question._replace(
            choices=(("clearance", "Clearances"), ("meter_on", "Hour meters")),
            remedy=f'Use --column "{header.name(dated[0])}=clearance", or else =meter_on.',
        )
    for at, (column, cells) in enumerate(zip(layout.columns, header.samples, strict=False)):
        name, said = header.name(at), header.headings[at]
        if column.settled:
            continue
        if column.meaning == "meter" and at not in found.over_a_day and _within_a_day(cells):
            if not (
                _rise_like_meters(header, layout, at)
                or _NAMES_A_METER.search(f"{header.title} {plain(name)}")
            ):
                text = f"“{name}” is never above {max(_hours(cells)):g}. Is it the hour meter, or something "
                yield _or_a_clearance(
                    header, layout.kind, at, text + "else, such as the time worked?", "meter"
                )
        elif (
            layout.kind is Kind.WORK and said.holds == "meter" and not (column.meaning or "meter" in meanings)
        ):
            # A remembered layout may have left it out while the machine was new.
            if max(_hours(cells), default=0) > DAY_H:
                text = f"“{name}” was left out before. Is it the hour meter?"
                yield about_column(header, layout.kind, at, text, "meter")
        elif not (column.meaning or meanings & {"clearance", "point", "meter_on"}):
            ideas = HEADER_WORDS.mentions(name)
            is_named = (said.unit or ideas & {"clearance", "wear", *Method}) and "limit" not in ideas
            is_other = (
                said.holds not in ("", "point") or ideas & {"hours", "time"} or _NO_LENGTH.search(plain(name))
            )
            if is_numeric(cells) if is_named else not is_other and _look_like_lengths(cells):
                text = f"“{name}” may hold lengths, but is not understood. Is it a clearance?"
                yield _or_a_clearance(header, layout.kind, at, text, "point")


def _or_a_clearance(header: Header, kind: Kind, at: int, text: str, example: str) -> Question:
    question = about_column(header, kind, at, text, example)
    lengths = {name: MEANINGS[Kind.CLEARANCE][name] for name in ("clearance", "point")}
    return question._replace(choices=tuple((dict(question.choices) | lengths).items()))

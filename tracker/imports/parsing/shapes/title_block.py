"""What is written once for a whole table: labelled values above it, and the name on its tab."""

import re
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import NamedTuple

from tracker.imports.parsing.cells.numbers import units_in
from tracker.imports.parsing.fleet.words import makes_machines
from tracker.imports.parsing.header_words import HEADER_WORDS
from tracker.imports.parsing.headers import heading
from tracker.imports.parsing.lexicon import plain

_NO_NAME = re.compile(
    r"\b(?:(?:sheet|tabelle|blatt|feuille|feuil|hoja|blad|foglio|ark|arkusz|planilha|folha|taul|list|лист|"
    r"工作表|table|page) ?\d*|(?:19|20)\d\d|log|logbook|data|daten|history|records?|summary|export)\b"
)


class Labelled(NamedTuple):
    holds: str
    label: str
    value: str


def labelled_values(cells: Sequence[str]) -> list[Labelled]:
    """Find a row's labels with their values, each pair in one cell or in two.

    >>> [(it.holds, it.value) for it in labelled_values(["Unit #", "C-1", "", "Site: Quay"])]
    [('machine', 'C-1'), ('site', 'Quay')]
    """
    filled, found, is_taken = [cell for cell in cells if cell], [], False
    for cell, following in zip_longest(filled, filled[1:], fillvalue=""):
        label, colon, value = cell.replace("\uff1a", ":").partition(":")
        holds, value = heading(label.strip()).holds.rstrip("?"), value.strip()
        if is_taken or holds in ("", "point", "meter_on", "tick"):
            is_taken = False
            continue
        is_value = heading(following).holds in ("", "aside", "point", "meter_on")
        is_taken = not value and not following.endswith(":") and bool(colon or len(filled) == 2 or is_value)
        value = following if is_taken else value
        if holds in ("unit", "plant") and not units_in(plain(value)):
            holds = "machine" if holds == "unit" else "site"
        if value and len(value) <= 120 and value.isprintable():
            found.append(Labelled(holds, label.strip(), value))
    return found


def is_block_row(cells: Sequence[str]) -> bool:
    """Tell whether a row begins with a label and its value."""
    label = next(filter(None, cells), "").replace("\uff1a", ":").partition(":")[0].strip()
    # The first test is a quick one, which nearly every record fails.
    is_word = not label[-1:].isdigit() and heading(label).holds
    return bool(is_word) and any(each.label == label for each in labelled_values(cells))


def name_on_tab(sheet: str) -> str:
    """Return the tab's name if it may be a machine's.

    >>> [name_on_tab(each) for each in ("Crane 1", "Sheet1", "Service log 2026")]
    ['Crane 1', '', '']
    """
    return "" if HEADER_WORDS.ideas(_NO_NAME.sub("", plain(sheet))) is not None else sheet.strip()


def name_in_title(cells: Iterable[str]) -> str:
    """Return the one word of a title that is formed like a fleet number, unless it is a labelled value.

    >>> [name_in_title([each]) for each in ("Log of crane K-1, Q3 2026", "K1 and K2", "Form: F1")]
    ['K-1', '', '']
    """
    prose = " ".join(cell for cell in cells if ":" not in cell)
    found = set(re.findall(r"(?<![\w/-])(?!Q[1-4]\b)[A-Z]{1,4}-?\d+[A-Z]?(?![\w/-])", prose))
    return found.pop() if len(found) == 1 else ""


def machine_on_tab(tab: str, machines: Iterable[str]) -> str:
    """Find the one machine that a tab names, among words that name no other.

    >>> [machine_on_tab(tab, ["C-1", "C-10"]) for tab in ("Crane C-1", "c-10 (Grove)", "C-1 B", "Planning")]
    ['C-1', 'C-10', '', '']
    """
    text, found = plain(tab), []
    for name in machines:
        if plain(name) == text:
            return name
        if plain(name) in text:
            rest, count = re.subn(rf"(?<![\w-]){re.escape(plain(name))}(?!-?\w)", " ", text)
            if count and (not name_on_tab(rest) or (makes_machines(rest) and not has_number(rest))):
                found.append(name)
    return found[0] if len(found) == 1 else ""


def has_number(tab: str) -> bool:
    """Tell whether a tab's name has a number that is not a year."""
    return bool(re.search(r"\d", _NO_NAME.sub("", plain(tab))))


def without_machines_serial(block: list[Labelled], sheet: str) -> list[Labelled]:
    """Drop a plain "Serial" that stands beside a named machine's make or model: it is not the ring's."""
    plainly = {it.holds for it in block if not heading(it.label).of_bearing}
    is_named = "machine" in plainly or ("maker" in plainly and name_on_tab(sheet))
    if not (is_named and plainly & {"maker", "model"}):
        return block
    return [it for it in block if it.holds != "serial" or heading(it.label).of_bearing]

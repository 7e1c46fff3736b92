"""What a search looks in, and the conditions that it makes."""

import re

from sqlalchemy import ColumnElement, and_, or_, true
from sqlmodel import Session, col, select

from schemas.names import parts_of, search_form
from schemas.values import fold
from tracker.store.tables import BearingSummary, Machine, MachineSummary, MachineType

MOST_WORDS = 8
_ANY_BEARING = re.compile(r"\b((slew(ing)?|swing|turntable)\W*(ring\W*bearing|ring|bearing|circle)s?)\b")
_TILT = re.compile(r"\b(rock(ing)?\W*test|tilt|play)\b")
_SMALL_NUMBER = re.compile(r"0*(\d\d?)")


def search_words(*names: str | None) -> str:
    """Join the names as a search compares them, and then each small number in them as a word of its own."""
    given = [name for name in names if name]
    numbers = (found[1] for name in given for it in parts_of(name) if (found := _SMALL_NUMBER.fullmatch(it)))
    return f" {' '.join(dict.fromkeys([*map(search_form, given), *numbers]))} "


def _spellings(text: str) -> list[list[str]]:
    """List, for each word of the text, the forms of which one must be found."""
    words = [search_form(it) for it in text.split() if parts_of(it)][:MOST_WORDS] or text.split()[:1]
    # Nearly every serial has a 2 in it somewhere, and "crane 2" does not mean all of those.
    return [
        [before + word, f" {int(word)} "] if before and word.isdecimal() and len(word) < 3 else [word]
        for before, word in zip(["", *words], words, strict=False)
    ]


class Search:
    """Each word must be part of a name, serial, make, model or machine type.

    The trade's names for the part, such as "slewing ring", match every bearing.
    """

    def __init__(self, session: Session, text: str) -> None:
        self._text = fold(text)
        # Types are not copied into summaries, so that renaming one need not work out all its machines again.
        types = session.exec(select(MachineType.id, MachineType.name)) if text else ()
        self._types = {id_: search_words(name) for id_, name in types}

    def _has(self, table: type[BearingSummary | MachineSummary], forms: list[str]) -> ColumnElement[bool]:
        found = [col(table.words).contains(it, autoescape=True) for it in forms]
        if types := [id_ for id_, words in self._types.items() if any(it in words for it in forms)]:
            found.append(col(table.machine_id).in_(select(Machine.id).where(col(Machine.type_id).in_(types))))
        return or_(*found)

    def _has_all(self, table: type[BearingSummary | MachineSummary], text: str) -> ColumnElement[bool]:
        return and_(true(), *(self._has(table, forms) for forms in _spellings(text)))

    def bearings(self) -> ColumnElement[bool]:
        as_typed = self._has_all(BearingSummary, self._text)
        rest, tilts = _TILT.subn(" ", _ANY_BEARING.sub(" ", self._text))
        if rest == self._text:
            return as_typed
        measured = col(BearingSummary.words).contains("=tilt") if tilts else true()
        return as_typed | (measured & self._has_all(BearingSummary, rest))

    def machines(self) -> ColumnElement[bool]:
        """Match the machines that are found themselves, or by a bearing that is in them."""
        hosts = select(BearingSummary.machine_id).where(self.bearings()).correlate(None)
        return self._has_all(MachineSummary, self._text) | col(MachineSummary.machine_id).in_(hosts)

    def finds(self, machine: Machine) -> bool:
        """Tell the same of a machine that has no summary, and so no bearings to be found by."""
        words = search_words(machine.name, machine.maker, machine.serial) + self._types.get(
            machine.type_id or 0, ""
        )
        return all(any(it in words for it in forms) for forms in _spellings(self._text))

"""Whether a table lists machines, and whose make, model and serial it gives: the machine's or the ring's."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from datetime import UTC, datetime, timedelta

import catalogue
from schemas.layouts import LAST_DONE, MEANINGS, OF_MACHINE, Column, Kind, Layout, Question
from tracker.imports.parsing.cells.column_values import is_void
from tracker.imports.parsing.cells.dates import is_day, orders_of, read_date
from tracker.imports.parsing.cells.results import has_passed
from tracker.imports.parsing.columns import is_numeric, missing
from tracker.imports.parsing.fleet.words import (
    could_date,
    fleet_meaning,
    makes_machines,
    makes_rings,
    says_clearance,
    says_last,
)
from tracker.imports.parsing.header_rows import Header
from tracker.imports.parsing.lexicon import plain
from tracker.imports.parsing.record_files import RECORD_FILES

_LAST = {*LAST_DONE, *(f"{name}_meter" for name in LAST_DONE)}
_OF_RING = {
    "kind",
    "installed",
    "removed",
    "meter_at_install",
    "prior_hours",
    "wear_limit",
    "clearance_limit",
}
_OF_LOGS = {"date", "meter_on", "old_meter", "task", "tick", "clearance", "point"}
_DAY_NUMBERS = range(40_000, 50_000)
"""What a spreadsheet's dates of 2009 to 2036 are, once they have lost their format."""
_YEARS = range(1990, 2100)


def _is_written_day(cell: str) -> bool:
    return is_day(cell) and not re.fullmatch(r"\d{5}([.,]\d+)?", cell)


def _is_ahead(cell: str) -> bool:
    """Tell whether a date is still to come, in whichever order it is read."""
    with suppress(ValueError):
        earliest = min(read_date(cell, order) for order in orders_of(cell) or ("dmy",))
        return earliest > datetime.now(UTC).date() + timedelta(days=1)
    return False


class RegisterColumns:
    """A table's columns, read as those of a register. What the user has said of one stands."""

    def __init__(self, header: Header, told: Mapping[int, Column]) -> None:
        self.header, self.told = header, told
        self.cells = [[it for it in each if it and not is_void(it)] for each in header.samples]
        self.said = list(map(fleet_meaning, header.texts))
        self.doubts: dict[int, tuple[str, tuple[str, ...]]] = {}
        """For a column that is left unused until the user answers: the question, and the likely meanings."""
        self.meanings = [
            told[at].meaning if at in told else self._meaning(at) for at in range(len(header.texts))
        ]
        self.is_of_machines = self._settle_owners()
        self._name_machines()

    def _mostly(self, at: int, holds: Callable[[str], object]) -> bool:
        cells = self.cells[at][:60]
        return bool(cells) and 2 * sum(bool(holds(cell)) for cell in cells) >= len(cells)

    def _meaning(self, at: int) -> str:
        said, usual = self.said[at], self.header.meanings[at]
        if (
            said in _LAST
            and said not in LAST_DONE
            and self._mostly(at, lambda it: has_passed(it) is not None)
        ):
            return "result" if not is_numeric(self.cells[at]) else said
        if said in _LAST:
            is_plain = (
                usual in _LAST
                or says_last(self.header.texts[at])
                or (usual != "date" and said in LAST_DONE and self._mostly(at, _is_written_day))
            )
            return self._last_done(at) if is_plain else usual
        if usual == "date" and self.header.texts[at] != "read_on":
            return usual
        if said == "meter" and any(name.startswith("meter") for name in self.header.meanings):
            return usual
        if said == "meter" and self._mostly(at, _is_written_day):
            return "read_on"
        return "" if said == "aside" else usual if said in ("", "name") else said

    def _last_done(self, at: int) -> str:
        """Tell by a task's cells whether they are the days or the hours at which it was last done."""
        said, name, cells = self.said[at], self.header.name(at), self.cells[at]
        if self._mostly(at, _is_written_day):
            said = said.removesuffix("_meter")
            if says_last(name) or not any(map(_is_ahead, cells)):
                return said
            text = f"“{name}” has dates still to come. If it says when the work is next due, leave it out."
            self.doubts[at] = text, (said,)
            return ""
        if said not in LAST_DONE or not is_numeric(cells):
            return said
        whole = [int(cell) for cell in cells if re.fullmatch(r"[0-9]{1,7}", cell)]
        if whole and any(all(it in span for it in whole) for span in (_DAY_NUMBERS, _YEARS)):
            self.doubts[at] = f"Is {whole[0]} in “{name}” a date or an hour meter?", (said, f"{said}_meter")
            return ""
        return f"{said}_meter"

    def _unowned(self) -> dict[str, int]:
        """Find the make, model and serial whose headers do not say whose they are."""
        found: dict[str, int] = {}
        for hints in OF_MACHINE, ("type",):
            for at, said in enumerate(self.header.headings):
                name = "model" if said.holds == "type" else said.holds
                is_free = at not in self.told and self.meanings[at] in ("", name)
                if said.holds in hints and is_free and not said.of_bearing:
                    found.setdefault(name, at)
        return found

    def _owner(self, unowned: dict[str, int]) -> str:
        """Weigh what the table shows of whose they are, the surest sign first. Empty where it is unclear."""
        others = {name for at, name in enumerate(self.meanings) if at not in unowned.values()}
        told = {column.meaning for column in self.told.values()}
        named = [at for name, at in unowned.items() if name != "serial"]
        is_make = "maker" in unowned and plain(self.header.texts[unowned["maker"]]) == "make"
        has_ring = {"serial", "model"} <= {*unowned, *others}
        # Beside the machine's model, a date may be that of its entry into service.
        of_ring = _OF_RING - {"installed"} if "machine_type" in others else _OF_RING
        signs = (
            ("ring", "model" in unowned and self._mostly(unowned["model"], catalogue.lookup)),
            ("ring", any(self._mostly(at, makes_rings) for at in named)),
            ("machine", others & OF_MACHINE.keys() & unowned.keys()),
            ("ring", {OF_MACHINE[name] for name in unowned} & others),
            ("ring", told & OF_MACHINE.keys()),
            ("machine", told & {*OF_MACHINE.values()}),
            ("ring", has_ring and not others & {*_LAST, "meter", "machine_year"} and others & _OF_RING),
            ("machine", any(self._mostly(at, makes_machines) for at in named)),
            # The names that the manual gives these columns are the ring's.
            ("ring", all(self.header.texts[at] == name for name, at in unowned.items()) and not is_make),
            ("ring", has_ring and not others & {*_LAST, "meter", "machine_year"}),
            # A list of last-done dates that says nothing else of a ring describes its machines.
            ("machine", others & _LAST and not others & {*of_ring, *OF_MACHINE}),
            (
                "machine",
                not others & _OF_RING and (is_make or others & {"machine_year", *OF_MACHINE.values()}),
            ),
        )
        return next((owner for owner, holds in signs if holds), "")

    def _settle_owners(self) -> bool:
        unowned = self._unowned()
        owner = self._owner(unowned) if unowned else ""
        others = {name for at, name in enumerate(self.meanings) if at not in unowned.values()}
        for name, at in unowned.items():
            free = [it for it in (OF_MACHINE[name], name) if it not in others]
            if self.header.headings[at].holds == "type" and len(free) < 2 and name not in others:
                free = [it for it in free if it == self.meanings[at] and owner == "ring"]
            if len(free) == 2 and owner:
                free = [free[owner == "ring"]]
            self.meanings[at] = free[0] if len(free) == 1 else ""
            if len(free) == 2 and self.cells[at]:
                example = self.cells[at][0][:40]
                text = f"Is “{self.header.name(at)}”, such as {example}, the machine's or the ring's?"
                self.doubts[at] = text, tuple(free)
        return bool(unowned) and owner != "ring"

    def _name_machines(self) -> None:
        """Where no column is headed as the machine, its name or else its serial stands for it."""
        for at, meaning in enumerate(self.meanings):
            is_name = self.said[at] == "name" or (at == 0 and self._holds_codes(at))
            is_name = is_name and meaning in ("", "aside") and at not in self.told
            is_count = self.cells[at][:3] == ["1", "2", "3"][: len(self.cells[at])]
            if is_name and not is_count and "machine" not in self.meanings and self._is_described():
                self.meanings[at] = "machine"
        if "machine" not in {*self.meanings, *self.header.stated} and "machine_serial" in self.meanings:
            self.meanings[self.meanings.index("machine_serial")] = "machine"

    def _holds_codes(self, at: int) -> bool:
        cells = self.cells[at]
        is_coded = self._mostly(
            at, lambda it: re.fullmatch(r"[^\W\d]{1,4}[- ]?\d{1,6}", it) and not is_day(it)
        )
        return is_coded and len(set(cells)) == len(cells)

    def _is_described(self) -> bool:
        return self.is_of_machines or bool(_LAST.intersection(self.meanings))

    def _has_each_machine_once(self) -> bool:
        places = [at for at, name in enumerate(self.meanings) if name in ("machine", "site", "position")]
        rows = [row for row in zip(*(self.header.samples[at] for at in places), strict=False) if any(row)]
        return len(set(rows)) >= 0.9 * len(rows)

    @property
    def kind(self) -> Kind | None:
        """Fleet or bearings, or None for a table that is neither."""
        has = {*self.meanings, *self.header.stated}
        if not (missing(Kind.WORK, has) and missing(Kind.CLEARANCE, has)) or "machine" not in has:
            return None
        if missing(Kind.BEARINGS, has) and not all(missing(kind, has) for kind in RECORD_FILES):
            return None
        if has & _LAST or any(_LAST.intersection(it) for _, it in self.doubts.values()):
            return Kind.FLEET
        if not missing(Kind.BEARINGS, has):
            # Beside a date of fitting, plain hours may be those of that day.
            is_now = "date" not in has and ("installed" not in has or "meter_at_install" in has)
            is_now |= "read_on" in self.said
            return Kind.FLEET if "meter" in has and is_now else Kind.BEARINGS
        if logged := has & _OF_LOGS or ({"read_on", "meter"} <= has and not self._has_each_machine_once()):
            is_described = self.is_of_machines or has & {"machine_type", "machine_year"}
            is_read = logged in ({"date"}, {"meter_on"}) and not missing(Kind.READINGS, has)
            return Kind.FLEET if is_read and is_described and self._has_each_machine_once() else None
        optional = has & MEANINGS[Kind.FLEET].keys() - {"machine", "note", "result", "unit"}
        return Kind.FLEET if (optional or self.doubts) and self._has_each_machine_once() else None

    def meanings_as(self, kind: Kind) -> list[str]:
        meanings = list(self.meanings)
        for at, said in enumerate(self.said if kind is Kind.FLEET else ()):
            if at in self.told or at in self.doubts or meanings[at] in (*_LAST, "result"):
                continue
            is_tick = meanings[at] == "tick" and not is_numeric(self.cells[at]) and self.cells[at]
            if said in _LAST and not is_tick and not {"0", "1"} >= {*self.cells[at]} > set():
                meanings[at] = self._last_done(at)
            elif meanings[at] == "date" and "read_on" not in meanings and self._dates_the_meter(at):
                meanings[at] = "read_on"
        # A second column of hours may have given way to one that has turned out to be a task's.
        for at, said in enumerate(self.said if kind is Kind.FLEET else ()):
            if said == "meter" and not meanings[at] and at not in self.told and "meter" not in meanings:
                meanings[at] = "meter"
        return [
            ""
            if it == "result" and at not in self.told and {*map(has_passed, self.cells[at])} == {None}
            else it
            for at, it in enumerate(meanings)
        ]

    def _dates_the_meter(self, at: int) -> bool:
        """A plain date beside the hours is theirs. "Service date" is not."""
        is_beside = "meter" in self.meanings[max(0, at - 1) : at + 2]
        is_plain = is_beside or self.said[at] == "read_on" or len(self.header.texts[at].split()) == 1
        return "meter" in self.meanings and is_plain

    def questions(self, layout: Layout) -> Iterator[Question]:
        """Ask about each unused column that could change a deadline, or hide a worn ring."""
        self.meanings_as(Kind.FLEET)
        used = {column.meaning for column in layout.columns}
        days = [name for name in (*LAST_DONE, "read_on") if name not in used]
        days = [name for name in days if name != "read_on" or "meter" in used]
        for at, said in enumerate(self.header.headings):
            if (
                layout.columns[at].meaning
                or at in self.told
                or not self.cells[at]
                or self.said[at] == "aside"
            ):
                continue
            name = self.header.name(at)
            if at in self.doubts:
                yield _question(self.header, at, *self.doubts[at])
            elif (likely := could_date(name, days)) and self._mostly(at, _is_written_day):
                yield _question(self.header, at, f"“{name}” holds dates. What are they?", tuple(likely))
            elif not is_numeric(self.cells[at]):
                continue
            elif said.holds in ("clearance", "point") or says_clearance(name):
                text = (
                    f"A fleet sheet takes no clearances. Import “{name}” from a sheet of its own, with dates."
                )
                yield _question(self.header, at, text, ())
            elif not used & {"meter", "meter_on"} and said.holds in ("", "reading"):
                yield _question(self.header, at, f"Is “{name}” the hour meter?", ("meter",))


def _question(header: Header, at: int, text: str, meanings: tuple[str, ...]) -> Question:
    name = header.option_name(at)
    options = "".join(f'--column "{name}={meaning}", ' for meaning in meanings)
    remedy = f'Use {options}{"or " * bool(options)}--column "{name}=" to leave it out.'
    choices = (*((meaning, MEANINGS[Kind.FLEET][meaning]) for meaning in meanings), ("", "Not used"))
    return Question("column", text, choices, remedy, column=at)

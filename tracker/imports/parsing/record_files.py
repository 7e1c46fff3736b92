"""The kinds of file in which each row is one record: their own columns, and what a row of them says."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from schemas.events import Event, EventKind
from schemas.layouts import Kind
from schemas.records import Detail
from tracker.imports.parsing.cells import choices


class OwnColumn(NamedTuple):
    header: str
    """A pattern for the whole header, in lower case and without accents or unit."""
    read: Callable[[str], Any]


class RecordFile(NamedTuple):
    columns: dict[str, OwnColumn]
    """By meaning. Those that all records have, as the date and meter, are not listed."""
    detail: Callable[[dict[str, Any]], Detail]
    """Makes the record from a row's values, by meaning."""
    example: dict[str, Sequence[object]]
    """The template's three invented rows, after their machine and date."""


def _event(said: dict[str, Any]) -> Event:
    """A column of bolts may say no on every row, but only an erection keeps that answer."""
    undone, is_asked = said.get("bolts_undone"), said["event"] == EventKind.ERECTED
    return Event(event=said["event"], bolts_undone=undone if is_asked or undone else None)


RECORD_FILES = {
    Kind.EVENTS: RecordFile(
        {
            "event": OwnColumn(
                r"((type|kind) of )?(event|ereignis|evenement|evento|gebeurtenis|事件)( type)?"
                r"|what happened\??",
                choices.read_event,
            ),
            "bolts_undone": OwnColumn(r"(ring )?bolts (undone|removed|disturbed)\??", choices.read_tick),
        },
        _event,
        {
            "Event": ["Erected", "Overload", "Returned"],
            "Meter": [1200, 1840.5, ""],
            "Bolts undone": ["no", "", ""],
            "By": [""] * 3,
            "Note": ["", "Load snagged", ""],
        },
    ),
}
OWN_COLUMNS = {name: column for file in RECORD_FILES.values() for name, column in file.columns.items()}

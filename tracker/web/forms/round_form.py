"""A meter round, read as one entry for each machine, so that a slip in one holds up no other."""

import re
from uuid import UUID, uuid5

from schemas.entries import EntryKind, TabletEntry
from tracker.core.context import Context
from tracker.queries.fleet.meter_round import machine_names

_ROW = re.compile(r"meter\.([0-9]{1,9})")
_SHARED = "day", "units", "note"


def row_field(machine_id: int) -> str:
    return f"meter.{machine_id}"


def parts_of(ctx: Context, entry: TabletEntry) -> list[TabletEntry]:
    """Split a round into its readings. Any other entry is its own only part.

    A reading's id follows from the round's, so a round that is sent again stores nothing twice.
    """
    if entry.kind is not EntryKind.ROUND:
        return [entry]
    typed = {
        int(row[1]): text for name, text in entry.fields if text.strip() and (row := _ROW.fullmatch(name))
    }
    names, round_id = machine_names(ctx, typed), entry.id or UUID(entry.digest(ctx.actor.id))
    shared = [(name, entry.first(name)) for name in _SHARED]
    return [
        TabletEntry(
            EntryKind.METER,
            id_,
            f"Meter reading of {names.get(id_, 'a machine that has left the site')}",
            (("id", str(uuid5(round_id, str(id_)))), ("meter", text), *shared),
        )
        for id_, text in typed.items()
    ]

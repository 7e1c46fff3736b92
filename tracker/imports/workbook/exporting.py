"""Exporting the whole register and its records as one workbook."""

from itertools import chain
from typing import IO

from reports.tables import Table
from reports.workbook import write_workbook
from schemas.accounts import Role
from tracker.core.context import Context
from tracker.imports.parsing.files.own_workbook import MARKER_SHEET
from tracker.imports.parsing.files.zip_limits import MOST_CELLS
from tracker.imports.workbook.sheets import HEADING
from tracker.imports.workbook.writer import Contents

_LIMIT = f"An import takes {MOST_CELLS:,} cells. Move a larger fleet by its data folder."
_ABOUT = (
    "An administrator can import it into an empty Slewtrack.",
    _LIMIT,
    "Keep this sheet: it marks the workbook.",
    "Not here: photos, accounts, withdrawn records,",
    "earlier versions of records and the log of changes.",
    "You can add rows to bearings, readings, work and clearance.",
    "Leave their columns installation and id empty.",
    "A clearance is in the unit that its row names.",
    "A held_meter waits for review, and counts for nothing.",
)


def export_workbook(ctx: Context, file: IO[bytes]) -> str:
    """Write the fleet's workbook from one transaction. Returns a warning, if there is one."""
    with ctx.read(Role.MANAGER) as tx:
        # A bearing's hours rest on the meters of every machine that it was ever in.
        tx.actor.require_every_site("export the whole workbook")
        lines = [[line] for line in (f"Written on {tx.now:%Y-%m-%d at %H:%M} UTC.", *_ABOUT)]
        cells = write_workbook(file, chain(Contents(tx).tables(), [Table(MARKER_SHEET, [HEADING], lines)]))
    return (
        f"It is complete, but too large to import: it has {cells:,} cells. {_LIMIT}"
        if cells > MOST_CELLS
        else ""
    )

"""The sheets that name an owner's machines come back through the import."""

import io

from reports.tables import Table, write_csv
from schemas.gaps import Gap
from schemas.units import Units
from tracker.imports.pipeline import import_files
from tracker.imports.uploads import gap_sheets
from tracker.queries.fleet.unknowns import unknowns

FLEET = "machine,site,machine_maker,machine_type,meter\nC-1,North yard,Invented,T-60,\nC-2,North yard,,,\n"


def send_back(ctx, sheet, machines, cells):
    rows = [dict(zip(sheet.header, row, strict=True)) for row in sheet.rows]
    filled = [[*(row | cells if row["Machine"] in machines else row).values()] for row in rows]
    write_csv(file := io.BytesIO(), Table(sheet.name, sheet.header, filled))
    return import_files(ctx, [("filled.csv", file.getvalue())])


def test_the_sheets_settle_what_is_filled_in_and_leave_the_rest_unknown(yard):
    ctx = yard.ctx
    yard.import_csv(FLEET)
    before = unknowns(ctx).counts()
    settled = Gap.METER, Gap.LAST_DONE, Gap.KIND, Gap.SERIAL, Gap.MODEL
    assert [before[gap] for gap in settled] == [2] * 5
    cells = {"Ring serial": "R-9", "Ring model": "011.45.1250", "Meter": 5200, "Read on": yard.today}
    cells |= dict.fromkeys(("Last regrease", "Last bolt check", "Last inspection"), yard.today)
    send_back(ctx, gap_sheets.fleet_sheet(unknowns(ctx), Units.METRIC), ["C-1"], cells)
    found = unknowns(ctx)
    assert [[it.machine.name for it in found.machines(gap)] for gap in settled] == [["C-2"]] * 5
    assert found.machines(Gap.LIMIT)[0].type.name == "Invented T-60"
    sheet = gap_sheets.clearance_sheet(found, Units.US)
    send_back(ctx, sheet, ["C-1", "C-2"], {"Date": yard.today} | dict.fromkeys(sheet.header[-4:], 0.02))
    assert Gap.BASELINE not in unknowns(ctx).counts()

"""Life achieved, from a file to the command, and through the fleet workbook."""

import json
from io import BytesIO

from tests.support.yard import BALL
from tracker.imports.pipeline import import_files
from tracker.imports.workbook.exporting import export_workbook
from tracker.queries.fleet.lives import lives


def test_the_median_is_of_the_worn_rings_and_survives_the_workbook(yard, slewtrack, open_another):
    header = "serial,maker,model,machine,installed,meter_at_install,removed,meter_at_removal,removal_cause"
    ends = "9000,worn", "8400,worn", "300,other"
    rows = [f"T-{at},Tongli,{BALL},EX-{at},2020-01-01,0,2024-01-01,{end}" for at, end in enumerate(ends)]
    yard.import_csv("\n".join([header, *rows]))
    expected = [{"maker": "Tongli", "model": BALL, "rings": 3, "worn_out": 2, "median_hours": 8700}]
    assert json.loads(slewtrack("lives", "--json").stdout) == expected
    assert "8,700 h" in slewtrack("lives").stdout
    export_workbook(yard.ctx, file := BytesIO())
    import_files(other := open_another(), [("fleet.xlsx", file.getvalue())])
    assert [it.item() for it in lives(other)] == expected

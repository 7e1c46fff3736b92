from pathlib import Path

import pytest

from schemas.rows import ImportRefused
from tracker.imports.pipeline import import_files

AS_SAVED = Path(__file__).parents[2] / "samples" / "as-saved"


def test_the_files_as_people_save_them_are_imported_or_refused(yard, ctx):
    yard.on("2026-11-30")

    def load(name, **options):
        return import_files(ctx, [(name, (AS_SAVED / name).read_bytes())], **options)

    register = load("register.csv")
    assert register.bearings == 2
    assert "row 7 (total)" in " ".join(register.warnings)
    assert load("hours-german-excel.csv").readings == 2
    assert load("hours-wide.csv").readings == 2
    assert load("work-by-machine.txt").work == 2
    assert load("rocking-test.xlsx").clearance == 2
    with pytest.raises(ImportRefused, match="--date-order"):
        load("hours-ambiguous-dates.csv")
    assert load("hours-ambiguous-dates.csv", date_order="dmy").readings == 2
    with pytest.raises(ImportRefused, match=r"row 3.*1,200"):
        load("hours-typo.csv")

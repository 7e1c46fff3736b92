import json

import pytest

from tracker.cli import progress
from tracker.imports.parsing.files.tables import tables_of

HOURS = "Kit;Day;Clock;Note\n007;2025-11-01;10;\n008;2025-11-01;20;=1+1\n007;2025-11-02;900;"
COLUMNS = "--column", "Kit=machine", "--column", "Day=date", "--column", "Clock=meter"


@pytest.fixture
def hours(yard, tmp_path):
    yard.add_machine("007")
    (tmp_path / "hours.csv").write_text(HOURS)
    return tmp_path / "hours.csv"


@pytest.mark.parametrize("name", ["bad.xlsx", "bad.csv"])
def test_bad_rows_are_imported_once_mended_by_the_remembered_columns(slewtrack, yard, hours, name):
    bad = hours.with_name(name)
    first = slewtrack("import", hours, *COLUMNS, "--skip-bad", "--bad-rows", bad)
    assert "Added 1 row" in first.stdout
    assert "Bad and skipped: 2" in first.stdout
    assert "No machine 008" in tables_of(name, bad.read_bytes())[0].head[2][0]
    yard.add_machine("008")
    again = json.loads(slewtrack("import", bad, "--skip-bad", "--json").stdout)
    assert (again["readings"], len(again["skipped"])) == (1, 1)
    assert yard.machine_view().records.items[0].record.note == "=1+1"


def test_bad_rows_are_written_for_a_refused_import_too_but_never_over_its_file(slewtrack, hours):
    assert slewtrack("import", hours, *COLUMNS, "--bad-rows", hours.with_name("bad.csv")).exit_code == 1
    assert len(hours.with_name("bad.csv").read_bytes().splitlines()) == 3
    assert "overwrite" in slewtrack("import", hours, "--bad-rows", hours).stderr
    assert hours.read_text() == HOURS


def test_an_import_is_withdrawn_by_its_number(slewtrack, hours):
    assert "This is import 1." in slewtrack("import", hours, *COLUMNS, "--skip-bad").stdout
    assert slewtrack("withdraw-import", 1, "--reason", "Wrong month").stdout == "Withdrew 1 record.\n"


def test_only_a_long_import_shows_progress(slewtrack, hours, monkeypatch):
    for quiet_s, is_shown in (3600, False), (0, True):
        monkeypatch.setattr(progress, "QUIET_S", quiet_s)
        assert ("Reading hours.csv" in slewtrack("import", hours, *COLUMNS).stderr) == is_shown


def test_an_import_says_what_is_unknown_and_for_how_many_machines(slewtrack, tmp_path):
    file = tmp_path / "rings.csv"
    file.write_text("serial,model,machine,position\nA,011.45.1250,C-1,upper\nB,011.45.1250,C-1,lower\n")
    assert "Wear limit: 1 machine; set one for each type." in slewtrack("import", file).stdout
    file.write_text("serial,model,machine,wear_limit_mm\nC,011.45.1250,C-2,1.5\n")
    found = json.loads(slewtrack("import", file, "--json").stdout)["unknown"]
    assert found == {"meter": 2, "last_done": 2, "machine_type": 1, "limit": 1, "baseline": 2}

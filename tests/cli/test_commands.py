import json
import socket
import sqlite3
import subprocess
import sys

import pytest

from tests.conftest import SAMPLES
from tracker.services.accounts import logins


def test_files_come_in_any_order_and_twice_adds_nothing(slewtrack, sample_files):
    counts = [json.loads(slewtrack("import", *reversed(sample_files), "--json").stdout) for _ in range(2)]
    assert [each["added"] for each in counts] == [1237 - counts[0]["already_there"], 0]
    assert counts[0]["bearings"] == 17


def test_a_dry_run_stores_nothing(slewtrack, sample_files):
    assert "Would add" in slewtrack("import", "--dry-run", *sample_files).stdout
    assert json.loads(slewtrack("wear", "--json").stdout) == []


def test_due_prints_the_fixed_fields_and_leaves_out_what_is_ok(slewtrack, fleet):
    items = json.loads(slewtrack("due", "--as-of", "2026-11-30", "--json").stdout)
    assert {item["status"] for item in items} == {"due", "overdue"}
    fixed = {
        "serial",
        "machine",
        "site",
        "task",
        "status",
        "last_done",
        "due_meter",
        "due_date",
        "expected_date",
    }
    assert fixed <= set(items[0])


def test_wear_as_of_a_day_ignores_later_records(slewtrack, fleet):
    (item,) = json.loads(slewtrack("wear", "sb-0001a", "--as-of", "2026-03-04", "--json").stdout)
    fixed = {"method": "tilt", "increase_mm": 0.46, "limit_mm": 2, "used": 0.23, "state": "ok"}
    assert {name: item[name] for name in fixed} == fixed


def test_standing_lists_the_worst_first_with_reasons(slewtrack, fleet):
    first = json.loads(slewtrack("standing", "--as-of", "2026-11-30", "--json").stdout)[0]
    assert {"serial", "machine", "site"} < set(first)
    assert (first["standing"], set(first["reasons"][0])) == ("stop", {"code", "text", "action"})
    assert "The ring is at end of life." in slewtrack("standing").stdout


def test_tables_are_for_people(slewtrack, fleet):
    row = next(line for line in slewtrack("wear").stdout.splitlines() if "SB-0008A" in line)
    assert " ".join(row.split()).startswith("SB-0008A CR-0008 tilt 2.40 mm 2.00 mm 120 % end_of_life")
    assert "no record" in slewtrack("due").stdout


def test_an_added_user_can_sign_in_at_their_site(slewtrack, fleet):
    add = "user", "add", "T@example.com", "--role", "technician", "--site", "yard 2", "--password-stdin"
    assert slewtrack(*add, stdin="a long password\n").exit_code == 0
    actor = logins.actor_for(fleet, logins.sign_in(fleet, "t@example.com", "a long password", ""))
    assert (actor.role, len(actor.site_ids)) == ("technician", 1)


def test_check_finds_a_summary_that_was_tampered_with(slewtrack, fleet):
    assert slewtrack("check").exit_code == 0
    fleet.close()
    with sqlite3.connect(fleet.database.path) as database:
        database.execute("UPDATE deadline SET due_meter = 1")
    database.close()
    assert slewtrack("check").exit_code == 1
    assert slewtrack("check", "--rebuild").exit_code == 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["due", "--as-of", "yesterday"], "not a date"),
        (["wear", "NOPE"], "No bearing NOPE"),
        (["import", "missing.csv"], "does not exist"),
        (["import", str(SAMPLES / "expected" / "wear.csv"), "--json"], "fit no kind of file"),
        (["import", __file__, "--time-zone", "Mars"], "not a time zone"),
        (["user", "add", "nobody", "--role", "viewer", "--password-stdin"], "not an email"),
        (["user", "add", "a@example.com", "--role", "viewer", "--password-stdin"], "at least 8"),
        (["user", "add", "a@example.com", "--role", "viewer", "--site", "Moon"], "no site called Moon"),
    ],
)
def test_bad_input_names_its_cause_on_standard_error(slewtrack, arguments, cause):
    result = slewtrack(*arguments, stdin="short\n")
    assert (bool(result.exit_code), result.stdout) == (True, "")
    assert cause in result.stderr


def test_a_busy_port_is_named(slewtrack):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        assert f"Cannot listen on 127.0.0.1 port {port}" in slewtrack("serve", "--port", port).stderr


def test_a_data_folder_that_is_a_file_is_named(slewtrack, monkeypatch):
    monkeypatch.setenv("SLEWTRACK_DATA", __file__)
    assert "as the data folder" in slewtrack("due").stderr


def test_help_loads_nothing_heavy():
    code = "import sys, tracker.cli; print(sorted({'flask', 'pydantic', 'sqlalchemy'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[]\n"

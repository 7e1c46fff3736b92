import json

import pytest
from click.testing import CliRunner

from tracker.cli import main

HEADER = "unit,time,wear,limit\n"
ROWS = ["a,0,0,1\n", "a,100,0.2,1\n", "a,200,0.4,1\n", "b,0,0,1\n", "b,250,0.5,1\n", "b,500,1,1\n"]


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.setenv("SLEWTRACK_DATA", str(tmp_path / "data"))

    def forecast(text, *options):
        (tmp_path / "wear.csv").write_text(text, encoding="utf-8")
        return CliRunner().invoke(
            main, ["forecast", str(tmp_path / "wear.csv"), *options], catch_exceptions=False
        )

    return forecast


def answers(run, text):
    return {(each["group"], each["unit"]): each for each in json.loads(run(text, "--json").stdout)}


def test_each_unit_is_forecast_declined_or_reached_without_a_data_folder(run, tmp_path):
    a, b, c = answers(run, HEADER + "".join(ROWS) + "c,0,0,\n").values()
    assert a["limit_at"]["low"] < a["limit_at"]["median"] == pytest.approx(500, rel=0.05)
    assert b == {"group": None, "unit": "b", "reached": True, "limit_at": None}
    assert (c["reached"], c["limit_at"]) == (False, None)
    assert not (tmp_path / "data").exists()


def test_the_table_says_why_there_is_no_time(run):
    printed = run(HEADER + "".join(ROWS) + "c,0,0,\n").stdout
    assert [words for words in ("Most likely", "limit reached", "no forecast") if words not in printed] == []


def test_order_and_spelling_of_rows_change_nothing(run):
    respelled = "".join(reversed(ROWS)).replace("0.2", "2E-01").replace(",", ";").replace(".", ",")
    assert answers(run, "\ufeffUnit;Time;Wear;Limit\n" + respelled) == answers(run, HEADER + "".join(ROWS))


def test_groups_know_nothing_of_each_other(run):
    found = answers(run, "group," + HEADER + "".join(f"x,{row}" for row in ROWS) + "x,c,0,0,1\ny,c,0,0,1\n")
    assert found["x", "c"]["limit_at"]["median"] == pytest.approx(500, rel=0.1)
    assert found["y", "c"]["limit_at"] is None


def test_a_lower_reading_does_not_undo_the_limit(run):
    assert answers(run, HEADER + "a,0,0,1\na,1,1,1\na,2,0.9,1\n")[None, "a"]["reached"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "wear.csv: The file is empty"),
        ("unit,time,wear\n", "no column “limit”"),
        ("unit,time,wear,limit,wear\n", "“wear” is there twice"),
        (HEADER + "a,0,nan,1\n", "row 2, column wear: “nan” is not a number"),
        (HEADER + "a,1e999,0,1\n", "row 2, column time: is not a usable number"),
        (HEADER + "a,0\n", "row 2, column wear: is needed"),
        (HEADER + ",0,0,1\n", "row 2, column unit: is needed"),
        (HEADER + "a\x1b,0,0,1\n", "row 2, column unit: holds a control character"),
        (HEADER + "a,0,0,0\n", "row 2, column limit: must be more than 0"),
        (HEADER + "a,0,0,1\na,1,0,2\n", "row 3, column limit: is 2, but an earlier row gives this unit 1"),
        (HEADER + "a,0,0,5,1\n", "row 2: The row has more cells"),
    ],
)
def test_a_bad_file_is_refused_with_the_place_and_cause(run, text, cause):
    result = run(text, "--json")
    assert (result.exit_code, result.stdout) == (1, "")
    assert cause in result.stderr


def test_names_that_differ_only_in_case_are_one_unit_and_one_group(run):
    text = "group,unit,time,wear,limit\nG,A,0,0,1\ng,a,100,0.5,\nG,a,200,1,\n"
    assert {key: it["reached"] for key, it in answers(run, text).items()} == {("G", "A"): True}

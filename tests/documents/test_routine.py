from datetime import date, timedelta

import pytest

from schemas.inspections import Greasing
from schemas.records import Idle, Reading, Work
from tracker.documents.routine import LATEST_LISTED, MOST_LISTED, Entry, Gap, routine_runs

START, GREASED = date(2020, 1, 1), Work(task="regrease")


def daily(count, detail=None):
    return [Entry(str(n), START + timedelta(days=n), detail or Reading(), 1, 5 * n) for n in range(count)]


def listed(entries, cited=()):
    counted = [it.id for run in routine_runs(entries, cited) for it in run.entries]
    assert len(counted) == len(set(counted))
    return {int(it.id) for it in entries} - set(map(int, counted))


def test_a_few_records_are_all_listed():
    assert routine_runs(daily(MOST_LISTED)) == []


def test_many_are_counted_by_year_but_for_the_first_and_the_latest():
    assert [len(run.entries) for run in routine_runs(daily(500))] == [365, 134 - LATEST_LISTED]
    assert listed(daily(500)) == {0, *range(500 - LATEST_LISTED, 500)}


@pytest.mark.parametrize("usual", [Reading(), GREASED])
@pytest.mark.parametrize(
    "odd",
    [
        {"untouched": False},
        {"note": "It grinds"},
        {"machine_id": 2},
        {"detail": Reading(old_meter=9)},
        {"detail": Work(task="regrease", greasing=Greasing(grease="Another"))},
    ],
)
def test_a_record_unlike_the_rest_is_listed(usual, odd):
    entries = daily(100, usual)
    entries[40] = entries[40]._replace(**odd)
    assert listed(entries) == {0, 40, *range(90, 100)}


@pytest.mark.parametrize(
    "detail",
    [
        Idle(),
        Reading(old_meter=9),
        Work(task="bolt_check"),
        Work(task="regrease", greasing=Greasing(purge_seen=False)),
        Work(task="regrease", greasing=Greasing(turned=False)),
    ],
)
def test_some_records_are_never_routine_however_many(detail):
    assert routine_runs(daily(100, detail)) == []


def test_work_is_listed_if_a_finding_cites_it_or_its_visit_had_more_to_say():
    entries = daily(100, GREASED)
    entries[40] = entries[40]._replace(visit_id="visit")
    entries.append(entries[40]._replace(id="100", detail=Work(task="bolt_check")))
    assert listed(entries, cited={"20"}) == {0, 20, 40, *range(90, 101)}


def test_no_run_of_readings_spans_a_replaced_meter():
    entries = daily(100)
    entries.append(entries[40]._replace(id="100", detail=Reading(old_meter=200)))
    assert [(run.entries[0].id, run.entries[-1].id) for run in routine_runs(entries)] == [
        ("1", "39"),
        ("41", "89"),
    ]


def test_a_gap_shows_across_new_year_and_a_withdrawn_record_does_not_shorten_it():
    entries = daily(500, GREASED)
    entries[360:380] = [entries[370]._replace(counts=False, untouched=False)]
    gaps = [run.longest_gap for run in routine_runs(entries)]
    assert (gaps[0].days, gaps[1]) == (1, Gap(21, entries[359].day))

"""What is marked on the trend. A ball ring is greased every 100 h or 3 months."""

from datetime import date
from random import Random

import pytest

from reports.mark_words import row
from schemas.events import Event
from schemas.inspections import Greasing
from tests.rules.findings.test_restrictions import decide
from tracker.rules.findings.findings import findings_of
from tracker.rules.schedule.on_time import jobs_done
from tracker.rules.wear.marks import marks_of


def rows(yard):
    return [row(it) for it in marks_of(yard.assessment(), {}, yard.today)]


@pytest.mark.parametrize(
    ("day", "meter", "spell"),
    [
        ("01-21", 1100, None),
        ("01-21", 1200, ("11 Jan 2025 to 21 Jan 2025", "100 h to 200 h")),
        ("04-01", 1010, None),
        ("04-02", 1010, ("2 Apr 2025", "10 h")),
    ],
)
def test_a_spell_runs_from_the_deadline_to_the_regrease(greased, day, meter, spell):
    greased.on(f"2025-{day}").log("regrease", meter=meter)
    assert rows(greased) == ([(*spell, "Greasing overdue")] if spell else [])


def test_a_spell_that_lasts_ends_today_or_at_the_removal(greased):
    assert rows(greased.on("2025-05-01"))[0][0] == "2 Apr 2025 to 1 May 2025"
    greased.remove(meter=1050)
    assert rows(greased.on("2026-01-01"))[0][0] == "2 Apr 2025 to 1 May 2025"


def test_a_lay_up_is_no_spell_but_a_late_regrease_after_it_is(greased):
    greased.on("2025-01-10").log("regrease", meter=1020)
    greased.lay_up(meter=1020)
    assert rows(greased.on("2025-12-01")) == []
    greased.bring_back(meter=1020)
    greased.on("2025-12-09").log("regrease", meter=1040)
    assert [it[0] for it in rows(greased)] == ["2 Dec 2025 to 9 Dec 2025"]


@pytest.mark.parametrize(("lubricator", "said"), [(False, ["No greasing recorded"]), (True, [])])
def test_a_ring_with_no_record_of_greasing(yard, lubricator, said):
    yard.add_machine()
    yard.fit(meter=0, auto_lubricator=lubricator)
    assert [it[2] for it in rows(yard.later(200))] == said


@pytest.mark.parametrize("mended", ["check", "decision", None])
def test_a_lubricator_that_is_not_delivering_has_spells_until_it_is_mended(yard, mended):
    yard.on("2024-01-01").add_machine()
    yard.fit(meter=0, auto_lubricator=True)
    yard.on("2025-01-01").log("lubricator_check", meter=1000, delivering=False)
    assert rows(yard) == []
    yard.on("2025-01-05").log("lubricator_check", meter=1005, delivering=False)
    yard.on("2025-01-10").log("regrease", meter=1010)
    yard.on("2025-01-20").log("regrease", meter=1020)
    yard.on("2025-05-01")
    if mended == "check":
        yard.log("lubricator_check", meter=1030, delivering=True)
    elif mended:
        for key in [it.key for it in findings_of(yard.assessment())]:
            decide(yard, key, "repaired")
    assert [(it[0], it[2]) for it in rows(yard.on("2025-09-01"))] == [
        ("2 Jan 2025 to 10 Jan 2025", "Greasing overdue"),
        (f"21 Apr 2025 to 1 {'May' if mended else 'Sep'} 2025", "Greasing overdue"),
    ]


@pytest.mark.parametrize("seed", range(6))
def test_a_spell_ends_at_each_regrease_that_compliance_counts_as_late(greased, seed):
    chance, meter = Random(seed), 1000
    for _ in range(16):
        greased.later(chance.choice([10, 40, 100]))
        if chance.random() < 0.2:
            greased.add_to_machine(Event(event="returned"))
        greased.later(chance.choice([0, 5])).log(
            "regrease", meter=(meter := meter + chance.choice([30, 100, 130]))
        )
    ring = greased.assessment()
    jobs = jobs_done(ring, {greased.machine: ring.facts.installations}, {}, date.min, greased.today)
    late = [it.day for it in jobs if it.task == "regrease" and not it.on_time]
    assert late == [it.until for it in marks_of(ring, {}, greased.today) if it.until] != []


def test_only_another_grease_is_a_change(greased):
    for name in "EP 2", "", "ep-2", "Moly 460", "MOLY460":
        greased.later(1).log("regrease", greasing=Greasing(grease=name))
    assert rows(greased) == [("5 Jan 2025", "0 h", "Grease changed to Moly 460")]


def test_an_event_is_marked_once_and_only_while_the_ring_was_in(greased):
    greased.add_to_machine(Event(event="erected"), day=date(2024, 6, 1))
    twice = [greased.on("2025-01-05").add_to_machine(Event(event="overload"), 1040) for _ in range(2)]
    assert rows(greased) == [("5 Jan 2025", "40 h", "Overload")]
    for it in twice:
        greased.withdraw(it)
    assert rows(greased) == []

"""Lists sort names as people count, and a search forgives how a name is typed."""

from dataclasses import replace
from datetime import UTC, date, datetime

import pytest

from schemas.names import by_name, name_order, search_form
from schemas.register import MachineIn
from schemas.standing import ReasonCode, StandingReason
from schemas.tasks import Deadline, Status
from schemas.wear import WearState
from tracker.queries import register
from tracker.queries.api import condition
from tracker.queries.api.cursors import CursorQuery
from tracker.queries.fleet import answers, lists, standings
from tracker.rules.work_order import work_order
from tracker.services.admin import audit
from tracker.services.register import machine_types, machines


@pytest.mark.parametrize(
    "names",
    [
        ["CR", "CR-1", "cr 2", "CR3", "CR-009", "CR-10", "CR-10a", "CR-10B", "CR-100", "CRA-1"],
        [
            "2",
            "10",
            "9" * 30,
            "Åby",
            "Berth 2/10",
            "Berth 10/2",
            "Łódź",
            "Malmö",
            "Żuraw",
            "Кран 2",
            "Кран 10",
        ],
        ["011.45.900", "011.45.1250", "011.100.20"],
        ["#", "K-٢", "K-\uff11\uff10"],
    ],
)
def test_names_sort_as_people_count(names):
    assert by_name(reversed(names)) == names


def test_only_the_same_name_has_the_same_key():
    assert len({name_order(it) for it in ("CR-1", "CR-01", "CR 1", "Ćr-1")}) == 4
    assert name_order("cr\u20111") == name_order("CR-1")


def test_a_search_compares_without_accents():
    assert [search_form(it) for it in ("Straße", "Ærø", "İZMİR", "Đà Nẵng")] == [
        "strasse",
        "aero",
        "izmir",
        "danang",
    ]


def test_work_with_no_record_comes_after_what_is_due_but_never_hides_wear():
    today, long_ago = date(2026, 3, 1), date(2020, 1, 1)
    unrecorded = Deadline("regrease", "", due_from=long_ago, overdue_from=long_ago)
    late = replace(unrecorded, last_done=long_ago, due_from=today, overdue_from=today)
    due = replace(late, overdue_from=None)
    cases = [
        (ReasonCode.WEAR_WATCH, [unrecorded]),
        (ReasonCode.WORK_OVERDUE, [late]),
        (ReasonCode.WORK_OVERDUE, [replace(late, last_done=None)]),
        (ReasonCode.WORK_OVERDUE, [unrecorded, due]),
        (ReasonCode.WORK_DUE, [due]),
        (ReasonCode.WORK_OVERDUE, [unrecorded]),
        (ReasonCode.METER_NEVER_READ, [replace(due, last_done=None, read_meter_from=today)]),
    ]
    orders = [work_order(today, [StandingReason(code)], tasks, WearState.OK) for code, tasks in cases]
    assert orders == sorted(set(orders))


def test_a_due_job_leads_the_work_list_after_a_first_import(yard):
    for name in "A-10", "A-2":
        yard.add_machine(name)
        yard.fit(day="2020-01-01")
    yard.add_machine("Z")
    yard.fit(meter=0)
    yard.log("regrease", "bolt_check", "inspection", meter=0)
    yard.measure(0.4, meter=0)
    due_from = min(it.due_from for it in yard.view().deadlines if it.due_from)
    yard.clock.now = datetime(due_from.year, due_from.month, due_from.day, 12, tzinfo=UTC)
    groups = lists.work_list(yard.ctx, [Status.OVERDUE, Status.DUE]).items
    assert [it.machine.machine.name for it in groups] == ["Z", "A-2", "A-10"]
    assert {it.status for it in groups[0].lines} == {Status.DUE}


def test_every_list_sorts_and_searches_alike(yard):
    names, ctx = ["CR-2", "CR 10", "Łódź 1", "Żuraw"], yard.ctx
    for name, number in reversed(list(zip(names, (3, 20, 100, 1000), strict=True))):
        yard.add_machine(name)
        yard.fit(serial=f"S-{number}")
    serials = ["S-3", "S-20", "S-100", "S-1000"]
    site_id = register.list_sites(ctx)[0].id
    given = MachineIn(name="CR-2", site_id=site_id, type="Tower crane", maker="Kröll", serial="K/77-41")
    machines.edit_machine(ctx, yard.machine, given)
    (its_type,) = (it for it in register.list_types(ctx) if it.name == given.type)
    machine_types.rename_type(ctx, its_type.id, "Grue à tour")

    for text, wanted in {
        "": names,
        "zuraw": ["Żuraw"],
        "LODZ": ["Łódź 1"],
        "cr10": ["CR 10"],
        "cr - 2": ["CR-2"],
        "cr 1": ["CR 10"],
        "kroll grue": ["CR-2"],
        "7741": ["CR-2"],
        "s1000": ["Żuraw"],
        "tower": [],
    }.items():
        assert [
            it.machine.name for it in lists.search_machines(ctx, text).items if it.summary.bearings
        ] == wanted
        for sort in "serial", "machine":
            found = lists.search_bearings(ctx, lists.BearingFilter(text, sort=sort)).items
            assert [it.summary.machine for it in found] == wanted
        assert [
            it.machine.machine.name for it in lists.work_list(ctx, list(Status), text=text).items
        ] == wanted
    assert [it.machine.name for it in lists.search_machines(ctx, type_id=its_type.id).items] == ["CR-2"]

    assert [it["serial"] for it in answers.wear(ctx)] == serials
    assert [it["serial"] for it in standings.standing(ctx) if it["serial"]] == serials
    for as_of in None, yard.today:
        seen, after = [], None
        for _ in serials:
            items, after = condition.wear(ctx, CursorQuery(1, yard.clock.now, after), list(WearState), as_of)
            seen += [it["serial"] for it in items]
        assert (seen, after) == (serials, None)
    assert [it.name for it, _ in register.list_machines(ctx) if it.name in names] == names
    assert audit.check(ctx).problems == []

"""A status has one rule in Python and one form in SQL. For any thresholds, the two must agree."""

import random
from datetime import date, timedelta

import pytest
from sqlalchemy import literal, literal_column, select, union_all

from schemas.findings import FindingState
from schemas.tasks import Deadline, Status
from schemas.wear import WearState, state_on
from tracker.store.summaries import findings, lists
from tracker.store.summaries.summary_rows import task_thresholds
from tracker.store.tables import BearingSummary, DeadlineRow, FindingRow, WearRow
from tracker.store.tables.base import table_of

TODAY = date(2026, 3, 1)
ROWS = 400


@pytest.fixture
def chance():
    return random.Random(20260301)


@pytest.fixture(params=[(0, 0, 0), (-1, 0, 1)], ids=["one day", "three days"])
def todays(request):
    return {site_id: TODAY + timedelta(days) for site_id, days in enumerate(request.param, 1)}


def some_day(chance):
    return chance.choice([None, *(TODAY + timedelta(days) for days in range(-2, 4))])


def some_task(chance):
    return Deadline(
        "regrease", "", due_from=some_day(chance), overdue_from=some_day(chance), paused=chance.random() < 0.2
    )


def ranks_in_sql(ctx, model, rank, rows):
    """Evaluate `rank` over these rows, which stand in for the model's table under its name."""
    table = table_of(model)
    given = union_all(
        *(
            select(
                literal(number).label("number"),
                *(literal(value, table.c[name].type).label(name) for name, value in row.items()),
            )
            for number, row in enumerate(rows)
        )
    ).cte(table.name)
    with ctx.read() as tx:
        return list(tx.session.scalars(select(rank).add_cte(given).order_by(literal_column("number"))))


def test_a_tasks_status_is_the_same_in_sql(ctx, chance, todays):
    tasks = [(chance.choice(list(todays)), some_task(chance)) for _ in range(ROWS)]
    rows = [
        {"site_id": site_id, "due_from": it.due_from, "overdue_from": it.overdue_from, "paused": it.paused}
        for site_id, it in tasks
    ]
    expected = [task.status(todays[site_id]) for site_id, task in tasks]
    assert set(expected) == set(Status)
    found = ranks_in_sql(ctx, DeadlineRow, lists.status_rank(DeadlineRow, todays), rows)
    assert found == [status.rank for status in expected]


def test_a_bearing_has_the_status_of_its_worst_task_but_paused_comes_before_ok(ctx, chance, todays):
    rows, expected = [], []
    for _ in range(ROWS):
        site_id, tasks = chance.choice(list(todays)), [some_task(chance) for _ in range(chance.randint(1, 3))]
        rows.append({"site_id": site_id, **task_thresholds(tasks)})
        statuses = [task.status(todays[site_id]) for task in tasks]
        expected.append(min(statuses, key=[Status.OVERDUE, Status.DUE, Status.PAUSED, Status.OK].index))
    assert set(expected) == set(Status)
    found = ranks_in_sql(ctx, BearingSummary, lists.status_rank(BearingSummary, todays), rows)
    assert found == [status.rank for status in expected]


@pytest.mark.parametrize("model", [BearingSummary, WearRow])
def test_a_wear_state_is_the_same_in_sql(ctx, chance, todays, model):
    rows, expected = [], []
    for _ in range(ROWS):
        site_id = chance.choice(list(todays))
        measured = chance.choice(list(WearState))
        days = {name: some_day(chance) for name in ("end_of_life_from", "watch_from", "warning_from")}
        rows.append({"site_id": site_id, "state": measured.value, **days})
        expected.append(state_on(todays[site_id], measured, **days))
    assert set(expected) == set(WearState)
    assert ranks_in_sql(ctx, model, lists.state_rank(todays, model), rows) == [it.rank for it in expected]


def test_a_findings_state_is_the_same_in_sql(ctx, chance, todays):
    rows, expected = [], []
    for _ in range(ROWS):
        site_id, state = chance.choice(list(todays)), chance.choice(list(FindingState))
        days = {"repair_by": some_day(chance), "review_on": some_day(chance)}
        rows.append({"site_id": site_id, "bearing_site_id": 1, "state": state.value, **days})
        expected.append(state.on(todays[site_id], **days))
    assert set(expected) == set(FindingState)
    assert ranks_in_sql(ctx, FindingRow, findings.state_rank(todays), rows) == [it.rank for it in expected]

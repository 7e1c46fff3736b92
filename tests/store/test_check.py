"""Changes made to the database file behind Slewtrack's back."""

import pytest

from tracker.services.admin import audit


def tamper(ctx, statement):
    with ctx.database.session(writes=True) as session:
        assert session.connection().exec_driver_sql(statement).rowcount


@pytest.fixture
def kept(ring):
    ring.correct(ring.later(10).log("inspection", meter=2050), meter=2055)
    assert audit.check(ring.ctx).problems == []
    return ring.ctx


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE record SET note = 'All sound' WHERE version = 2",
        "UPDATE record SET meter = 2051 WHERE NOT current",
        "UPDATE record SET current = true",
        "UPDATE record SET detail = 'rubbish'",
        "UPDATE record SET day = '2020-01-01'",
        "DELETE FROM record WHERE NOT current",
        "DELETE FROM record WHERE version = 2",
        "DELETE FROM record WHERE meter = 2000",
        "UPDATE installation SET meter_at_install = 1990",
    ],
)
def test_check_finds_altered_history(kept, statement):
    tamper(kept, statement)
    assert audit.check(kept).problems


@pytest.mark.sqlite
def test_check_finds_a_day_that_is_none(kept):
    tamper(kept, "UPDATE record SET day = 'rubbish'")
    assert audit.check(kept).problems


def test_check_finds_wrong_summaries_and_a_rebuild_mends_them(kept):
    for statement in (
        "UPDATE deadline SET overdue_from = NULL",
        "DELETE FROM deadline WHERE task = 'regrease'",
        "UPDATE bearing_summary SET state = 'ok'",
        "DELETE FROM machine_summary",
    ):
        tamper(kept, statement)
        assert "is not what its records give" in audit.check(kept).problems[0]
        audit.rebuild_summaries(kept)
        assert audit.check(kept).problems == []

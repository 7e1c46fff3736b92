import pytest

from tests.support.yard import Yard
from tracker.core.context import OPERATOR
from tracker.queries.fleet import answers, lists
from tracker.services.admin import forecast_updates


def test_a_hundredth_more_moves_a_date_a_little_and_a_failed_sibling_only_brings_it_nearer(open_demo, clock):
    ctx, _ = open_demo()
    yard = Yard(ctx.acting_as(OPERATOR), clock, "Another yard")
    ids = {
        it.summary.serial: it.summary.bearing_id
        for it in lists.search_bearings(ctx, lists.BearingFilter()).items
    }
    rings = {row["machine"]: ids[row["serial"]] for row in answers.wear(ctx)}

    def hc05_after(machine=None, readings=None):
        if machine:
            yard.measure(readings, bearing=rings[machine])
        forecast_updates.catch_up(ctx)
        return next(row for row in answers.wear(ctx) if row["machine"] == "HC-05")

    before, nudged = hc05_after(), hc05_after("HC-05", [0.79, 0.67, 0.55, 0.68])
    assert nudged["increase_mm"] == pytest.approx(before["increase_mm"] + 0.01)
    assert nudged["hours_left"]["median"] == pytest.approx(before["hours_left"]["median"], rel=0.05)
    failed = hc05_after("HC-04", [1.6, 1.3, 1.2, 1.3])
    assert all(failed["limit_date"][it] < nudged["limit_date"][it] for it in ("low", "median", "high"))
    assert (nudged["state"], failed["state"]) == ("watch", "watch")

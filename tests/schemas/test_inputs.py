import pytest
from pydantic import ValidationError

from schemas.accounts import Access, NewPassword
from schemas.limits import LifeLimit, LimitSetting
from schemas.records import Clearance, Reading, Visit, Withdrawal, Work
from schemas.register import InstallationIn, SiteIn
from schemas.tasks import Interval


def test_a_clearance_is_shown_back_as_it_was_entered():
    clearance = Clearance(unit="in", points={"Aft": "0.035", "fore": ["0,031", "0.0325"]})
    assert str(clearance) == "Clearance, tilt: Fore 0.031 / 0.0325; Aft 0.035 in"


def test_a_position_has_one_spelling():
    assert list(Clearance(points={"360": 1, "090°": 1, "180 deg": 1}).points) == ["0", "90", "180"]


def test_a_known_task_has_one_spelling():
    assert Work(task=" Bolt Check").task == "bolt_check"


@pytest.mark.parametrize(
    ("kind", "values"),
    [
        (Clearance, {"points": {}}),
        (Clearance, {"points": {"0": -0.1}}),
        (Clearance, {"points": {"0": 40}, "unit": "in"}),
        (Clearance, {"points": {"400": 0.4}}),
        (Clearance, {"points": {"0": 1.9, "360": 0.4}}),
        (Work, {"task": "clearance"}),
        (Work, {"task": "regrease", "loose_bolts": True}),
        (Visit, {"day": "2026-03-01"}),
        (Visit, {"day": "2026-03-01", "details": [Reading(old_meter=5)]}),
        (Visit, {"day": "2026-03-01", "meter": 0, "details": [Reading(), Reading(old_meter=5)]}),
        (Withdrawal, {"version": 1, "reason": " "}),
        (Interval, {"first_h": 50}),
        (Interval, {"every_h": 0}),
        (LimitSetting, {"increase": 1}),
        (LimitSetting, {"source": "Manual"}),
        (LimitSetting, {"source": "Manual", "increase": 0}),
        (LimitSetting, {"source": "Manual", "multiple": 1}),
        (LimitSetting, {"source": "Manual", "absolute": 1, "as_new": 1}),
        (LifeLimit, {"source": "Manual"}),
        (InstallationIn, {"installed_on": "2026-03-01", "removed_on": "2026-02-01"}),
        (InstallationIn, {"meter_at_removal": 5}),
        (SiteIn, {"name": "Quay", "time_zone": "Oslo"}),
        (Access, {"email": "viewer@example.com", "role": "viewer", "qualified": True}),
        (Access, {"email": "viewer", "role": "viewer"}),
        (NewPassword, {"password": "short"}),
    ],
    ids=lambda it: getattr(it, "__name__", None) or ",".join(it),
)
def test_what_cannot_be_true_is_refused(kind, values):
    with pytest.raises(ValidationError):
        kind(**values)

"""Adding to a test's own site on the shared server, and reading what was stored there."""

from datetime import timedelta
from uuid import uuid4

from tracker.queries.bearing import bearing_records


def add_crane(yard):
    yard.add_machine()
    yard.fit(f"SB-{uuid4().hex[:8]}", meter=2000, day=yard.today - timedelta(days=30))
    return yard.machine, yard.bearing


def person(yard, role="technician"):
    yard.add_user(role, [yard.site], email=(email := f"{uuid4().hex[:8]}@example.com"))
    return email


def stored(yard, bearing=None):
    return bearing_records(yard.ctx, bearing or yard.bearing).items


def meters(yard):
    return sorted(line.record.meter for line in stored(yard))

"""Short ways to tell a ring's history, and to ask what its wear means for its standing."""

from schemas.standing import StandingReport
from schemas.wear_decisions import WearDecision
from tracker.rules.wear.reasons import wear_reasons


def measure_yearly(ring, *tests, **how):
    """Make the first test today and the others a year and 2,000 h apart. Returns their ids."""
    first, *later = tests
    ids = [ring.measure(first, meter=2000, **how)]
    for year, readings in enumerate(later, 1):
        ids.append(ring.later(365).measure(readings, meter=2000 + 2000 * year, **how))
    return ids


def codes(ring):
    return [it.code for it in StandingReport.on(ring.today, wear_reasons(ring.assessment())).reasons]


def decide(ring, matter, method="tilt"):
    covers = tuple(it.key for it in ring.series(method).points) if method else ()
    return ring.add(WearDecision(matter=matter, method=method, covers=covers, reason="Grease samples"))

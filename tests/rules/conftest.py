"""Here `yard` and `ring` are on paper: they call the rules directly, with no database."""

import pytest

from tests.support.paper_yard import PaperYard


@pytest.fixture
def yard():
    """One machine with no bearing, on 30 November 2025."""
    yard = PaperYard("2025-11-30")
    yard.add_machine(type="Deck crane")
    return yard


@pytest.fixture
def ring(yard):
    """The yard, with a ball bearing fitted that day at meter 2,000, and greased."""
    yard.fit(meter=2000)
    yard.log("regrease", meter=2000)
    return yard


@pytest.fixture
def greased(yard):
    """The yard, with a ball bearing fitted on 1 January 2025 at meter 1,000, and greased."""
    yard.on("2025-01-01").add_machine()
    yard.fit(meter=1000)
    yard.log("regrease", meter=1000)
    return yard

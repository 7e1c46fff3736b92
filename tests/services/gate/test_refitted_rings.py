"""A refitted ring's first test is compared with what it read before."""

import pytest

from schemas.errors import Surprising


@pytest.fixture
def worn(yard):
    yard.add_machine()
    yard.fit(meter=0)
    yard.measure(0.4, meter=0)
    yard.later(300).measure(1.2, meter=2000)
    return yard.later(1)


def test_a_first_reading_after_a_refurbishment_that_is_as_high_as_the_last_is_queried(worn):
    worn.move(2000, 0, refurbished=True)
    with pytest.raises(Surprising, match="really refurbished"):
        worn.measure(1.2, confirmed=False)
    worn.measure(0.4, confirmed=False)


def test_a_ring_put_back_in_its_place_is_queried_if_it_reads_well_under_its_last(worn):
    worn.remove(2000)
    worn.later(1).refit(meter=2000)
    with pytest.raises(Surprising, match="well under"):
        worn.measure(0.5, confirmed=False)

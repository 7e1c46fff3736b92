"""A ring's rate of wear against its siblings'."""

import pytest

from reports.rate_words import against_siblings
from schemas.forecast import History
from schemas.units import LengthUnit
from tracker.rules.wear.rates import Worn, compare_rates


def worn(*mm, step=1000, start=0, at_least=False):
    times = tuple(start + step * it for it in range(len(mm) + 1))
    return Worn(History(times, (0, *mm), from_new=not at_least), at_least)


def said(own, *others):
    return against_siblings(compare_rates(own, others), LengthUnit.MM)


def test_only_the_same_hours_of_their_lives_are_compared():
    refurbished, young = worn(0.1, 0.2, 3.0, start=9000), worn(0.9)
    assert said(worn(0.3, 0.6), refurbished, worn(0.2, 0.4, 5.0), young) == (
        "In its first 2,000 h it wore 0.30 mm per 1,000 h, against a median of 0.15 mm for 2 other rings "
        "of this model over the same hours (0.10 mm to 0.20 mm). That is faster than any of them."
    )


@pytest.mark.parametrize(
    ("own", "others"),
    [
        (worn(0.3), []),
        (worn(), [worn(0.1), worn(0.1)]),
        (worn(0.3, step=400), [worn(0.1), worn(0.1)]),
        (worn(0.02), [worn(0.01), worn(0.01)]),
        (worn(0.3, start=8000, at_least=True), [worn(0.1), worn(0.1)]),
    ],
)
def test_too_little_gives_no_comparison(own, others):
    assert compare_rates(own, others) is None


def test_a_lower_bound_is_said_as_one_and_is_never_called_slower():
    assert "slower than any" in said(worn(0.1), worn(0.4), worn(0.5))
    bound = said(worn(0.1, at_least=True), worn(0.4), worn(0.5))
    assert "wore at least 0.10 mm" in bound
    assert "slower" not in bound
    bound = said(worn(0.9), worn(0.4, at_least=True), worn(0.4))
    assert "median of at least 0.40 mm" in bound
    assert "faster" not in bound


def test_a_single_sibling_gives_figures_but_no_ranking():
    assert said(worn(0.9), worn(0.1)).endswith(
        "0.10 mm for one other ring of this model over the same hours."
    )


def test_it_says_when_its_latest_wear_is_left_out():
    assert "Its later wear is left out" in said(worn(0.1, 2.0), worn(0.4), worn(0.5))

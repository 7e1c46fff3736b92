import pytest

from schemas.typed_numbers import LastReading, Size, meanings, spelled_out
from schemas.units import figure
from tests.support.typed_numbers import CASES


@pytest.mark.parametrize(("typed", "size", "last", "expected"), CASES)
def test_a_text_means_one_number_or_two_or_none(typed, size, last, expected):
    assert list(meanings(typed, Size(size), last and LastReading(*last))) == expected


@pytest.mark.parametrize("number", [0.063, 1.2, 1.234, 999.999, 1000, 14_200, 14_200.5, 1_200_000])
def test_what_the_product_prints_or_offers_is_taken_back(number):
    assert meanings(spelled_out(number), Size.ANY) == (number,)
    assert meanings(figure(number, 2), Size.LARGE) == (round(number, 2),)

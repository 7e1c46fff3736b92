import pytest

from catalogue import models, search


def test_every_row_is_among_the_first_found_by_its_designation():
    for row in models():
        assert row in search(row.designation, limit=3)


@pytest.mark.parametrize(
    ("typed", "first"),
    [
        ("11-45-1250", "011.45.1250"),
        ("11.25.500", "011.25.500"),
        ("011451250", "011.45.1250"),
        ("014.40.1000.10", "014.40.1000"),
        ("231 20 414", "231.20.0414"),
        ("qwc 1250×40a", "QW1250.40A"),
        ("qwc 315", "QW315.20"),
        ("QW.315x", "QW315.20"),
        ("swa", "SWA1000.20"),
        ("hjw", "HJW.20.625"),
    ],
)
def test_search_forgives_as_lookup_does(typed, first):
    assert search(typed)[0].designation == first


def test_part_from_the_middle_finds_every_row_that_has_it():
    assert set(search("45 x 1250", limit=None)) == {row for row in models() if "45.1250" in row.designation}


def test_empty_text_lists_everything_up_to_the_limit():
    assert [len(search("", limit)) for limit in (0, 5, None)] == [0, 5, len(models())]
    assert len(search("")) == 20


@pytest.mark.parametrize("text", ["MTE-730", "(", "%", "1" * 100_000], ids=lambda text: text[:10])
def test_text_in_no_designation_finds_nothing(text):
    assert search(text) == []

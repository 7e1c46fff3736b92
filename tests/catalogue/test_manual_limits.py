import pytest

from catalogue import manuals


@pytest.mark.parametrize(
    ("name", "exact", "near"),
    [
        ("genie s60", ["S-60"], ["S-60 TRAX"]),
        ("Genie S\u201165", ["S-60"], []),
        ("Genie S-600", [], []),
        ("Genie S-60 HC", [], ["S-60", "S-60 TRAX"]),
        ("S-45", [], ["S-40"]),
        ("JLG600 AJ", ["600A", "600AJ"], []),
        ("JLG 450AJ", [], ["450A Series II"]),
        ("CAT 336D", ["330D"], []),
        ("Manitex 30100C", [], ["boom trucks"]),
        ("Deck cranes", [], []),
        ("", [], []),
    ],
)
def test_only_the_same_make_and_model_match_exactly(name, exact, near):
    found = manuals.matches(name)
    assert [it.row.models[0] for it in found if it.exact] == exact
    assert [it.row.models[0] for it in found if not it.exact] == near


@pytest.mark.parametrize(
    ("words", "limits_mm"),
    [
        ("jlg 600aj", [1.4478, 2.0]),
        ("JLG 400 S", [1.4]),
        ("grove", [0.889]),
        ("3121142", [2.3876]),
        ("prinoth", [None]),
        ("genie s-600", []),
    ],
)
def test_a_search_finds_the_smaller_of_the_printed_figures(words, limits_mm):
    assert [it.limit_mm for it in manuals.search(words, manuals.limits())] == limits_mm


def test_every_row_can_be_set_and_a_range_is_no_baseline():
    as_new = {it.maker: it.setting.as_new for it in manuals.limits() if it.setting.as_new}
    assert as_new == {"Caterpillar": 1.5, "Mitsubishi": 0.6}
    assert len({it.key for it in manuals.limits()}) == 36
    assert [it.whole_set_at for it in manuals.bolt_rules()] == [17, 17, 11, None, None]

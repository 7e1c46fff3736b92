import subprocess
import sys
from collections import Counter, defaultdict
from pathlib import Path

import catalogue
from catalogue import Model, lookup, models
from schemas.bearings import BearingKind


def test_every_makers_rows_are_shipped():
    assert Counter(model.maker for model in models()) == {"Jieheng": 908, "Tongli": 364, None: 189}
    assert all(model.listed for model in models())


def test_no_maker_lists_a_designation_twice():
    assert len({(model.maker, model.designation) for model in models()}) == len(models())


def test_diameters_are_in_order():
    for model in models():
        assert model.inner_diameter_mm < model.inner_bolt_circle_mm < model.raceway_mm, model
        assert model.raceway_mm < model.outer_bolt_circle_mm < model.outer_diameter_mm, model


def test_makers_bolt_patterns_differ_only_in_count():
    # This is what lets the fewest bolts stand for the weaker pattern.
    patterns = defaultdict(set)
    for m in models():
        patterns[m.designation].add(
            (m.outer_bolt_circle_mm, m.inner_bolt_circle_mm, m.bolt_thread, m.hole_mm)
        )
    assert {len(found) for found in patterns.values()} == {1}


def test_doubtful_rows_say_what_is_doubtful():
    assert sum(bool(model.doubts) for model in models()) == 52
    assert "1276" in lookup("021.40.1400").doubts[0]


def test_own_model_needs_only_a_name_and_a_kind():
    model = Model(designation="MTE-730", kind=BearingKind.BALL)
    assert (model.maker, model.listed, model.raceway_mm, model.doubts) == (None, False, None, ())


def test_importing_reads_no_table():
    code = "import catalogue; print(catalogue.models.cache_info().currsize)"
    root = Path(catalogue.__file__).parent.parent
    assert subprocess.check_output([sys.executable, "-c", code], cwd=root, text=True).strip() == "0"


def test_tables_are_read_once():
    assert models() is models()

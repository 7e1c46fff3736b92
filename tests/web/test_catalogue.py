from urllib.parse import urlencode

import pytest

import catalogue
from catalogue.rating import MakerData
from schemas.errors import Forbidden, Refused
from schemas.register import ModelIn
from tests.support.yard import BALL
from tracker.core.data_sheets import rateable
from tracker.rules.duty.data_sheet_slips import likely_slips
from tracker.services.register import model_data, models

SOURCE = "Invented data sheet"


def curve(*points):
    return {
        f"point{number}_{name}": str(value)
        for number, point in enumerate(points, 1)
        for name, value in zip(("moment_knm", "axial_kn"), point, strict=True)
    }


CURVE = curve((0, 5000), (900, 2200), (1400, 0))
BOLTS = {"outer_count": "36", "outer_circle_mm": "1390", "outer_thread": "m36"}


@pytest.fixture
def boss(yard, sign_in):
    yard.fit("SB-1", meter=2000, bolt_class="10.9")
    return sign_in("manager")


def sheet(visitor, model=BALL, maker=""):
    return visitor.get("/catalogue/model?" + urlencode({"model": model, "maker": maker}))


def form(visitor, model=BALL):
    return visitor.get("/catalogue/model/data?" + urlencode({"model": model}))


def stored(ctx, model=BALL):
    with ctx.read() as tx:
        return rateable(tx, model)[1]


def add_own(ctx):
    return models.add_model(ctx, ModelIn(model="MTE-730", kind="ball"))


def in_us_units(visitor):
    visitor.get("/account").submit(units="us")
    return visitor


def test_the_list_has_every_row_and_the_own_models(boss, ctx):
    assert boss.get("/catalogue").text_of("#count") == "1,461 models"
    add_own(ctx)
    assert boss.get("/catalogue").text_of("#count") == "1,462 models"
    assert len(boss.get("/catalogue?page=30").soup.select("tbody tr")) == 12


@pytest.mark.parametrize(
    ("typed", "first"),
    [
        ("qwc 1250×40a", "QW1250.40A"),
        ("jieheng 11-45-1250", "011.45.1250 Jieheng"),
        ("mte 730", "MTE-730 Your own"),
        ("011.45.1255", "011.45.1255 Read from its designation"),
    ],
)
def test_search_takes_names_as_people_type_them(boss, ctx, typed, first):
    add_own(ctx)
    assert boss.get("/catalogue?" + urlencode({"q": typed})).text_of("tbody td").startswith(first)


def test_filters_narrow_the_list_in_the_users_units(boss):
    rows = [it for it in catalogue.models() if it.kind.has_rollers and it.gear == "internal"]
    count = sum(1016 <= it.raceway_mm <= 1524 for it in rows)
    page = in_us_units(boss).get("/catalogue?kind=roller&gear=internal&from_mm=40&to_mm=60")
    assert count > 1
    assert page.text_of("#count") == f"{count} models"


@pytest.mark.parametrize(("query", "words"), [("from_mm=big", "not a number"), ("from_mm=9&to_mm=2", "less")])
def test_a_bad_range_is_named(boss, query, words):
    page = boss.get(f"/catalogue?{query}")
    assert (page.status, words in page.text_of("#count")) == (422, True)


def test_a_row_of_each_series_opens_its_sheet(boss):
    for row in {(it.maker, it.series, it.gear): it for it in catalogue.models()}.values():
        page = sheet(boss, row.designation, row.maker or "")
        assert f"From the {row.maker or 'makers'}" in page.text, row.designation
        assert all(doubt in page.text for doubt in row.doubts)


def test_a_sheet_gives_torques_limits_and_the_way_to_a_duty_check(boss):
    page = boss.bearing("SB-1").click("Full data sheet")
    assert "Class 10.9 900 N·m" in page.text_of("#bolts dt, #bolts dd")
    assert "At most 0.19 mm" in page.text_of("#installation")
    assert "SB-1" in page.text_of("#bearings")
    assert page.click("Check a duty").status == 200


def test_an_unknown_model_is_not_found(boss):
    assert (sheet(boss, "No such").status, form(boss, "").status) == (404, 404)


def test_another_sites_bearings_are_not_listed(boss, yard, sign_in):
    yard.add_site("South yard")
    assert "SB-1" not in sheet(sign_in("viewer", "South yard")).text


def test_added_bolts_show_on_the_bearing_and_the_log_form_and_a_preload_is_no_torque(boss):
    page = form(boss).submit(
        source=SOURCE, **BOLTS, inner_count="36", inner_circle_mm="1110", inner_thread="M36"
    )
    assert "preload 484 kN" in page.text_of("#bolts")
    assert "N·m" not in page.text_of("#bolts")
    bearing = boss.bearing("SB-1")
    assert "36 × M36 on 1,390 mm" in bearing.text
    assert SOURCE in bearing.text
    assert "M36 class 10.9: preload 484 kN" in bearing.click("Log work").text


def test_one_rings_torque_is_not_offered_for_both(boss, ctx, yard):
    add_own(ctx)
    yard.add_machine()
    yard.fit("SB-2", "MTE-730", meter=0, bolt_class="8.8")
    form(boss, "MTE-730").submit(source=SOURCE, **BOLTS)
    assert "Outer ring: M36" in boss.bearing("SB-2").text


def test_an_own_model_takes_a_kind_and_a_size(boss, ctx):
    add_own(ctx)
    page = form(boss, "MTE-730").submit(
        source=SOURCE, kind="four_point_ball", raceway_mm="730", element_mm="25"
    )
    assert "At most 0.15 mm" in page.text_of("#installation")
    assert "MTE-730" in boss.get("/catalogue?kind=four_point_ball&from_mm=729&to_mm=731").text


def test_a_model_that_no_bearing_has_takes_data(boss, ctx):
    form(boss, "qua 1000.32").submit(source=SOURCE, balls="78")
    assert stored(ctx, "QUA1000.32").balls == 78


def test_us_figures_are_converted_and_saving_again_changes_nothing(boss, ctx):
    form(boss).submit(source=SOURCE, **CURVE, **BOLTS)
    before = stored(ctx)
    form(in_us_units(boss)).submit()
    assert stored(ctx) == before
    form(boss).submit(point1_axial_kn="1000000")
    assert stored(ctx).curve[0].axial_kn == pytest.approx(4448.22, abs=0.01)


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        (curve((0, 1124000), (1032000, 0)), "Check the unit"),
        (curve((0, 1000), (900, 2200)), "must not allow more axial load"),
        (curve((900, 2200)), "at least two points"),
        (CURVE | {"point2_axial_kn": ""}, "Axial load 2 is needed"),
        (CURVE | {"point5_moment_knm": "nan", "point5_axial_kn": "1"}, "Moment 5: “nan” is not a number"),
        ({"static_capacity_kn": "5000"}, "Give both"),
        ({"balls": "500"}, "At most 87 balls"),
        (BOLTS | {"outer_thread": "big"}, "is not a thread"),
        ({"inner_count": "36"}, "Inner bolt circle is needed"),
        (CURVE | {"source": ""}, "where these figures come from"),
    ],
)
def test_bad_figures_are_named_kept_and_not_stored(boss, ctx, typed, words):
    page = form(boss).submit(**{"source": SOURCE} | typed)
    assert words in page.problems
    assert {name: page.values()[name] for name in typed} == typed
    assert stored(ctx) == MakerData()


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        (curve((0, 500), (140, 0)), "times less than is usual"),
        (curve((5000, 0), (0, 1400)), "swapped"),
        (BOLTS | {"outer_circle_mm": "1110"}, "larger than the raceway"),
    ],
)
def test_unlikely_figures_are_stored_only_once_confirmed(boss, ctx, typed, words):
    page = form(boss).submit(source=SOURCE, **typed)
    assert words in page.problems
    assert stored(ctx) == MakerData()
    page.submit(confirmed="True")
    assert stored(ctx).source == SOURCE


def test_no_capacity_that_a_maker_prints_is_queried():
    rows = [it for it in catalogue.models() if it.static_capacity_kn and it.moment_capacity_knm]
    assert rows
    for row in rows:
        data = MakerData(
            static_capacity_kn=row.static_capacity_kn, moment_capacity_knm=row.moment_capacity_knm
        )
        assert row.doubts or not likely_slips(row, data), row.designation


def test_a_second_editor_is_told_of_the_first(boss, ctx):
    late = form(boss, "QUA1000.32")
    form(boss, "QUA1000.32").submit(source=SOURCE, balls="78")
    told = late.submit(source=SOURCE, balls="80")
    assert (told.status, "Theirs: “78”" in told.text) == (409, True)
    assert stored(ctx, "QUA1000.32").balls == 78
    told.submit(**{"keep.balls": "mine"})
    assert stored(ctx, "QUA1000.32").balls == 80


def test_removed_figures_stay_in_the_history(boss, ctx):
    form(boss).submit(source=SOURCE, **CURVE)
    page = form(boss).submit(remove="True")
    assert stored(ctx) == MakerData()
    assert "900 kN·m with 2,200 kN" in page.text_of("#changes del")


def test_only_a_manager_of_every_site_adds_data(yard, sign_in):
    local = sign_in("manager", "North yard")
    assert "maker's data" not in sheet(local).text
    assert form(local).status == 403
    for other in yard.as_a("manager", [yard.site]), yard.as_a("technician"):
        with pytest.raises(Forbidden):
            model_data.save_data(other.ctx, BALL, MakerData(balls=70, source=SOURCE))


def test_a_designations_size_cannot_be_overridden(ctx):
    with pytest.raises(Refused, match="follows from the designation"):
        model_data.save_data(ctx, BALL, MakerData(raceway_mm=2000, source=SOURCE))


def test_added_figures_follow_a_new_name_but_not_another_bearing(ctx):
    model_id = add_own(ctx)
    model_data.save_data(ctx, "MTE-730", MakerData(balls=70, source=SOURCE))
    for other in ModelIn(model=BALL), ModelIn(model="MTE-730", kind="roller"):
        with pytest.raises(Refused, match="Remove them"):
            models.edit_model(ctx, model_id, other)
    models.edit_model(ctx, model_id, ModelIn(model="Kaydon MTE-730"))
    assert stored(ctx, "Kaydon MTE-730").balls == 70

"""The machines are invented, except the portal crane whose back moment is worked out in the manual."""

from random import Random

import pytest

from catalogue import lookup
from catalogue.rating import (
    Conditions,
    Crane,
    ExcavatorDigging,
    ExcavatorSlewing,
    PortalCrane,
    Rating,
    alternatives,
    by_application,
    by_factor,
    rate,
)
from tests.catalogue.rating.checks import said

RING, STRONG_BOLTS = lookup("011.45.1400"), Conditions(bolt_class="12.9")
PORTAL = {"load_kg": 10_500, "radius_m": 20, "jib_kg": 6000, "jib_arm_m": 10, "house_kg": 15_000}
PORTAL |= {"house_arm_m": -1, "counterweight_kg": 50_000, "counterweight_arm_m": -4.5}
BODY = {"radius_m": 20, "boom_kg": 6000, "boom_arm_m": 10, "turntable_kg": 40_000, "turntable_arm_m": -4}
DIGGER = BODY | {"material_kg": 4000, "bucket_kg": 500}
BOOMED = [
    (Crane, BODY | {"load_kg": 4000, "hook_kg": 500}),
    (ExcavatorSlewing, DIGGER),
    (ExcavatorDigging, DIGGER | {"vertical_force_kn": 10, "vertical_force_arm_m": 10}),
]
BEST_FIRST = ["pass", "refer", "fail"]


def rated(machine, requirement=None):
    return rate(RING, machine.loads(), requirement or by_factor(1.25), STRONG_BOLTS)


def test_a_portal_crane_fails_on_its_counterweights_back_moment():
    rating = rated(PortalCrane(**PORTAL))
    worst = rating.cases[rating.governing_case]
    assert (rating.verdict, worst.load.name) == ("fail", "Unloaded, boom out")
    found = worst.load.axial_kn, worst.load.moment_knm, round(worst.governing.factor, 2)
    assert found == pytest.approx((695.8, -1764, 0.91))
    assert Rating.model_validate_json(rating.model_dump_json()) == rating


@pytest.mark.parametrize(("kind", "figures"), BOOMED)
def test_a_least_radius_that_decides_the_verdict_is_asked_for(kind, figures):
    unknown = rated(kind(**figures))
    assert (unknown.verdict, unknown.max_moment_knm) == ("refer", None)
    assert "enter the least radius and the boom's arm" in unknown.reasons[0]
    assert "enter the boom's arm" in rated(kind(**figures, least_radius_m=4)).reasons[0]
    known = (kind(**figures, least_radius_m=4, raised_boom_arm_m=arm_m) for arm_m in (2, 10))
    assert [rated(each).verdict for each in known] == ["fail", "pass"]


def test_a_portal_cranes_raised_jib_is_asked_for():
    figures = PORTAL | {"counterweight_kg": 32_000, "load_kg": 8000}
    assert "enter the jib's arm" in rated(PortalCrane(**figures)).reasons[0]
    verdicts = [rated(PortalCrane(**figures, raised_jib_arm_m=it)).verdict for it in (None, 2, 9)]
    assert verdicts == ["refer", "fail", "pass"]


@pytest.mark.parametrize("half", [{"counterweight_kg": 100}, {"wind_kn": 1}, {"inertia_kn": 1}])
def test_a_mass_or_force_without_its_lever_is_referred_and_nothing_is_offered_for_it(half):
    crane = Crane(load_kg=1000, radius_m=5, boom_kg=500, boom_arm_m=2, turntable_kg=4000, **half)
    assert (rated(crane).verdict, rated(crane).reasons[0][:19]) == ("refer", "A moment is missing")
    assert alternatives(RING, crane.loads(), by_factor(1.25)) == []


@pytest.mark.parametrize(
    ("kind", "figures", "name"),
    [
        (ExcavatorSlewing, DIGGER | {"turntable_arm_m": 0}, "turntable_arm_m"),
        (*BOOMED[2], "horizontal_force_height_m"),
        (PortalCrane, PORTAL, "counterweight_kg"),
    ],
)
def test_only_a_zero_that_was_entered_settles_half_a_lever(kind, figures, name):
    figures = {it: figures[it] for it in figures if it != name}
    figures |= {"horizontal_force_kn": -5} if kind is ExcavatorDigging else {}
    empty, zero = kind(**figures), kind(**figures, **{name: 0})
    for machine, lacks in (empty, True), (zero, False):
        copies = kind.model_validate_json(machine.model_dump_json()), kind(**machine.model_dump())
        assert {"A moment is missing" in said(rated(it)) for it in (machine, *copies)} == {lacks}
    stored_earlier = kind.model_validate_json(zero.model_dump_json(exclude={"left_empty"}))
    assert "A moment is missing" in said(rated(stored_earlier))


@pytest.mark.parametrize(("kind", "figures"), BOOMED)
def test_a_boom_comes_in_no_further_than_its_load(kind, figures):
    assert kind(**figures, least_radius_m=20).loads()[-1].name == "Unloaded"
    # 0.5 t at 19 m and 6 t at 9 m, against 40 t at 4 m
    assert kind(**figures, least_radius_m=19).loads()[-1].moment_knm == pytest.approx(-96.5 * 9.8)
    assert [rated(kind(**figures, least_radius_m=it)).verdict for it in (20, 19)] == ["pass", "pass"]


@pytest.mark.parametrize("slip", [{"least_radius_m": 40}, {"least_radius_m": 4, "raised_boom_arm_m": 20}])
def test_a_boom_said_to_move_out_as_it_comes_in_settles_nothing(slip):
    rating = rated(Crane(**BOOMED[0][1], **slip))
    assert (rating.verdict, "further out than when loaded" in rating.reasons[0]) == ("refer", True)


def test_a_test_load_is_said_to_be_included_only_if_one_was():
    machines = PortalCrane(**PORTAL), *(kind(**figures) for kind, figures in BOOMED)
    notes = [said(rated(each, by_application("shipyard crane"))) for each in machines]
    assert ["included" in each for each in notes] == [True, False, False, False]


def random_machine(draw):
    """Return a kind of machine, its figures, the name of its load, and those that may be left empty."""
    radius_m, kind = draw(6, 22), [Crane, PortalCrane, ExcavatorSlewing, ExcavatorDigging][int(draw(0, 4))]
    arm_m, load_kg = radius_m * draw(0.3, 0.5), draw(0, 10_000)
    raised_m, back_kg, back_m = arm_m * draw(0, 1), draw(5000, 45_000), draw(-4.5, -1)
    figures = {"radius_m": radius_m, "wind_kn": draw(0, 20)}
    optional = {"wind_height_m": draw(1, 10)}
    if kind in (Crane, PortalCrane):
        figures |= {"load_kg": load_kg, "counterweight_kg": back_kg}
        optional |= {"counterweight_arm_m": back_m}
    if kind is PortalCrane:
        figures |= {"jib_kg": draw(0, 9000), "jib_arm_m": arm_m, "house_kg": 9000}
        return kind, figures, "load_kg", optional | {"raised_jib_arm_m": raised_m}
    figures |= {"boom_kg": draw(0, 9000), "boom_arm_m": arm_m}
    optional |= {"least_radius_m": radius_m * draw(0.1, 1), "raised_boom_arm_m": raised_m}
    if kind is Crane:
        return kind, figures | {"hook_kg": draw(0, 2000), "turntable_kg": 9000}, "load_kg", optional
    figures |= {"material_kg": load_kg, "bucket_kg": draw(0, 2000), "turntable_kg": back_kg}
    if kind is ExcavatorDigging:
        figures |= {"vertical_force_kn": draw(0, 40), "vertical_force_arm_m": radius_m}
    return kind, figures, "material_kg", optional | {"turntable_arm_m": back_m}


def test_neither_more_load_nor_an_empty_figure_makes_a_machine_pass():
    draw, seen = Random(1).uniform, set()
    for _ in range(120):
        kind, figures, load, optional = random_machine(draw)
        whole = figures | optional
        verdict = rated(kind(**whole)).verdict
        seen.add((kind, verdict))
        heavier = rated(kind(**whole | {load: whole[load] + draw(0, 8000)})).verdict
        assert BEST_FIRST.index(heavier) >= BEST_FIRST.index(verdict), whole
        for name in optional if verdict == "fail" else ():
            assert rated(kind(**{it: whole[it] for it in whole if it != name})).verdict != "pass", (
                name,
                whole,
            )
    assert len(seen) == 8

import pytest

from catalogue import Model, RingBolts, Tightening, lookup, models, ring_bolts, tightening
from schemas.bearings import BearingKind, BoltClass


def threads(model):
    return [(bolts.thread, bolts.thread_assumed) for bolts in ring_bolts(model)]


def own_model(**known):
    return Model(designation="Mine", kind=BearingKind.BALL, **known)


def test_printed_thread_serves_both_rings():
    assert ring_bolts(lookup("131.45.2000")) == (
        RingBolts("outer", 60, 2155, "M30", thread_assumed=False),
        RingBolts("inner", 60, 1845, "M30", thread_assumed=False),
    )


@pytest.mark.parametrize(
    ("designation", "expected"),
    [
        ("231.20.0414", [("M12", False), ("M16", True)]),
        ("232.20.0414", [("M16", True), ("M12", False)]),
        ("230.20.0414", [("M16", True), ("M16", True)]),
        ("LW414.20", [("M12", False), ("M16", True)]),
        ("LN414.20", [("M16", True), ("M12", False)]),
    ],
)
def test_flanged_bearing_has_a_thread_for_each_ring(designation, expected):
    assert threads(lookup(designation)) == expected


@pytest.mark.parametrize(("hole_mm", "thread"), [(18, "M16"), (29, "M24"), (32, "M27"), (40, "M36")])
def test_thread_inferred_from_a_hole_is_the_largest_that_fits_and_is_assumed(hole_mm, thread):
    assert threads(own_model(hole_mm=hole_mm)) == [(thread, True)] * 2


def test_nothing_known_gives_no_bolts():
    assert (
        ring_bolts(own_model()) == ring_bolts(own_model(hole_mm=6)) == ring_bolts(lookup("012.45.1300")) == ()
    )


def test_ring_of_which_nothing_is_known_is_left_out():
    assert ring_bolts(own_model(inner_bolt_count=24)) == (RingBolts("inner", 24, None, None, False),)


def test_every_listed_ring_can_be_tightened():
    for model in models():
        outer, inner = ring_bolts(model)
        assert tightening(outer.thread, BoltClass.C10_9), model
        assert tightening(inner.thread, BoltClass.C10_9), model


@pytest.mark.parametrize(
    ("thread", "bolt_class", "torque_nm"),
    [("M12", "8.8", 77.5), ("M18", "10.9", 365), (" m 20", "10.9", 520), ("M30", "12.9", 2160)],
)
def test_up_to_m30_the_figure_is_a_torque(thread, bolt_class, torque_nm):
    assert tightening(thread, BoltClass(bolt_class)) == Tightening(torque_nm=torque_nm, preload_kn=None)


@pytest.mark.parametrize(
    ("thread", "bolt_class", "preload_kn"), [("M33", "8.8", 293), ("M39", "10.9", 581), ("M60", "12.9", 1621)]
)
def test_from_m33_the_figure_is_only_a_preload(thread, bolt_class, preload_kn):
    assert tightening(thread, BoltClass(bolt_class)) == Tightening(torque_nm=None, preload_kn=preload_kn)


@pytest.mark.parametrize(
    ("thread", "bolt_class"),
    [("M20", None), ("M20", BoltClass.GRADE_8), ("M8", BoltClass.C8_8), ("M20x1.5", BoltClass.C8_8)],
)
def test_unknown_class_or_untabulated_thread_has_no_figure(thread, bolt_class):
    assert tightening(thread, bolt_class) is None

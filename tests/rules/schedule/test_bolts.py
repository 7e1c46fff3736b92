from datetime import date


def bolts_due(yard):
    return yard.deadline("bolt_check").due_meter


def test_the_first_check_counts_only_from_80_hours(ring):
    for meter, due_meter in (2030, 2100), (2079.9, 2100), (2080, 2580):
        ring.later(10).log("bolt_check", meter=meter)
        assert bolts_due(ring) == due_meter, meter


def test_a_check_at_2130_is_followed_by_one_at_2630_with_50_hours_notice(ring):
    ring.later(20).log("bolt_check", meter=2130)
    assert bolts_due(ring) == 2630
    ring.later(60).read(2579)
    assert ring.status("bolt_check") == "ok"
    ring.read(2580)
    assert ring.status("bolt_check") == "due"


def test_replaced_bolts_start_the_100_hours_again(ring):
    ring.later(100).log("bolt_check", meter=2800)
    ring.later(10).log("bolts_replaced", "bolt_check", meter=2900)
    assert bolts_due(ring) == 3000
    ring.later(10).log("bolt_check", meter=2990)
    assert bolts_due(ring) == 3490


def test_loose_bolts_bring_the_next_check_forward_once(ring):
    ring.later(20).log("bolt_check", meter=2100, loose_bolts=True)
    ring.log("bolt_check", meter=2100)
    assert bolts_due(ring) == 2200
    ring.later(20).log("bolt_check", meter=2200)
    assert bolts_due(ring) == 2700


def test_loose_bolts_mean_100_hours_even_where_the_first_interval_is_longer(ring):
    ring.set_interval("bolt_check", first_h=250, every_h=1000)
    ring.later(20).log("bolt_check", meter=2250, loose_bolts=True)
    assert bolts_due(ring) == 2350


def test_a_check_the_day_after_new_bolts_is_too_early_whatever_the_last_reading_was(ring):
    ring.later(60).log("bolts_replaced")
    ring.later(1).log("bolt_check", meter=2500)
    assert bolts_due(ring) == 2591


def test_an_early_check_resets_the_calendar_but_not_the_first_hours(ring):
    ring.set_interval("bolt_check", every_h=500, every_months=3)
    ring.on("2026-02-27").log("bolt_check", meter=2030)
    assert (bolts_due(ring), ring.deadline("bolt_check").due_date) == (2100, date(2026, 5, 27))


def test_jlg_booms_are_checked_first_at_50_hours_then_every_600(ring):
    ring.set_interval("bolt_check", "machine_type", first_h=50, every_h=600)
    ring.later(10).log("bolt_check", meter=2039)
    assert bolts_due(ring) == 2050
    ring.log("bolt_check", meter=2040)
    assert bolts_due(ring) == 2640

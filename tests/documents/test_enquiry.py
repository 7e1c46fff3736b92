from dataclasses import replace

import pytest

from catalogue import rating
from schemas.errors import NotFound
from schemas.events import Event
from schemas.records import Visit, Work
from schemas.register import BearingIn, Supply
from schemas.units import Units, day_text
from tests.documents.test_documents import lacking
from tests.support import duties
from tests.support.pdfs import pages_of, text_of
from tracker.documents.enquiry import enquiry
from tracker.rules.duty.duty_sheet import DutyCase
from tracker.services.records import visits
from tracker.services.register import bearings, models


def said(value):
    """Write blocks as text without typesetting them, with ___ for a blank."""
    if isinstance(value, dict):
        if "style" in value:
            return f"___ {value['text']}".strip() if value["style"] == "blank" else value["text"]
        return said([each for name, each in value.items() if name != "type"])
    if isinstance(value, list):
        return " ".join(filter(None, map(said, value)))
    return value.replace("\xa0", " ") if isinstance(value, str) else ""


def words(yard, installation=None, **actor):
    ctx = yard.ctx.acting_as(replace(yard.ctx.actor, **actor))
    return said(enquiry(ctx, yard.bearing, installation).document.blocks)


def test_it_has_what_is_known_and_nothing_private(ring):
    ring.set_limit(increase=2)
    ring.measure([0.4] * 4, meter=2000)
    case = duties.case(600, radial_kn=40, share_percent=70, tooth_force_kn=90)
    duties.save(ring, duties.duty(case, speed_rpm=0.8, coldest_c=-20, rotation="sector"))
    ring.later(200).measure([1.2, 0.5, 0.5, 0.5], meter=2900)
    greased = Work(task="regrease", greasing={"grease": "Смазка EP2"})
    fitter = ring.as_a("technician").ctx
    visits.log_work(fitter, ring.bearing, Visit(day=ring.today, details=[greased], note="Private"))
    visits.log_machine(
        fitter, ring.machine, Visit(day=ring.today, details=[Event(event="overload")], note="Private")
    )
    models.set_supply(ring.ctx, ring.view().model.id, Supply(price=77_777, currency="EUR"))
    sender = ring.as_a("manager").ctx
    pages = pages_of(enquiry(sender, ring.bearing).pdf())
    text = " ".join(pages)
    assert len(pages) == 3
    assert not lacking(
        text,
        *("Slewing ring for CR-1", sender.actor.email, "Lifting 500 40 600 0.8 70", "90 kN, peak", "900 h"),
        *("-20 °C, lowest", "Back and forth in one sector", "Смазка EP2", "Raceway Ø 1,250 mm", "0.80 mm"),
        f"Needed on site by {day_text(ring.view().need.dates.low)}",
        f"Overload or shock load {day_text(ring.today)}",
    )
    assert [
        it for it in ("Private", "77,777", "EUR", fitter.actor.name, "Service manual") if it in text
    ] == []


def test_loads_from_masses_have_no_load_factor(ring):
    crane = rating.Crane(load_kg=10_000, radius_m=20, boom_kg=5000, boom_arm_m=10, turntable_kg=15_000)
    heavy = {"basis": "duty", "choice": "heavy", "requirement": rating.by_duty("heavy")}
    duties.save(ring, duties.duty(DutyCase(name="Hook", crane=crane), duties.case(600), **heavy))
    assert not lacking(
        words(ring),
        *("Hook: Loaded 294 ___ 2,450 ___ ___", "Lifting 500 ___ 600", "already include a load factor"),
        *("fails our static check", "Counted as nothing: hook block", "lifted load 10,000 kg"),
    )
    assert not lacking(words(ring, units=Units.US), "Axial, lbf", "Loaded 66,094", "___ °F, lowest")


def test_what_is_unknown_is_a_blank(yard):
    yard.fit("Unknown ring of CR-1", model="Unknown model", day=None)
    text = words(yard)
    assert not lacking(
        text,
        *("Needed on site by ___", "Please answer ___ name", "Axis ___", "Designation ___", "___ serial"),
        *("Design ___", "___ mm, outer", "Gear ___", "Bolt class ___", "Fitted ___", "Hours run ___"),
    )
    assert "Unknown" not in text


def test_an_empty_position_is_asked_for_though_its_ring_has_moved_on(ring):
    duties.save(ring, duties.duty(600))
    left = ring.view().fitted.id
    ring.later(10).move(off_at=2100, on_at=50)
    assert not lacking(words(ring, left), "As soon as possible", "Lifting 500", "Removed")
    assert lacking(words(ring), "As soon as possible", "Lifting 500") == [
        "As soon as possible",
        "Lifting 500",
    ]
    with pytest.raises(NotFound):
        words(ring, left + 99)


def test_a_duty_too_long_for_a_page_loses_no_line(ring):
    crane = rating.PortalCrane(load_kg=3000, radius_m=10, jib_kg=2000, jib_arm_m=5, house_kg=9000)
    duties.save(ring, duties.duty(*(DutyCase(name=f"Berth {n}", portal=crane) for n in range(8))))
    text = text_of(enquiry(ring.ctx, ring.bearing).pdf())
    assert (text.count("125 % test load"), text.count("Extreme load")) == (8, 1)


def test_a_spare_of_an_own_model_has_no_machine_and_no_service(yard):
    spare = BearingIn(serial="S-1", model="Ring special", kind="double_row_ball")
    yard.bearing = bearings.add_spare(yard.ctx, spare, yard.site, yard.today)
    assert not lacking(
        words(yard), "Ring special", "Double-row ball", "Machine ___", "no record of this ring"
    )


def test_hours_from_a_meter_long_unread_are_only_the_least(ring):
    ring.later(100).measure([0.4] * 4, meter=2900)
    assert "Hours run 900 h" in words(ring)
    assert "Hours run At least 900 h" in words(ring.later(100))

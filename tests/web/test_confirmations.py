import pytest

from tests.web.test_outbox import entry, new_records, send
from tracker.queries.bearing import bearing_records


def tick(page):
    return page.soup.select_one("[name=confirmed]")["value"]


def test_a_tick_covers_only_the_clearance_that_was_queried(ring, sign_in):
    ring.measure([0.4] * 4, meter=2000)
    form = sign_in("technician").get(f"/bearings/{ring.bearing}/log?task=clearance")
    queried = form.submit(**{"at.0": "4", "at.90": "0.4", "at.180": "0.4", "at.270": "0.4"})
    again = queried.submit(confirmed=tick(queried), **{"at.0": "0.04"})
    assert ("far from the previous" in again.problems, "confirmed" in again.values()) == (True, False)
    assert not again.submit(confirmed=tick(again)).problems


def test_a_tick_for_an_alarm_answers_no_doubt_about_a_value(ring, sign_in):
    ring.measure([0.4] * 4, meter=2000)
    ring.set_limit(increase=1)
    ring.later(30).measure([1.6] * 4, meter=2100)
    record_id = bearing_records(ring.ctx, ring.bearing).items[0].record.id
    form = sign_in("manager").get(f"/records/{record_id}/correct")
    alarm = form.submit(reason="A slip", **{f"at.{it}": "0.5" for it in (0, 90, 180, 270)})
    both = alarm.submit(confirmed=tick(alarm), **{"at.0": "0.04"})
    assert ("far from the previous" in both.problems, alarm.problems in both.problems) == (True, True)
    assert not both.submit(confirmed=tick(both)).problems


def test_a_waiting_entrys_tick_covers_what_it_was_shown_and_a_plain_one_covers_all(ring, sign_in):
    ring.measure([0.4] * 4, meter=2000)
    ring.on("2025-12-10")
    author = sign_in("technician", "North yard")
    form = author.get(f"/bearings/{ring.bearing}/log?task=clearance")
    mark = tick(form.submit(day="2025-12-09", meter="2010", **{"at.0": "0.04"}))

    def remark(confirmed, reading):
        fields = {"task": "clearance", "method": "tilt", "unit": "mm", "meter": "2010", "at.0": reading}
        answer = send(author, entry(ring, confirmed=confirmed, **fields)).json
        ring.withdraw(new_records(ring)[0].record.id)
        return answer["remark"]

    assert (remark(mark, "0.04"), remark("True", "0.03")) == ("", "")
    assert "0.02 mm at 0° is far" in remark(mark, "0.02")


@pytest.mark.parametrize("answer", ["confirmed", "positions_left_empty"])
def test_a_plain_post_of_a_first_test_with_empty_positions_is_asked_about(ring, sign_in, answer):
    technician, address = sign_in("technician"), f"/bearings/{ring.bearing}/log?task=clearance"
    asked = technician.get(address).submit(**{"at.0": ["0.4", "4"], "at.180": "0.4"})
    doubts = [it.get_text() for it in asked.soup.select("#problems li")]
    assert [it[:32] for it in doubts] == [
        "The repeats at 0° run from 0.40 ",
        "Nothing is entered at 90°, 270°.",
    ]
    assert len(asked.soup.select("#confirmed-error li")) == 2
    assert "clearance" not in {it.record.kind for it in bearing_records(ring.ctx, ring.bearing).items}
    assert "/saved/" in asked.submit(**{"at.0": "0.4", answer: "True"}).url
    assert "/saved/" in technician.get(address).submit(**{"at.0": "0.41"}).url


def test_commissioning_asks_about_a_short_baseline_too(ring, sign_in):
    form = sign_in("technician").get(f"/installations/{ring.view().fitted.id}/commissioning/new")
    asked = form.submit(flatness_mm="0.1", **{"at.90": "0.4"})
    assert "Nothing is entered at 0°, 180°, 270°." in asked.problems
    assert not asked.submit(confirmed=tick(asked)).problems

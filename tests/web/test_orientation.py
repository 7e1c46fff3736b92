"""The soft zones and the main working sector, from the installation's form to the plot."""

import json

import pytest
from pydantic import ValidationError

from schemas.orientation import Orientation
from tests.imports.test_workbook import assert_carried
from tracker.queries.bearing import view_bearing


@pytest.mark.parametrize(("ends", "width"), [(("300°", 60), 120), (("Port", "aft"), 270), ((0, 360.0), 360)])
def test_a_sector_runs_clockwise(ends, width):
    assert len(Orientation(sector_from=ends[0], sector_to=ends[1]).sector) == width + 1


@pytest.mark.parametrize(
    "given", [{"sector_to": 0}, *({"outer_soft_zone": it} for it in (361, -5, 1.5, "up"))]
)
def test_half_a_sector_and_what_is_no_angle_are_refused(given):
    with pytest.raises(ValidationError):
        Orientation(**given)


def test_they_are_plotted_and_outlast_an_old_form(manager, ring):
    ring.measure([0.4] * 4, meter=2000)
    ring.later(30).measure([0.5, 0.4, 0.6, 0.4], meter=2300)
    form = manager.bearing("SB-1").click("Add the soft zones and working sector")
    typed = {"outer_soft_zone": "starboard", "inner_soft_zone": "0", "sector_from": "300", "reason": "Seen"}
    assert "both ends" in form.submit(**typed).text
    assert not form.submit(**typed, sector_to="60").problems
    form = manager.get(f"/installations/{ring.view().fitted.id}/edit")
    for name in Orientation.model_fields:
        form.soup.select_one(f"#{name}").decompose()
    assert not form.submit(bolt_torque="900 Nm", reason="From the manual").problems

    page = manager.bearing("SB-1")
    drawn = {
        it["name"]: it["theta"] for it in json.loads(page.soup.select_one(".polar script").string)[0]["data"]
    }
    assert (drawn["Soft zone, outer"], drawn["Soft zone, inner"]) == ([90, 90], [0, 0])
    assert set(drawn["Working sector"]) == {*range(300, 360), *range(61)}
    assert "Works mainly from 300° clockwise to 60°" in page.text


def test_they_travel_in_the_workbook(yard, open_another):
    given = Orientation(outer_soft_zone=0, inner_soft_zone=270, sector_from=300, sector_to=0)
    yard.add_machine()
    yard.fit(meter=0, **dict(given))
    assert_carried(yard.ctx, other := open_another())
    assert Orientation.of(view_bearing(other, yard.bearing).fitted) == given

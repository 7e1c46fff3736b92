"""Entering a ring's old clearance readings in one grid."""

from flask import Blueprint
from flask.typing import ResponseReturnValue

from schemas.accounts import Role
from schemas.positions import position_label
from schemas.units import counted
from tracker.queries.bearing import view_bearing
from tracker.services.records import used_machines
from tracker.web.core.access import ctx, needs
from tracker.web.forms.clearance_form import layout_for
from tracker.web.forms.form import Form, done
from tracker.web.forms.readings_grid import Grid, read_tests, row_fault

pages = Blueprint("old_readings", __name__)


@pages.route("/bearings/<int:bearing_id>/old-readings", methods=["GET", "POST"])
@needs(Role.TECHNICIAN)
def enter(bearing_id: int) -> ResponseReturnValue:
    view = view_bearing(ctx(), bearing_id)
    layout = layout_for(view, ctx().actor.units, None)
    _, positions = layout.patterns[str(layout.initial["pattern"])]
    form = Form(method=layout.initial["method"], head=["Date", "Hours", *map(position_label, positions)])
    grid = Grid.of(form)
    if form.submitted:
        with form.attempt():
            tests = read_tests(form, grid)
            try:
                added = used_machines.add_old_readings(ctx(), bearing_id, tests)
            except used_machines.RowsRefused as refused:
                faults = sorted(refused.faults.items())
                form.reject({name: it for fault in faults for name, it in row_fault(*fault).items()})
            again = f" {len(tests) - added} of the rows had been stored already." * (added < len(tests))
            return done(f"Saved {counted(added, 'test')}.{again}", "bearings.show", bearing_id=bearing_id)
    return form.render("bearings/old_readings.html", view=view, grid=grid)

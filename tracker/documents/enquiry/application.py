"""The machine, its surroundings and its loads: what a maker's application data sheet asks for."""

from collections.abc import Iterator

from catalogue.rating.inputs import Load, MachineLoad
from reports.pdf import blocks
from reports.pdf.blocks import Block, Cell, TextLine, blank, heading, small, styled
from schemas.orientation import Orientation
from schemas.quantities import unit_for
from schemas.records import Work
from schemas.register import Environment
from schemas.units import Units, figure, hours_text
from tracker.documents.enquiry.subject import Subject
from tracker.queries.duty_figures import counted_as_nothing, stated_figures
from tracker.rules.duty.duty_sheet import Basis, Duty, DutyCase, Mounting

_OUR_CHECK = "as taken in our own load check"
_EMPTY_CASES = 3
_MOST_ROWS_UNBROKEN = 12


def _measure(value: float | None, ending: str, units: Units, what: str) -> TextLine:
    unit = unit_for(ending, units)
    return blank(f"{unit.symbol}, {what}") if value is None else f"{unit.text(value)}, {what}"


def _mounting(duty: Duty | None) -> Cell:
    if duty is None:
        return [blank(), small("vertical or inclined; load resting or hanging")]
    if duty.mounting is Mounting.TILTED:
        return [duty.mounting.label, blank("degrees from the vertical")]
    return [duty.mounting.label, small(_OUR_CHECK)]


def _hours_a_week(about: Subject) -> Cell:
    meter = about.view.history.assessment.meters[about.machine.id] if about.machine else None
    stated = (meter and meter.hours_per_week) or (about.duty and about.duty.hours_per_week)
    said = [f"{hours_text(stated)} a week, as stated"] if stated else []
    if meter and not meter.hours_per_week and (per_day := meter.usage_h_per_day):
        said.append(f"About {hours_text(round(7 * per_day, 1))} a week lately, by meter")
    return said or blank("h a week")


def _lubrication(about: Subject) -> Cell:
    row = about.installation
    greases = [
        work.greasing.grease
        for record, work in about.view.history.assessment.facts.of_kind(Work)
        if row and record.installation_id == row.id and work.greasing and work.greasing.grease
    ]
    return [
        f"{greases[-1]} (last recorded)" if greases else blank(),
        "By automatic lubricator" if row and row.auto_lubricator else "",
    ]


def _surroundings(about: Subject) -> Cell:
    said = about.duty and about.duty.environment, about.installation and about.installation.environment
    return [
        "Harsh surroundings" if Environment.HARSH in said else "",
        blank(),
        small("dust, water, salt, chemicals"),
    ]


def application(about: Subject) -> Iterator[Block]:
    machine, duty, units = about.machine, about.duty, about.units
    built = machine and [machine.maker, machine.serial and f"no. {machine.serial}", machine.year]
    sector = Orientation.of(about.installation).sector if about.installation else None
    has_use = duty and duty.basis is not Basis.FACTOR
    yield heading("Application")
    yield blocks.form(
        {
            "Machine": about.machine_type or blank("type"),
            "Maker, serial, year": ", ".join(map(str, filter(None, built or ()))) or blank(),
            "Work": [duty.name, small(duty.requirement.label if has_use else "")] if duty else blank(),
            "Running time": _hours_a_week(about),
            "Axis": _mounting(duty),
            "Rotation": [
                duty.rotation.label if duty and duty.rotation else blank("sector, intermittent, continuous"),
                f"Mainly within {len(sector) - 1}°" if sector else blank("degrees of usual swing"),
            ],
            "Speed": [
                f"{figure(duty.speed_rpm, 2)} rpm" if duty and duty.speed_rpm else blank("rpm, usual"),
                blank("rpm, at most"),
            ],
            "Ambient temperature": [
                _measure(duty.coldest_c if duty else None, "c", units, "lowest"),
                _measure(None, "c", units, "usual"),
                _measure(duty.hottest_c if duty else None, "c", units, "highest"),
            ],
            "Drive torque at the ring": [_measure(None, "knm", units, it) for it in ("usual", "at most")],
            "Pinions": [blank("how many"), blank("teeth each")],
            "Seal against": _surroundings(about),
            "Grease": _lubrication(about),
            "Life wanted": blank("h"),
            "Certification": blank("class or standard"),
            "Size limits": ["The present bolt patterns and gear", blank("other limits")],
            "Ring that turns": blank("inner or outer"),
        }
    )


def _caveat(load: Load) -> str:
    if not isinstance(load, MachineLoad):
        return ""
    if load.lacks:
        return f"May be larger. Not known: {load.lacks}."
    if load.bounds:
        return f"An upper bound. Not known: {load.bounds}."
    return "Calculated; our actual test load is to be confirmed." if load.is_test else ""


def _rows(duty: Duty, case: DutyCase, units: Units) -> Iterator[list[Cell]]:
    force, moment = unit_for("kn", units), unit_for("knm", units)
    # Each maker applies its own factors, so ours would be counted twice.
    found = case.loads(load_factor=1)
    # A radial load that was left empty is stored as 0.
    has_radial = any(it.radial_kn for it in found)
    for index, load in enumerate(found):
        use: list[Cell] = [
            figure(duty.speed_rpm, 2) if duty.speed_rpm else blank(),
            blank() if case.share_percent is None else figure(case.share_percent),
        ]
        yield [
            [load.name or "Working", small(_caveat(load))],
            figure(force.shows(load.axial_kn), force.places),
            figure(force.shows(abs(load.radial_kn)), force.places) if has_radial else blank(),
            figure(moment.shows(load.moment_knm), moment.places).replace("-", "−"),
            *(["–", "–"] if index else use),
        ]


def _remarks(duty: Duty, units: Units) -> Iterator[str]:
    if any(case.typed for case in duty.cases):
        factored = (
            "already include a load factor" if duty.basis is Basis.DUTY else "have no factor added by us"
        )
        yield f"Loads that were entered as forces and moments {factored}."
    if not all(case.typed for case in duty.cases):
        yield (
            "Loads calculated from the masses below have no load or safety factor. A negative moment tilts "
            "backward. A case's share of the time is on its first line, and covers all its lines."
        )
        yield from counted_as_nothing(
            duty.model_copy(update={"cases": [c for c in duty.cases if not c.typed]})
        )
    for case in duty.cases:
        if not case.typed:
            figures = "; ".join(
                f"{name.lower()} {text}" for name, text in stated_figures(case, units).items()
            )
            yield f"{case.name or 'Entered'}: {figures}."


def _teeth_and_factor(duty: Duty | None, units: Units) -> Block:
    given = duty.loads() if duty else []
    peak = max(filter(None, (it.tooth_force_kn for it in given)), default=None)
    working = max(filter(None, (it.working_tooth_force_kn for it in given)), default=None)
    factor = duty and duty.requirement.factor
    return blocks.form(
        {
            "Tooth force": [_measure(working, "kn", units, "working"), _measure(peak, "kn", units, "peak")],
            "Static safety factor": [figure(factor, 2), small(_OUR_CHECK)] if factor else "Please advise",
        }
    )


def loads(about: Subject) -> Iterator[Block]:
    duty, units = about.duty, about.units
    force, moment = unit_for("kn", units).symbol, unit_for("knm", units).symbol
    columns = {"Load case": 0, f"Axial, {force}": 22, f"Radial, {force}": 22, f"Moment, {moment}": 28}
    columns |= {"Speed, rpm": 21, "Time, %": 17}
    empty: list[list[Cell]] = [[blank()] * len(columns)] * _EMPTY_CASES
    rows = [row for case in duty.cases for row in _rows(duty, case, units)] if duty else empty
    for name in "Greatest test load", "Extreme load, out of service":
        rows.append([name, blank(), blank(), blank(), "–", "–"])
    fails = "The present ring fails our static check for these loads. Please offer one that carries them."
    parts = [
        heading("Loads on the ring"),
        blocks.words(styled(fails if about.fails_duty else "", "caution")),
        blocks.table(columns, rows),
        _teeth_and_factor(duty, units),
        blocks.words(*map(small, _remarks(duty, units) if duty else ())),
    ]
    yield from [blocks.together(*parts)] if len(rows) <= _MOST_ROWS_UNBROKEN else parts

"""The clearance part of a form: a field for each position and repeat."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass

from pydantic import ValidationError

from schemas.entries import CLEARANCE_PREFIX
from schemas.errors import Refused
from schemas.limits import LimitKind, Method, Pattern
from schemas.records import Clearance
from schemas.units import LengthUnit, Units
from schemas.values import problems
from schemas.wear import Series, WearState
from tracker.queries.bearing import BearingView
from tracker.rules.wear.gauges import gauges_of
from tracker.rules.wear.readings import GAUGE_SCATTER_MM, WELL_UNDER_RATIO, WIDEST_REPEATS_MM
from tracker.web.forms.form import Form

AS_BEFORE = "before"


@dataclass(frozen=True)
class ClearanceLayout:
    patterns: dict[str, tuple[str, tuple[str, ...]]]
    """Each choice's label and positions."""
    initial: dict[str, object]

    @property
    def choices(self) -> list[tuple[str, str]]:
        return [(name, label) for name, (label, _) in self.patterns.items()]

    def patterns_with(self, position: str) -> list[str]:
        return [name for name, (_, positions) in self.patterns.items() if position in positions]

    @property
    def positions(self) -> list[str]:
        every = (*Pattern.EIGHT.positions, *(name for _, names in self.patterns.values() for name in names))
        return list(dict.fromkeys(every))


def _layout(used: tuple[str, ...], pattern: Pattern | None, **initial: object) -> ClearanceLayout:
    patterns = {each.value: (each.label, each.positions) for each in Pattern}
    # Fewer positions may be a test that was cut short, so the usual four are shown wherever they fit.
    fits = next((each for each in (Pattern.FOUR, *Pattern) if set(used) <= set(each.positions)), None)
    if fits is None:
        patterns[AS_BEFORE] = "As before", used
    return ClearanceLayout(patterns, initial | {"pattern": pattern or fits or AS_BEFORE})


def layout_for(view: BearingView, units: Units, method: Method | None) -> ClearanceLayout:
    """The manual's procedure where one is set, or else the positions used before."""
    method = method or view.condition.series[0].method
    series, limits = view.series(method), view.limits(method)
    used = tuple(series.last_mm) if series else ()
    is_habit = series and series.tests_after_baseline and set(used) == set(Pattern.TWO.positions)
    pattern = limits.pattern or (Pattern.TWO if is_habit else None)
    return _layout(used, pattern, method=method, unit=units.length, repeats=limits.repeats)


def _gauged(view: BearingView) -> Iterator[Series]:
    """Yield each series, and an empty one for a method whose first reading could already pass a limit."""
    for method in Method:
        limits = view.limits(method)
        if series := view.series(method):
            yield series
        elif limits.as_new_mm is not None or any(it.kind is LimitKind.ABSOLUTE for it in limits.limits):
            yield Series(method, limits, WearState.NO_BASELINE)


def gauges_for(view: BearingView, layout: ClearanceLayout) -> dict[str, object]:
    """All that the page needs to judge readings as they are typed."""
    assessment = view.history.assessment
    methods = {
        series.method: {
            "gauges": [
                asdict(each)
                for each in gauges_of(
                    assessment.facts, assessment.installations, series, layout.positions, view.today
                )
            ],
            "baseline_mm": series.baseline_mm,
            "last_mm": series.last_mm,
            "is_reached": bool(series.last and series.last.reached),
        }
        for series in _gauged(view)
    }
    scatter = {"mm": GAUGE_SCATTER_MM, "ratio": WELL_UNDER_RATIO, "widest_mm": WIDEST_REPEATS_MM}
    return {"methods": methods, "scatter": scatter, "units_mm": {unit: unit.mm for unit in LengthUnit}}


def layout_of(clearance: Clearance) -> ClearanceLayout:
    values = {CLEARANCE_PREFIX + position: repeats for position, repeats in clearance.points.items()}
    repeats = max(map(len, clearance.points.values()))
    return _layout(
        tuple(clearance.points), None, method=clearance.method, unit=clearance.unit, repeats=repeats, **values
    )


def _field_at(path: str) -> str:
    head, *rest = path.split(".")
    return CLEARANCE_PREFIX + rest[0] if head == "points" and rest else head


def positions_asked(form: Form) -> tuple[str, ...]:
    """The positions that the form showed, unless its author has already agreed to leave some empty."""
    pattern = next((each for each in Pattern if each.value == form["pattern"]), None)
    return pattern.positions if pattern and not form["positions_left_empty"] else ()


def read_clearance(form: Form) -> Clearance:
    typed = {name: [cell for cell in form.values.getlist(name) if cell.strip()] for name in form.values}
    points = {
        name.removeprefix(CLEARANCE_PREFIX): cells
        for name, cells in typed.items()
        if name.startswith(CLEARANCE_PREFIX) and cells
    }
    if not points:
        raise Refused("Enter the clearance at one position at least.", "pattern")
    try:
        return form.read(Clearance, points=points)
    except ValidationError as error:
        form.reject({_field_at(path): fault for path, fault in problems(error).items()})

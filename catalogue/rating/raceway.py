"""The makers' methods: two capacity formulas, and reference loads against a curve."""

from dataclasses import dataclass
from typing import NamedTuple

from catalogue.model import Model
from catalogue.rating import curves
from catalogue.rating.inputs import Load, MakerData
from catalogue.rating.method import Method, Weights, radial_excess
from catalogue.rating.results import Step
from schemas.bearings import BearingKind


class _Formula(NamedTuple):
    coefficient: float
    power: float
    moment_weight: float
    radial_weight: float


_FORMULAS = {
    ("catalogue", BearingKind.FOUR_POINT_BALL): _Formula(0.6, 0.5, 4370, 3.44),
    ("catalogue", BearingKind.THREE_ROW_ROLLER): _Formula(0.534, 0.75, 4500, 0),
    ("catalogue_linear", BearingKind.FOUR_POINT_BALL): _Formula(0.108, 1, 4370, 3.44),
    ("catalogue_linear", BearingKind.THREE_ROW_ROLLER): _Formula(0.172, 1, 4500, 0),
}
_TITLES_AND_SOURCES = {
    "catalogue": ("Catalogue formula", "Tongli catalogue, selection calculation"),
    "catalogue_linear": ("Linear catalogue formula", "Makers' selection calculation, static capacity"),
}
_REFERENCE_LOADS = {
    BearingKind.FOUR_POINT_BALL: (
        "(1.225·Fa + 2.676·Fr)·fs with 1.225·M·fs, or (Fa + 5.046·Fr)·fs with M·fs",
        (Weights(1.225, 2.676, 1.225), Weights(radial=5.046)),
    ),
    BearingKind.CROSSED_ROLLER: ("(Fa + 2.05·Fr)·fs with M·fs", (Weights(radial=2.05),)),
    BearingKind.DOUBLE_ROW_BALL: ("Fa·fs with M·fs", (Weights(),)),
    BearingKind.THREE_ROW_ROLLER: ("Fa·fs with M·fs", (Weights(),)),
}


class _FormulaMethod(Method):
    def load_steps(self, load: Load) -> tuple[Step, ...]:
        return (Step("Equivalent load Cp", self.used(load) * self.curve[0].axial_kn, "kN"),)


@dataclass(frozen=True)
class _ReferenceMethod(Method):
    radial_limited: bool = False

    def out_of_range(self, load: Load) -> str:
        if self.radial_limited and radial_excess(load) > 0:
            return "A double-row bearing's curve holds only for a radial load up to 10 % of the axial load."
        return ""

    def load_steps(self, load: Load) -> tuple[Step, ...]:
        steps = []
        for number, weights in enumerate(self.weights, 1):
            point = weights.point(load, self.required)
            which = f", point {number}" if len(self.weights) > 1 else ""
            steps.append(Step(f"Reference axial load{which}", point.axial_kn, "kN"))
            steps.append(Step(f"Reference moment{which}", point.moment_knm, "kN·m"))
        return tuple(steps)


def makers_methods(model: Model, data: MakerData, required: float) -> list[Method]:
    """The maker's own curve or capacities count where there are any; otherwise both formulas do."""
    stated, basis = _stated_curve(model, data)
    formulas = [_formula(name, model, required, counts=not stated) for name in _TITLES_AND_SOURCES]
    title = "Reference loads"
    if model.kind not in _REFERENCE_LOADS:
        return [*formulas, Method("reference_load", title, why_not=_kind_unknown(model))]
    curve = stated or min((each.curve for each in formulas if each.curve), default=())
    if curve and not stated:
        basis = "No maker's curve was entered: the lower formula's line stands in."
    formula, weights = _REFERENCE_LOADS[model.kind]
    reference = _ReferenceMethod(
        "reference_load",
        title,
        formula=f"{formula}, on or under the curve",
        source="Jieheng catalogue, static selection",
        why_not="" if curve else "No load curve is known: set the reference loads against the maker's.",
        curve=curve,
        weights=weights,
        required=required,
        counts=bool(stated),
        inputs=(Step("Static factor fs", required),),
        assumptions=(basis,) if basis else (),
        radial_limited=model.kind is BearingKind.DOUBLE_ROW_BALL,
    )
    return [*formulas, reference]


def _stated_curve(model: Model, data: MakerData) -> tuple[curves.Curve, str]:
    source = f" ({data.source})" if data.source else ""
    if data.curve:
        return curves.closed(data.curve), f"The curve is the maker's, as entered{source}."
    if model.static_capacity_kn and model.moment_capacity_knm:
        basis = f"The curve is the straight line between the maker's two capacities{source}."
        return curves.line(model.static_capacity_kn, model.moment_capacity_knm), basis
    return (), ""


def _formula(name: str, model: Model, required: float, counts: bool) -> Method:
    title, source = _TITLES_AND_SOURCES[name]
    if model.kind not in _REFERENCE_LOADS:
        return Method(name, title, why_not=_kind_unknown(model))
    if (formula := _FORMULAS.get((name, model.kind))) is None:
        return Method(name, title, why_not=f"There is no formula for {model.kind.label.lower()} bearings.")
    if not (model.raceway_mm and model.element_mm):
        return Method(name, title, why_not="The raceway or the ball or roller diameter is not known.")
    capacity = formula.coefficient * model.raceway_mm * model.element_mm**formula.power
    moment = capacity * model.raceway_mm / formula.moment_weight
    power = f"^{formula.power}" if formula.power != 1 else ""
    radial = f" + {formula.radial_weight}·Fr" if formula.radial_weight else ""
    return _FormulaMethod(
        name,
        title,
        formula=f"C0 = {formula.coefficient}·D·d{power}; Cp = Fa + {formula.moment_weight}·M/D{radial}; "
        "factor = C0/Cp (kN, kN·m, mm)",
        source=source,
        curve=curves.line(capacity, moment),
        weights=(Weights(radial=formula.radial_weight),),
        required=required,
        counts=counts,
        inputs=(Step("Raceway D", model.raceway_mm, "mm"), Step("Ball or roller d", model.element_mm, "mm")),
        assumptions=() if radial else ("The formula ignores the radial load.",),
        steps=(Step("Static capacity C0", capacity, "kN"), Step("Moment capacity M1", moment, "kN·m")),
    )


def _kind_unknown(model: Model) -> str:
    return f"It is not known which kind of {model.kind.value} bearing this is."

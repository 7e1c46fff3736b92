"""This module holds the makers' raceway methods: two capacity formulas, and reference loads on a curve."""

from dataclasses import dataclass
from typing import NamedTuple

from catalogue.model import Model
from catalogue.rating import curves
from catalogue.rating.inputs import Load, MakerData, Point
from catalogue.rating.method import Method, Weights, radial_excess
from catalogue.rating.results import Step
from schemas.bearings import BearingKind


class _Formula(NamedTuple):
    coefficient: float
    power: float
    moment_weight: float
    radial_weight: float

    def static_capacity_kn(self, raceway_mm: float, element_mm: float) -> float:
        """Return the static axial capacity C0.

                                four-point ball    three-row roller
            catalogue           C0 = 0.6·D·d^0.5   C0 = 0.534·D·d^0.75
            catalogue_linear    C0 = 0.108·D·d     C0 = 0.172·D·d

        Units: the raceway diameter D and the ball or upper-row roller diameter d in mm; C0 in kN.

        Range: these two kinds of bearing, under a static, compressive load. No source limits the size.

        Source: `catalogue` is from the Tongli catalogue, "Select Product Type by Calculation".
        `catalogue_linear` is from the generic catalogue, "Calculation for Slewing Ring", which misprints
        the three-row result's unit as N. The selection guide prints Tongli's ball formula with × 0.5 for
        the exponent, and then works its example with the linear one.

        Example: for QUA1000.32, Tongli prints 3394 kN and the selection guide 3456 kN.

        >>> ball = BearingKind.FOUR_POINT_BALL
        >>> round(_FORMULAS["catalogue", ball].static_capacity_kn(1000, 32))
        3394
        >>> round(_FORMULAS["catalogue_linear", ball].static_capacity_kn(1000, 32))
        3456

        No source works a three-row example. These are worked from the equations, for 131.45.2000.

        >>> roller = BearingKind.THREE_ROW_ROLLER
        >>> round(_FORMULAS["catalogue", roller].static_capacity_kn(2000, 45), 1)
        18555.8
        >>> round(_FORMULAS["catalogue_linear", roller].static_capacity_kn(2000, 45), 1)
        15480.0
        """
        return float(self.coefficient * raceway_mm * element_mm**self.power)

    def moment_capacity_knm(self, static_capacity_kn: float, raceway_mm: float) -> float:
        """Return the moment capacity M1, where the straight load line from C0 meets the moment axis.

            M1 = C0·D/4370 (four-point ball) or C0·D/4500 (three-row roller)

        Units: C0 in kN and the raceway diameter D in mm; M1 in kN·m.

        Range: it holds wherever `static_capacity_kn` does.

        Source: Tongli catalogue, "Select Product Type Use Static Load Curve".

        Example: for QUA1000.32, Tongli prints 776 kN·m and the selection guide 790. Both drop the decimals.

        >>> formula = _FORMULAS["catalogue", BearingKind.FOUR_POINT_BALL]
        >>> [round(formula.moment_capacity_knm(c0, raceway_mm=1000), 1) for c0 in (3394, 3456)]
        [776.7, 790.8]
        """
        return static_capacity_kn * raceway_mm / self.moment_weight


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
    def equivalent_load_kn(self, load: Load) -> float:
        """Return the equivalent axial load Cp. The bearing passes when C0/Cp reaches the required factor.

            Cp = Fa + 4370·M/D + 3.44·Fr (four-point ball)
            Cp = Fa + 4500·M/D           (three-row roller)

        This equals C0 times the share of the load line that the load uses, which is how it is computed.

        Units: Fa, Fr and Cp in kN; M in kN·m; the raceway diameter D in mm.

        Range: a static, compressive load. The three-row form ignores Fr, so Slewtrack passes no three-row
        bearing with Fr over 10 % of Fa.

        Source: Tongli catalogue, "Select Product Type by Calculation". The generic catalogue gives the same
        equations. Neither has a worked example.

        Example, worked from the equation: 400 + 4370·300/1000 + 3.44·50 for QUA1000.32.

        >>> from catalogue import lookup
        >>> method = _formula("catalogue", lookup("QUA1000.32"), required=1.45, counts=True)
        >>> round(method.equivalent_load_kn(Load(axial_kn=400, moment_knm=300, radial_kn=50)), 1)
        1883.0

        Jieheng catalogue §4.4 accepts 131.45.2000 for its portal crane at 1.45, from its own curve. Neither
        formula reaches that factor, even with the example's misprinted moment corrected.

        >>> load = Load(axial_kn=1750, moment_knm=5262.5)
        >>> for name in ("catalogue", "catalogue_linear"):
        ...     method = _formula(name, lookup("131.45.2000"), required=1.45, counts=True)
        ...     print(name, round(method.curve[0].axial_kn / method.equivalent_load_kn(load), 3))
        catalogue 1.365
        catalogue_linear 1.139
        """
        return self.used(load) * self.curve[0].axial_kn

    def load_steps(self, load: Load) -> tuple[Step, ...]:
        return (Step("Equivalent load Cp", self.equivalent_load_kn(load), "kN"),)


@dataclass(frozen=True)
class _ReferenceMethod(Method):
    radial_limited: bool = False

    def out_of_range(self, load: Load) -> str:
        if self.radial_limited and radial_excess(load) > 0:
            return "A double-row bearing's curve holds only for a radial load up to 10 % of the axial load."
        return ""

    def load_steps(self, load: Load) -> tuple[Step, ...]:
        steps = []
        for number, point in enumerate(_reference_points(self.weights, load, self.required), 1):
            which = f", point {number}" if len(self.weights) > 1 else ""
            steps.append(Step(f"Reference axial load{which}", point.axial_kn, "kN"))
            steps.append(Step(f"Reference moment{which}", point.moment_knm, "kN·m"))
        return tuple(steps)


def _reference_points(weights: tuple[Weights, ...], load: Load, static_factor: float) -> list[Point]:
    """Return the reference loads (M', Fa'). The bearing passes when one lies on or under its load curve.

        four-point ball, at 45°    Fa' = (1.225·Fa + 2.676·Fr)·fs    M' = 1.225·M·fs
        four-point ball, at 60°    Fa' = (Fa + 5.046·Fr)·fs          M' = M·fs
        crossed roller             Fa' = (Fa + 2.05·Fr)·fs           M' = M·fs
        double-row ball            Fa' = Fa·fs                       M' = M·fs
        three-row roller           Fa' = Fa·fs                       M' = M·fs

    Units: Fa and Fr in kN; M in kN·m. The static factor fs has no unit.

    Range: a static, compressive load. For a double-row bearing, Fr may be at most 10 % of Fa.

    Source: Jieheng catalogue §4.4, static selection.

    Example: this is Jieheng's own, for a three-row bearing at fs 1.45, and gives the printed figures. Its
    5566.3 kN·m comes from a misprint, and should be 5262.5 (see `PortalCrane.loads`).

    >>> _, weights = _REFERENCE_LOADS[BearingKind.THREE_ROW_ROLLER]
    >>> (point,) = _reference_points(weights, Load(axial_kn=1750, moment_knm=5566.3), 1.45)
    >>> round(point.axial_kn, 1), round(point.moment_knm, 1)
    (2537.5, 8071.1)

    Jieheng works no example for the other kinds. These are worked from the equations.

    >>> load = Load(axial_kn=1000, moment_knm=400, radial_kn=100)
    >>> for kind in (BearingKind.FOUR_POINT_BALL, BearingKind.CROSSED_ROLLER):
    ...     points = _reference_points(_REFERENCE_LOADS[kind][1], load, 1.2)
    ...     print([(round(point.axial_kn, 1), round(point.moment_knm, 1)) for point in points])
    [(1791.1, 588.0), (1805.5, 480.0)]
    [(1446.0, 480.0)]
    """
    return [each.point(load, static_factor) for each in weights]


def makers_methods(model: Model, data: MakerData, required: float) -> list[Method]:
    """Build the makers' methods: the capacity formulas, then the reference loads.

    A maker's curve counts alone, by the reference loads. Two printed capacities count as a curve does, but
    together with their maker's formula. With neither, only the two formulas count.
    """
    stated, basis = _stated_curve(model, data)
    printed = bool(stated) and not data.curve
    # The only capacities in the tables are Tongli's.
    tongli = printed and (model.maker == "Tongli" or not data.static_capacity_kn)
    formulas = [
        _formula(name, model, required, counts=not stated or (tongli and name == "catalogue"))
        for name in _TITLES_AND_SOURCES
    ]
    # Jieheng has no formula: its method is the reference loads.
    if printed and not tongli and model.maker != "Jieheng" and model.kind is BearingKind.FOUR_POINT_BALL:
        formulas.append(_printed_formula(stated, required))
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
    capacity = formula.static_capacity_kn(model.raceway_mm, model.element_mm)
    moment = formula.moment_capacity_knm(capacity, model.raceway_mm)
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


def _printed_formula(line: curves.Curve, required: float) -> Method:
    """Weigh the radial load as the formulas do, for printed capacities whose maker's formula is not known."""
    radial_weight = _FORMULAS["catalogue", BearingKind.FOUR_POINT_BALL].radial_weight
    return _FormulaMethod(
        "printed_capacity",
        "Printed capacities",
        formula=f"Cp = Fa + C0·M/M1 + {radial_weight}·Fr; factor = C0/Cp (kN, kN·m)",
        source="The catalogues' equivalent load, on the capacities entered",
        curve=line,
        weights=(Weights(radial=radial_weight),),
        required=required,
        counts=True,
    )


def _kind_unknown(model: Model) -> str:
    return f"It is not known which kind of {model.kind.value} bearing this is."

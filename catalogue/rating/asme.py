"""The static capacity of a ball bearing by ASME SRB-1."""

from math import cos, pi, radians, sin, sqrt

from catalogue.model import Model
from catalogue.rating import curves
from catalogue.rating.inputs import Conditions, Load, MakerData
from catalogue.rating.method import Method, radial_excess
from catalogue.rating.results import Step
from schemas.bearings import BearingKind
from schemas.units import KN_PER_LBF, MM_PER_INCH

_TITLE = "ASME SRB-1"


class _Asme(Method):
    def out_of_range(self, load: Load) -> str:
        if load.radial_kn and radial_excess(load) >= 0:
            return "ASME SRB-1 holds only for a radial load under 10 % of the axial load."
        return ""


def hardness_factor(hardness_hv: float) -> float:
    return min(1.0, 1.5 * (hardness_hv / 800) ** 2)


def asme_method(model: Model, data: MakerData, conditions: Conditions) -> Method:
    """It counts once nothing but the hardness is assumed."""
    raceway, ball = model.raceway_mm, model.element_mm
    if model.kind.has_rollers:
        return Method("asme", _TITLE, why_not="ASME SRB-1 rates ball bearings only.")
    if not (raceway and ball):
        return Method("asme", _TITLE, why_not="The raceway or the ball diameter is not known.")
    rows = 2 if model.kind is BearingKind.DOUBLE_ROW_BALL else 1
    balls = data.balls or int(pi * raceway / (1.25 * ball))
    angle, conformance = data.contact_angle_deg or 45, data.conformance or 0.53
    service = conditions.service_factor or 1
    hardness = hardness_factor(data.hardness_hv) if data.hardness_hv else 1
    entered = {
        f"{balls} balls in a row are assumed, from ⌊π·D/(1.25·d)⌋.": data.balls,
        "A contact angle of 45° is assumed.": data.contact_angle_deg,
        "A conformance of 0.53 is assumed.": data.conformance,
        "A service factor of 1.0 is assumed.": conditions.service_factor,
    }
    assumptions = [sentence for sentence, value in entered.items() if value is None]
    if data.hardness_hv is None:
        assumptions.append("A raceway of at least 58 HRC is assumed; one catalogue allows 55.")
    if model.kind is BearingKind.BALL:
        assumptions.append("One row of balls is assumed.")

    contact = sqrt(2 * conformance * (1 - ball * cos(radians(angle)) / raceway) / (2 * conformance - 1))
    pounds = 2000 * rows * balls * (ball / MM_PER_INCH) ** 2 * sin(radians(angle)) / service * contact
    axial = pounds * KN_PER_LBF * hardness
    moment = axial * raceway / 4370
    return _Asme(
        "asme",
        _TITLE,
        formula="Csa = Ch·2000·i·Z·Db²·sin α/Sm·√(2f·(1 − Db·cos α/dm)/(2f − 1)); Csm = Csa·dm/(4.37·12) "
        "(lb, ft·lb, in); Ch = 1.5·(HV/800)², at most 1; factor = 1/(Fa/Csa + M/Csm)",
        source="ASME SRB-1-2018 §5.1.1",
        why_not="ASME SRB-1 holds for compressive loads only." if conditions.suspended else "",
        curve=curves.line(axial, moment),
        counts=all(entered.values()) and not conditions.suspended,
        inputs=(
            Step("Raceway dm", raceway, "mm"),
            Step("Ball Db", ball, "mm"),
            Step("Rows i", rows),
            Step("Balls in a row Z", balls),
            Step("Contact angle α", angle, "°"),
            Step("Conformance f", conformance),
            Step("Service factor Sm", service),
            *([Step("Hardness", data.hardness_hv, "HV")] if data.hardness_hv else []),
        ),
        assumptions=tuple(assumptions),
        steps=(
            Step("Hardness factor Ch", hardness),
            Step("Axial capacity Csa", axial, "kN"),
            Step("Moment capacity Csm", moment, "kN·m"),
        ),
    )

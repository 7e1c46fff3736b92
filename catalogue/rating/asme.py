"""This module rates the static capacity of a ball bearing by ASME SRB-1."""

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
    """Return the factor Ch by which a soft raceway lowers both static capacities.

        Ch = 1.5·(HV/800)², at most 1

    Units: HV is the Vickers hardness of the softer raceway; Ch has no unit.

    Range: ball raceways under 58 HRC (HV 660). For harder ones Ch is 1.

    Source: ASME SRB-1-2018 §5.1.1, eq. (3).

    Example: the standard's Table 5.1.1-1 prints these factors for 58, 56, 55 and 50 HRC.

    >>> [round(hardness_factor(hv), 3) for hv in (660, 620, 600, 500)]
    [1.0, 0.901, 0.844, 0.586]
    """
    return min(1.0, 1.5 * (hardness_hv / 800) ** 2)


def _axial_capacity_kn(
    raceway_mm: float,
    ball_mm: float,
    rows: int,
    balls: int,
    angle_deg: float,
    conformance: float,
    service_factor: float,
) -> float:
    """Return the static axial capacity Csa, before the hardness factor.

        Csa = 2000·i·Z·Db²·sin α/Sm · √(2f·(1 − Db·cos α/dm)/(2f − 1))

    There are i rows of Z balls each, α is the contact angle, and the conformance f is the groove's radius
    over the ball's diameter. The service factor Sm is 1.0 for tyre-mounted and light industrial machines,
    1.1 for crawler cranes, 1.25 for pedestal cranes and 1.5 for forestry and heavy industry.

    Units: the equation takes the ball diameter Db (the standard's D) and the raceway diameter dm in
    inches, and gives pounds. This function takes mm and returns kN.

    Range: one or two rows of balls, α from 45° to 60°, f from 0.52 to 0.54, a compressive axial load,
    and a radial load under 10 % of it. The standard also assumes a rigid seat and enough case depth.

    Source: ASME SRB-1-2018 §5.1.1, eq. (1). Its worked example, Appendix B, was not available.

    Example, worked from the equation: QUA1000.32 with 78 balls at 45°, at both ends of the range of f.

    >>> ring = dict(raceway_mm=1000, ball_mm=32, rows=1, balls=78, angle_deg=45, service_factor=1)
    >>> [round(_axial_capacity_kn(**ring, conformance=f)) for f in (0.52, 0.54)]
    [3926, 2829]
    """
    angle = radians(angle_deg)
    contact = sqrt(2 * conformance * (1 - ball_mm * cos(angle) / raceway_mm) / (2 * conformance - 1))
    pounds = 2000 * rows * balls * (ball_mm / MM_PER_INCH) ** 2 * sin(angle) / service_factor * contact
    return pounds * KN_PER_LBF


def _moment_capacity_knm(axial_capacity_kn: float, raceway_mm: float) -> float:
    """Return the static moment capacity Csm.

        Csm = Csa·dm/(4.37·12)

    Units: the equation takes Csa in pounds and the raceway diameter dm in inches, and gives ft·lb. In kN,
    mm and kN·m the divisor is 4370.

    Range: it holds wherever `_axial_capacity_kn` does.

    Source: ASME SRB-1-2018 §5.1.1, eq. (2). The standard also prints the rounded form 0.019·Csa·dm, which
    is 0.4 % lower and is not used. Its worked example, Appendix B, was not available.

    Example, worked from the equation:

    >>> round(_moment_capacity_knm(3926, raceway_mm=1000), 1)
    898.4
    """
    return axial_capacity_kn * raceway_mm / 4370


def _assumed_balls(raceway_mm: float, ball_mm: float) -> int:
    """Estimate the number of balls in a row, allowing a quarter of a ball's diameter for each spacer.

        Z = ⌊π·D/(1.25·d)⌋

    Units: the raceway diameter D and the ball diameter d in mm.

    Source: none. No catalogue gives Z, so this is Slewtrack's own estimate, and no verdict rests on it.

    Example, worked from the equation for QUA1000.32:

    >>> _assumed_balls(1000, ball_mm=32)
    78
    """
    return int(pi * raceway_mm / (1.25 * ball_mm))


def asme_method(model: Model, data: MakerData, conditions: Conditions) -> Method:
    """Build the ASME SRB-1 check, in which a load passes on or under the line from Csa to Csm (§5.1.3).

    It counts toward the verdict only when the number of balls, the contact angle, the conformance and the
    service factor were all entered, and the bearing is not suspended.
    """
    raceway, ball = model.raceway_mm, model.element_mm
    if model.kind.has_rollers:
        return Method("asme", _TITLE, why_not="ASME SRB-1 rates ball bearings only.")
    if not (raceway and ball):
        return Method("asme", _TITLE, why_not="The raceway or the ball diameter is not known.")
    rows = 2 if model.kind is BearingKind.DOUBLE_ROW_BALL else 1
    balls = data.balls or _assumed_balls(raceway, ball)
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

    axial = _axial_capacity_kn(raceway, ball, rows, balls, angle, conformance, service) * hardness
    moment = _moment_capacity_knm(axial, raceway)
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

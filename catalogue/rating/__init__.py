"""This package checks whether a bearing carries a duty. The check is static, and not the maker's approval.

Each formula's docstring gives its equation, units, range, source and an example. The sources are:

- ASME SRB-1-2018, "Design, Installation, Maintenance, and Application of Ball Slewing Ring Bearings";
- the Tongli catalogue, of Maanshan Tongli Slewing Ring Co.;
- the Jieheng catalogue, of Xuzhou Jieheng Slewing Bearing Co.;
- the generic catalogue, which names no maker;
- the selection guide, headed "Selection Calculation", which names no maker either.

All were read as OCR text without their figures, so a misprint noted here may be the OCR's. The copy of
SRB-1 lacks Appendix B, the standard's worked example.

>>> from catalogue import lookup
>>> rating = rate(lookup("QUA1000.32"), [Load(axial_kn=400, moment_knm=300)], by_duty("heavy"))
>>> rating.verdict, rating.governs, round(rating.max_moment_knm)
('pass', 'raceway', 444)
"""

from catalogue.rating.inputs import BoltPattern, Conditions, Load, MakerData, Point
from catalogue.rating.installation import InstallationLimits, installation_limits
from catalogue.rating.lifting import greatest_load_kg
from catalogue.rating.machines import Crane, ExcavatorDigging, ExcavatorSlewing, PortalCrane
from catalogue.rating.maker_data import bolts_of, with_data
from catalogue.rating.replacing import Alternative, Candidate, alternatives, what_fits
from catalogue.rating.requirements import (
    APPLICATIONS,
    DUTY_CLASSES,
    Requirement,
    by_application,
    by_duty,
    by_factor,
)
from catalogue.rating.results import Case, Check, Diagram, Part, Rating, Step, Verdict, Working, factor_text
from catalogue.rating.verdict import rate

__all__ = [
    "APPLICATIONS",
    "DUTY_CLASSES",
    "Alternative",
    "BoltPattern",
    "Candidate",
    "Case",
    "Check",
    "Conditions",
    "Crane",
    "Diagram",
    "ExcavatorDigging",
    "ExcavatorSlewing",
    "InstallationLimits",
    "Load",
    "MakerData",
    "Part",
    "Point",
    "PortalCrane",
    "Rating",
    "Requirement",
    "Step",
    "Verdict",
    "Working",
    "alternatives",
    "bolts_of",
    "by_application",
    "by_duty",
    "by_factor",
    "factor_text",
    "greatest_load_kg",
    "installation_limits",
    "rate",
    "what_fits",
    "with_data",
]

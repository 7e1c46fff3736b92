"""Will this bearing carry this duty? A static check, and not the maker's approval.

>>> from catalogue import lookup
>>> rating = rate(lookup("QUA1000.32"), [Load(axial_kn=400, moment_knm=300)], by_duty("heavy"))
>>> rating.verdict, rating.governs, round(rating.max_moment_knm)
('pass', 'raceway', 444)
"""

from catalogue.rating.inputs import BoltPattern, Conditions, Load, MakerData, Point
from catalogue.rating.installation import InstallationLimits, installation_limits
from catalogue.rating.machines import Crane, ExcavatorDigging, ExcavatorSlewing, PortalCrane
from catalogue.rating.maker_data import bolts_of, with_data
from catalogue.rating.replacing import Alternative, alternatives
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
    "installation_limits",
    "rate",
    "with_data",
]

"""This module checks the pinion's force against what the ring's teeth allow."""

from catalogue.model import Model
from catalogue.rating.inputs import Load
from catalogue.rating.results import Check, Step, Working, judged


def peak_allowed(model: Model, tempered: bool) -> tuple[float | None, str]:
    """Return the largest peak tooth force allowed, in kN, and the assumption made to choose it."""
    if model.tooth_force_max_kn:
        return model.tooth_force_max_kn, ""
    if tempered and model.tooth_force_tempered_kn:
        return model.tooth_force_tempered_kn, "The force allowed is that of a tempered gear."
    return model.tooth_force_normalised_kn, "The gear is taken as normalised, not tempered."


def _working_allowed_kn(printed_kn: float | None, peak_kn: float | None) -> float | None:
    """Return the largest working tooth force: the printed allowed force, or else half the peak force.

    Units: both are tangential forces, in kN.

    Range: only Jieheng tabulates tooth forces. Where neither force is known, the result is None.

    Source: Jieheng catalogue §6.1, note 3 to the tables, which has no worked example. The light series of
    §6.5 print an allowed force of their own.

    Example, worked from the note: the table gives 13.5 for a normalised 011.45.1250. Its heading reads
    10³ N, which is taken as a misprint of 10⁴ N, so the peak force is 135 kN.

    >>> _working_allowed_kn(printed_kn=None, peak_kn=135)
    67.5
    """
    return printed_kn or (peak_kn and peak_kn / 2)


def gear_checks(model: Model, load: Load, tempered: bool) -> list[Check]:
    """Return a check for each tooth force that the load gives: the peak force, the working force or both."""
    checks = _checks(model, load, tempered)
    if peak_allowed(model, tempered)[0] or not model.tooth_force_tempered_kn:
        return checks
    # Only a tempered gear's force is printed. No gear takes more, and this one may take less.
    why_not = "Only a tempered gear's force is printed, and this gear is not known to be tempered."
    return [
        plain.model_copy(update={"why_not": why_not}) if at_best.passes else at_best
        for plain, at_best in zip(checks, _checks(model, load, tempered=True), strict=True)
    ]


def _checks(model: Model, load: Load, tempered: bool) -> list[Check]:
    peak, assumption = peak_allowed(model, tempered)
    working = _working_allowed_kn(model.tooth_force_allowed_kn, peak)
    forces = (
        ("peak", load.tooth_force_kn, peak, "the printed maximum"),
        ("working", load.working_tooth_force_kn, working, "the printed allowed force, or half the maximum"),
    )
    return [
        _check(kind, force, allowed, limit, assumption)
        for kind, force, allowed, limit in forces
        if force is not None
    ]


def _check(kind: str, force: float, allowed: float | None, limit: str, assumption: str) -> Check:
    name, title = f"gear_{kind}", f"Gear, {kind} force"
    if not allowed:
        return Check(name=name, title=title, part="gear", why_not="No allowed tooth force is known.")
    working = Working(
        inputs=(Step(f"{kind.capitalize()} tooth force", force, "kN"),),
        assumptions=(assumption,) if assumption else (),
        formula=f"The {kind} force may reach {limit}",
        source="The maker's table of tooth forces",
        steps=(Step("Allowed force", allowed, "kN"),),
    )
    check = Check(
        name=name, title=title, part="gear", counts=True, force_capacity_kn=allowed, working=working
    )
    return judged(check, force / allowed, 1)

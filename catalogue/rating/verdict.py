"""This module runs every check on every load case, and combines them into one verdict."""

from collections.abc import Sequence
from math import inf

from catalogue.model import Model
from catalogue.rating.asme import asme_method, hardness_factor
from catalogue.rating.bolting import Bolting
from catalogue.rating.diagram import diagram
from catalogue.rating.gear import gear_checks
from catalogue.rating.inputs import NO_DATA, USUAL_CONDITIONS, Conditions, Load, MachineLoad, MakerData
from catalogue.rating.maker_data import bolts_of, with_data
from catalogue.rating.method import Method, radial_excess
from catalogue.rating.raceway import makers_methods
from catalogue.rating.requirements import Requirement
from catalogue.rating.results import Case, Check, Rating, Verdict, factor_text
from schemas.bearings import BearingKind, BoltClass
from schemas.errors import Refused

SOFTEST_HV = 600
_WORST_FIRST: tuple[Verdict, ...] = ("fail", "refer", "pass")


def rate(
    model: Model,
    loads: Sequence[Load],
    requirement: Requirement,
    conditions: Conditions = USUAL_CONDITIONS,
    data: MakerData = NO_DATA,
) -> Rating:
    """Check every load case by every method. The worst case governs."""
    if not loads:
        raise Refused("At least one load case is needed.", "loads")
    model = with_data(model, data)
    # Where only the maker can name the factor, a load beyond the bare capacity still fails.
    makers = makers_methods(model, data, requirement.factor or 1)
    methods = [*makers, asme_method(model, data, conditions)]
    counted = [each for each in methods if each.counts]
    rated = any(each.counts for each in makers)
    bolting = Bolting(bolts_of(model, data), conditions.bolt_class)
    always = referrals(requirement, conditions) + figures_lacking(loads)
    always += [] if rated else [_unrated(makers)]
    if data.hardness_hv and data.hardness_hv < SOFTEST_HV and not methods[-1].counts:
        always.append("The raceway is softer than 55 HRC, the least that a catalogue allows.")

    referred = [always + out_of_range(model, load, makers) for load in loads]
    raceway = [[each.check(load) for each in methods] for load in loads]

    def cases_with(bolts: Bolting) -> list[Case]:
        return [
            _case(load, checks + bolts.checks(load) + gear_checks(model, load, conditions.tempered_gear), why)
            for load, checks, why in zip(loads, raceway, referred, strict=True)
        ]

    def verdict_with(bolt_class: BoltClass) -> Verdict:
        return min(cases_with(Bolting(bolts_of(model, data), bolt_class)), key=_severity).verdict

    cases = cases_with(bolting)
    index = min(range(len(cases)), key=lambda at: _severity(cases[at]))
    worst = cases[index]

    reasons = list(worst.reasons)
    certain = [case for case in cases if not case.is_bound]
    if any(each.part == "bolts" and each.passes is False for case in certain for each in case.checks):
        reasons.append(bolting.remedy(max(abs(case.load.moment_knm) for case in certain), verdict_with))
    if conditions.continuous or conditions.continuous_fast:
        reasons.append("Life was not checked: in continuous rotation it needs the maker's calculation.")
    notes = _machine_notes(loads) + _notes(model, data, requirement, methods, bolting, cases)
    is_settled = worst.verdict != "refer" and not referred[index]
    return Rating(
        model=model,
        verdict=worst.verdict,
        rated=rated,
        governs=worst.governing.part if worst.governing and (rated or worst.verdict == "fail") else None,
        governing_case=index,
        reasons=tuple(reasons),
        notes=tuple(dict.fromkeys([requirement.loads_taken_as, *notes])),
        requirement=requirement,
        max_moment_knm=_most_moment(worst, counted, bolting) if is_settled else None,
        cases=tuple(cases),
        diagram=diagram(counted if rated else [], loads, bolting.moment_knm),
    )


def referrals(requirement: Requirement, conditions: Conditions) -> list[str]:
    """Return the reasons why this use must be referred to the maker, whichever bearing is chosen."""
    causes = {
        f"Only the maker can set the factor for this use: {requirement.label}.": requirement.factor is None,
        "A suspended bearing must be rated by its maker.": conditions.suspended,
        "A bearing whose axis is not vertical must be rated by its maker.": not conditions.axis_vertical,
        "Continuous fast rotation needs the maker's dynamic rating.": conditions.continuous_fast,
    }
    return [sentence for sentence, holds in causes.items() if holds]


def figures_lacking(loads: Sequence[Load]) -> list[str]:
    """Return a request for each figure without which a machine's loads are not known."""
    lacking = dict.fromkeys(each.lacks for each in loads if isinstance(each, MachineLoad) and each.lacks)
    return [f"A moment is missing from the loads: enter {each}." for each in lacking]


def _unrated(makers: Sequence[Method]) -> str:
    return f"No raceway capacity is known. {makers[0].why_not} Enter the maker's data, or ask the maker."


def out_of_range(model: Model, load: Load, makers: Sequence[Method]) -> list[str]:
    if model.kind is BearingKind.THREE_ROW_ROLLER and radial_excess(load) > 0:
        return ["The radial load is over 10 % of the axial load, and the three-row methods ignore it."]
    return [why for each in makers if (why := each.out_of_range(load))]


def _case(load: Load, checks: Sequence[Check], referred: Sequence[str]) -> Case:
    counted = sorted((each for each in checks if each.counts), key=_margin)
    failed = [_outcome(each) for each in counted if not each.passes]
    bounds = load.bounds if isinstance(load, MachineLoad) else ""
    if failed and bounds:
        request = f"Unloaded, it may be overloaded with the boom drawn in: enter {bounds} to settle it."
        failed, referred = [], [request, f"At worst, with the boom right in: {failed[0]}", *referred]
    return Case(
        load=Load.model_construct(**{name: getattr(load, name) for name in Load.model_fields}),
        verdict="fail" if failed else "refer" if referred else "pass",
        checks=tuple(checks),
        governing=counted[0] if counted else None,
        reasons=(*failed, *referred) or (_outcome(counted[0]),),
        is_bound=bool(bounds),
    )


def _margin(check: Check | None) -> tuple[bool, float]:
    if check is None:
        return True, inf
    return bool(check.passes), inf if check.margin is None else check.margin


def _severity(case: Case) -> tuple[int, tuple[bool, float]]:
    return _WORST_FIRST.index(case.verdict), _margin(case.governing)


def _outcome(check: Check) -> str:
    if check.factor is None:
        return check.why_not or "There is no load."
    return f"{check.title}: the factor is {factor_text(check.factor)}, and {check.required:g} is required."


def _most_moment(case: Case, counted: Sequence[Method], bolting: Bolting) -> float | None:
    if any(each.part == "gear" and each.passes is False for each in case.checks):
        return None
    limits = [limit for each in counted if (limit := each.most_moment(case.load)) is not None]
    return min(*limits, bolting.moment_knm or inf) if len(limits) == len(counted) else None


def _machine_notes(loads: Sequence[Load]) -> list[str]:
    worked = [each for each in loads if isinstance(each, MachineLoad)]
    notes = [
        f"Without {each.bounds}, “{each.name}” is the worst that could be: drawn in as far as it could come."
        for each in worked
        if each.bounds
    ]
    if tests := [f"A test load is included: “{each.name}”." for each in worked if each.is_test]:
        return tests + notes
    return ["No overload test was added to the machine's masses.", *notes] if worked else []


def _notes(
    model: Model,
    data: MakerData,
    requirement: Requirement,
    methods: Sequence[Method],
    bolting: Bolting,
    cases: Sequence[Case],
) -> list[str]:
    *formulas, reference, asme = methods
    notes = [*reference.assumptions, *bolting.notes()]
    if requirement.factor is None:
        notes.append("With no factor to apply, the raceway's figures are against its bare capacity.")
    if any(each.counts and not each.carries(case.load) for each in formulas for case in cases):
        notes.append("The maker's own curve may allow more than the formulas: enter it to rate against it.")
    if asme.counts:
        notes += [*asme.assumptions, *filter(None, (asme.out_of_range(case.load) for case in cases))]
    elif not asme.why_not:
        notes.append(
            "ASME SRB-1 counts once the balls, contact angle, conformance and service factor are entered."
        )
    if data.hardness_hv and hardness_factor(data.hardness_hv) < 1 and not asme.counts:
        notes.append(
            "The raceway is softer than 58 HRC, and the verdict does not allow for it: ask the maker."
        )
    gear = [each for case in cases for each in case.checks if each.part == "gear"]
    notes += [f"{each.why_not.removesuffix('.')}: gear not checked." for each in gear if not each.applies]
    if not gear and model.gear != "none":
        notes.append("No tooth force was given: gear not checked.")
    if requirement.life_factor:
        notes.append(f"The life factor is {requirement.life_factor:g}. Life is not checked.")
    return [*notes, *model.doubts, "This is a static check, and not the maker's approval."]

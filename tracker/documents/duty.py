"""How the duties stand now, and each one's check as it was saved."""

from collections.abc import Iterator

from catalogue.rating.results import Case, Check, factor_text
from reports.load_diagram import load_diagram
from reports.pdf import blocks
from reports.pdf.blocks import Block, Cell, TextLine, Tone, heading, small, styled
from reports.words import at_most, margin
from schemas.duty_records import DutyChange, DutyDecision
from schemas.quantities import unit_for
from schemas.units import Units, day_text, figure, hours_text
from tracker.core.duties import saved_check
from tracker.documents.dossier_data import Dossier, Versions, of_kind
from tracker.documents.record_facts import entered, who
from tracker.documents.records import standing
from tracker.queries.duty_figures import counted_as_nothing, stated_figures
from tracker.rules.duty.checks import DutyCheck
from tracker.rules.duty.duty_sheet import SOURCES, Basis, Duty, DutyCase
from tracker.rules.duty.timeline import DatedDuty, duties_in

_VERDICTS: dict[str, tuple[Tone, str]] = {
    "pass": ("good", "Passes"),
    "fail": ("bad", "Fails"),
    "refer": ("unknown", "Refer to the maker"),
}


def _loads(case: Case, units: Units) -> str:
    load, force, moment = case.load, unit_for("kn", units), unit_for("knm", units)
    others = {"radial": load.radial_kn, "tooth": load.tooth_force_kn}
    said = [f"axial {force.text(load.axial_kn)}", f"moment {moment.text(load.moment_knm)}"]
    return ", ".join(said + [f"{name} {force.text(kn)}" for name, kn in others.items() if kn])


def _check(check: Check, case: Case) -> list[Cell]:
    if check.passes is None:
        return [[check.title, small(check.why_not)], "", "", "", styled("Not checked", "quiet")]
    tone, verdict = _VERDICTS["pass" if check.passes else "refer" if case.is_bound else "fail"]
    return [
        [check.title, small(check.working.source)],
        "" if check.factor is None else factor_text(check.factor),
        "" if check.required is None else figure(check.required, 2),
        "" if check.margin is None else margin(check.margin),
        styled(verdict, tone) if check.counts else small("For comparison"),
    ]


def _use(duty: Duty, units: Units) -> dict[str, Cell]:
    degrees = {"from": duty.coldest_c, "up to": duty.hottest_c}
    speed = f"{figure(duty.speed_rpm, 2)} rpm" if duty.speed_rpm else ""
    has_k = duty.basis is Basis.DUTY and not all(case.typed for case in duty.cases)
    return {
        "Load factor K": figure(duty.load_factor or duty.requirement.load_factor, 2) if has_k else "",
        "Hours a week": hours_text(duty.hours_per_week) if duty.hours_per_week else "Not stated",
        "Mounting": duty.mounting.label,
        "Rotation": ", ".join(filter(None, [duty.rotation and duty.rotation.label, speed])),
        "Temperature": " ".join(
            f"{end} {unit_for('c', units).text(it)}" for end, it in degrees.items() if it is not None
        ),
        "Environment": (duty.environment or "").capitalize(),
        "Bolt class": duty.bolt_class or "Not known",
        "ASME SRB-1 service factor": figure(duty.service_factor, 2) if duty.service_factor else "",
        "Gear": "Tempered" if duty.tempered_gear else "",
    }


def _given(case: DutyCase, units: Units) -> Block:
    """Tabulate what was entered for a load case."""
    teeth = {"Peak tooth force": case.tooth_force_kn, "Working tooth force": case.working_tooth_force_kn}
    said = stated_figures(case, units) | {
        name: unit_for("kn", units).text(kn) for name, kn in teeth.items() if kn
    }
    if case.share_percent is not None:
        said["Share of the time"] = f"{figure(case.share_percent)} %"
    return blocks.table({f"{case.name}: {SOURCES[case.source][0]}": 0, "As entered": 45}, said.items())


def _greatest_loads(check: DutyCheck, units: Units) -> Iterator[Block]:
    mass, length = unit_for("t", units), unit_for("m", units)
    rows = [
        [
            it.case,
            length.text(it.radius_m),
            "None" if it.load_t is None else at_most(it.load_t, mass),
            "" if it.entered_t is None else mass.text(it.entered_t),
        ]
        for it in check.greatest_loads()
    ]
    if rows:
        columns = {
            "Load case, taken alone": 0,
            "Radius": 25,
            "Greatest load that passes": 50,
            "This duty": 25,
        }
        yield blocks.table(columns, rows)
        limit = f"This is the limit of a {check.rating.model.designation} with the bolts above"
        yield blocks.words(small(f"{limit}, and not the machine's rated capacity."))


def _decisions(about: Dossier, duty_id: str) -> Iterator[TextLine]:
    for (*_, line), said in of_kind(about.records.values(), DutyDecision):
        if said.duty_id == duty_id:
            text = f"{said.outcome.label}: {line.record.note} ({entered(about, line.record)})"
            yield "" if line.record.withdrawn else text


def _duty(about: Dossier, versions: Versions, change: DutyChange) -> Iterator[Block]:
    record, units, check = versions[-1].record, about.units, saved_check(change)
    rating, duty = check.rating, check.duty
    yield heading(f"{change.name}, from {day_text(record.day)}, as it was saved", 2)
    if record.withdrawn:
        yield blocks.words(standing(versions), f"{change}. It was withdrawn, and counts for nothing.")
        return
    unchecked = [f"Not checked: the {' and the '.join(rating.not_covered)}."] if rating.not_covered else []
    yield blocks.notice(
        *_VERDICTS[rating.verdict],
        *rating.reasons,
        *unchecked,
        *counted_as_nothing(duty),
        small(rating.notes[-1]),
    )
    carried = duties_in(about.view.history.assessment.facts, record.installation_id or 0)
    now = next((it.rating.verdict for it in carried if it.record.id == record.id), rating.verdict)
    if now != rating.verdict:
        tone, verdict = _VERDICTS[now]
        why = "The bearing's bolts, model or figures, or the rating rules, have changed since."
        yield blocks.notice(tone, f"Rated now: {verdict.lower()}", why)
    decided = list(filter(None, _decisions(about, record.id)))
    most_knm, factor = rating.max_moment_knm, duty.requirement.factor
    yield blocks.facts(
        {
            "Recorded": f"By {who(versions)}, for {about.machine_name(record.machine_id)}",
            "Decision": decided or ("" if change.verdict == "pass" else styled("None yet", "bad")),
            "Required factor": [
                figure(factor, 2) if factor else "The maker's to set",
                small(duty.requirement.label),
            ],
            **_use(duty, units),
            "Largest moment to pass": "" if most_knm is None else at_most(most_knm, unit_for("knm", units)),
            "Heavier than before": ", ".join(check.before.heavier_in if check.before else ())
            or ("As declared" if check.is_heavier else ""),
            "Remarks": [*rating.notes[:-1], *check.remarks],
            "Note": record.note,
        }
    )
    for given in duty.cases:
        yield _given(given, units)
    if now == rating.verdict:
        yield from _greatest_loads(check, units)
    caption = (
        "A point must lie within the limits, which already allow for the required factor."
        if rating.diagram.line
        else "The raceway's limit is not known, so it is not drawn."
    )
    yield blocks.plot(load_diagram(rating, check.before_rating, units), caption)
    for case in rating.cases:
        columns = {f"{case.load.name}: {_loads(case, units)}": 0, "Factor": 16, "Required": 18}
        yield blocks.table(columns | {"Margin": 20, "Result": 25}, (_check(it, case) for it in case.checks))


def _present(duty: DatedDuty) -> list[Cell]:
    tone, verdict = _VERDICTS[duty.rating.verdict]
    since = f"From {day_text(duty.record.day)}{', carried over' if duty.is_inherited else ''}"
    decision = styled("None yet", "bad") if duty.is_open else duty.outcome.label if duty.outcome else ""
    return [[duty.saved.name, small(since)], styled(verdict, tone), decision]


def duties(about: Dossier) -> Iterator[Block]:
    yield heading("Duty checks")
    fitted, facts = about.view.fitted, about.view.history.assessment.facts
    present = duties_in(facts, fitted.id) if fitted else []
    if present:
        yield blocks.table({"Duty": 0, "Rated now": 40, "Decision": 50}, map(_present, present))
    elif fitted or not facts.of_kind(DutyChange):
        where = " for this installation" if fitted else ""
        yield blocks.words(f"No duty is recorded{where}, so its rating has not been checked.")
    for versions, change in of_kind(about.records.values(), DutyChange):
        yield from _duty(about, versions, change)

"""How the duties stand now, and each one's check as it was saved."""

from collections.abc import Iterator

from catalogue.rating.results import Case, Check, factor_text
from reports.load_diagram import load_diagram
from reports.pdf import blocks
from reports.pdf.blocks import Block, Cell, TextLine, Tone, heading, small, styled
from reports.words import at_most, margin
from schemas.duty_records import DutyChange, DutyDecision
from schemas.quantities import unit_for
from schemas.units import Units, day_text, figure
from tracker.core.duties import saved_check
from tracker.documents.dossier_data import Dossier, Versions, of_kind
from tracker.documents.record_facts import entered, who
from tracker.documents.records import standing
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


def _check(check: Check) -> list[Cell]:
    if check.passes is None:
        return [[check.title, small(check.why_not)], "", "", "", styled("Not checked", "quiet")]
    tone, verdict = _VERDICTS["pass" if check.passes else "fail"]
    return [
        [check.title, small(check.working.source)],
        "" if check.factor is None else factor_text(check.factor),
        "" if check.required is None else figure(check.required, 2),
        "" if check.margin is None else margin(check.margin),
        styled(verdict, tone) if check.counts else small("For comparison"),
    ]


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
    yield blocks.notice(*_VERDICTS[rating.verdict], *rating.reasons, *unchecked, small(rating.notes[-1]))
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
            "Mounting": duty.mounting.label,
            "Largest moment to pass": "" if most_knm is None else at_most(most_knm, unit_for("knm", units)),
            "Heavier than before": ", ".join(check.before.heavier_in if check.before else ())
            or ("As declared" if check.is_heavier else ""),
            "Remarks": [*rating.notes[:-1], *check.remarks],
            "Note": record.note,
        }
    )
    caption = (
        "A point must lie within the limits, which already allow for the required factor."
        if rating.diagram.line
        else "The raceway's limit is not known, so it is not drawn."
    )
    yield blocks.plot(load_diagram(rating, check.before_rating, units), caption)
    for case in rating.cases:
        columns = {f"{case.load.name}: {_loads(case, units)}": 0, "Factor": 16, "Required": 18}
        yield blocks.table(columns | {"Margin": 20, "Result": 25}, map(_check, case.checks))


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

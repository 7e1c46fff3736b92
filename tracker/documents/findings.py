"""Findings with their decisions, and whether the machine is out of service."""

from collections.abc import Iterator

from reports.pdf import blocks
from reports.pdf.blocks import Block, Cell, Tone, heading, small, styled
from schemas.findings import Decision, FindingState
from schemas.units import day_text
from tracker.documents.dossier_data import Dossier, Versions, of_kind
from tracker.documents.photo_album import Album
from tracker.documents.record_facts import who
from tracker.rules.findings.findings import Finding


def _state(about: Dossier, finding: Finding) -> FindingState:
    return finding.state_on(about.view.today)


def _tone(state: FindingState) -> Tone:
    if not state.is_open:
        return "quiet"
    return "bad" if state is FindingState.HAZARD else "caution"


def tally(about: Dossier) -> str:
    still = sum(each.is_open for each in about.findings)
    return f"{still} open, {len(about.findings) - still} closed" if about.findings else "None is recorded."


def _finding(about: Dossier, finding: Finding) -> Iterator[Block]:
    state = _state(about, finding)
    id_ = finding.record_id or ""
    found = about.records.get(id_) or about.machine_records.get(id_)
    facts: dict[str, Cell] = {
        "State": styled(f"{'Open' if state.is_open else 'Closed'}: {state.label.lower()}", _tone(state)),
        "Found": [finding.note, small(f"by {who(found)}") if found else ""],
    }
    for number, (record, decision) in enumerate(finding.decisions, 1):
        stale = decision.found != finding.found and finding.is_open
        facts[f"Decision {number}, {day_text(record.day)}"] = [
            styled(decision.words, "strong"),
            decision.reason,
            small(f"by {decision.by}" + ("; what was found has changed since" if stale else "")),
        ]
    yield heading(f"{finding.title}, {day_text(finding.day)}", 2)
    yield blocks.facts(facts)


def all_findings(about: Dossier, album: Album) -> Iterator[Block]:
    yield heading("Findings")
    for finding in sorted(about.findings, key=lambda each: not each.is_open):
        yield from _finding(about, finding)
        yield from album.show((id_, f"{finding.title}, photo {n}") for n, id_ in enumerate(finding.photos, 1))
    yield blocks.words("" if about.findings else "None is recorded.")


def decision_records(about: Dossier, visit: list[Versions]) -> list[Versions]:
    """The decisions, withdrawn ones too, on findings whose keys start with the visit's record ids."""
    ids = tuple(versions[0].record.id for versions in visit)
    decisions = of_kind(about.records.values(), Decision)
    return [versions for versions, decision in decisions if decision.finding.startswith(ids)]


def of_visit(about: Dossier, visit: list[Versions]) -> Iterator[Block]:
    """The findings that a visit opened, and an end of life that came on its day."""
    ids, days = {it[-1].record.id for it in visit}, {it[-1].record.day for it in visit}
    opened = [it for it in about.findings if (it.record_id in ids if it.record_id else it.day in days)]
    yield heading("Findings and decisions")
    for finding in opened:
        yield from _finding(about, finding)
    yield blocks.words("" if opened else "No finding stands on this visit's records.")

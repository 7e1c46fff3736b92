"""The dossier's first page: how the bearing stands today, and what is due."""

from collections.abc import Iterator

from reports import words
from reports.pdf import blocks
from reports.pdf.blocks import Block, Cell, Tone, heading, small, styled
from schemas.inspections import Inspection
from schemas.tasks import Deadline, Status, task_label
from schemas.units import day_text, hours_text
from tracker.documents import findings
from tracker.documents.dossier_data import Dossier
from tracker.documents.standing import standing

_TONES: dict[Status, Tone] = {Status.OVERDUE: "caution", Status.DUE: "caution"}


def _last_inspection(about: Dossier) -> str:
    found = about.view.history.assessment.facts.of_kind(Inspection)
    if not found:
        return "None with a checklist is recorded."
    record, _ = max(found, key=lambda each: (each[0].day, each[1].signature.at))
    return f"{day_text(record.day)}: {about.records[record.id][-1].what}"


def summary(about: Dossier) -> Iterator[Block]:
    view = about.view
    yield heading("Summary")
    yield standing(about)
    hours = view.hours and hours_text(view.hours.value) + (" (estimated)" if view.hours.estimated else "")
    current = [each[-1].record for each in about.records.values()]
    withdrawn = sum(record.withdrawn for record in current)
    corrected = sum(record.version > 1 for record in current) - withdrawn
    withdrawn += sum(len(run.entries) for run in about.routine if run.entries[0].withdrawal)
    total = len(current) + sum(len(run.entries) for run in about.routine)
    yield blocks.facts(
        {
            "Wear": view.state_in_words(about.units),
            "Running hours": hours or "Unknown",
            "Last inspection": _last_inspection(about),
            "Findings": findings.tally(about),
            "Records": f"{total:,}, of which {corrected:,} corrected and {withdrawn:,} withdrawn",
        }
    )


def _deadline(about: Dossier, deadline: Deadline) -> list[Cell]:
    today = about.view.today
    status = deadline.status(today)
    roughly = "about " * deadline.last_done_is_estimated
    last_done = f"last done {roughly}{day_text(deadline.last_done)}" if deadline.last_done else "no record"
    label = "OK" if status is Status.OK else status.capitalize()
    return [
        [styled(task_label(deadline.task), "strong"), small(last_done)],
        [styled(label, _TONES.get(status, "quiet")), words.when(deadline, today)],
        ["" if status is Status.PAUSED else words.due_at(deadline), small(deadline.why)],
    ]


def deadlines(about: Dossier) -> Iterator[Block]:
    yield heading("Next deadlines")
    yield blocks.table(
        {"Task": 38, f"On {day_text(about.view.today)}": 44, "Due, and why": 0},
        (_deadline(about, each) for each in about.view.deadlines),
        "Nothing is scheduled for it.",
    )

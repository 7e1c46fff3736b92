"""Every record, and every change that was made to one."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from reports.pdf import blocks
from reports.pdf.blocks import Block, Cell, TextLine, heading, small, styled
from reports.words import moment
from schemas.units import day_text
from tracker.documents.dossier_data import Dossier, Versions
from tracker.documents.record_facts import all_facts, meter_text, particulars, who
from tracker.store.records import RecordLine


def standing(versions: Versions) -> TextLine:
    if versions[-1].record.withdrawn:
        return styled("Withdrawn", "bad")
    return styled("Corrected", "caution") if len(versions) > 1 else ""


def what(versions: Versions) -> list[TextLine]:
    record, detail = versions[-1].record, versions[-1].detail
    return [
        styled(versions[-1].what, "struck") if record.withdrawn else versions[-1].what,
        standing(versions),
        "; ".join(f"{name}: {text}" for name, text in particulars(detail).items()),
        record.note and f"Note: {record.note}",
    ]


def _row(versions: Versions) -> list[Cell]:
    record, first = versions[-1].record, versions[0].record
    by = who(versions)
    entered_by = (
        small(f"entered by {first.entered_by}") if by != first.entered_by and not first.batch_id else ""
    )
    return [day_text(record.day), what(versions), meter_text(record), [by, entered_by]]


def listed(records: Iterable[Versions], when_empty: str) -> Block:
    return blocks.table({"Date": 23, "What": 0, "Meter": 23, "By": 40}, map(_row, records), when_empty)


def all_records(about: Dossier) -> Iterator[Block]:
    yield heading("Records")
    yield listed(about.records.values(), "Nothing is recorded.")
    for machine in about.machines.values():
        own = [each for each in about.machine_records.values() if each[-1].record.machine_id == machine.id]
        if own:
            yield heading(f"Meter readings and other records of {machine.name}, while it was fitted", 2)
            yield listed(own, "")
    if any(machine is None for _, machine in about.view.installations):
        yield blocks.words("The meter readings of machines at other sites are left out.")


def differences(changed: Iterable[Iterable[str]]) -> list[TextLine]:
    return [
        f"{name}: {before} → {after or 'none'}" if before else f"{name}: {after or 'none'}"
        for name, before, after in changed
    ]


def _correction(about: Dossier, old: RecordLine, new: RecordLine) -> list[Cell]:
    before, after = all_facts(about, old), all_facts(about, new)
    changed = [
        (name, before.get(name) or "none", after.get(name, ""))
        for name in before | after
        if before.get(name, "") != after.get(name, "")
    ]
    deed = "Withdrawn" if new.record.withdrawn else "Brought back" if old.record.withdrawn else "Corrected"
    return [
        [day_text(old.record.day), small(old.what)],
        [
            styled(f"{deed} (version {new.record.version})", "bad" if new.record.withdrawn else "strong"),
            *differences(changed),
            f"Reason: {new.record.reason or 'none given'}",
        ],
        [new.record.entered_by, small(moment(new.record.entered_at, about.zone(new.record)))],
    ]


def corrections(about: Dossier, records: Iterable[Versions]) -> Iterator[Block]:
    steps = sorted((step for each in records for step in pairwise(each)), key=lambda it: it[1].record.number)
    yield heading("Corrections and withdrawals")
    yield blocks.table(
        {"Record": 42, "Before → after": 0, "By": 40},
        (_correction(about, old, new) for old, new in steps),
        "No record here has been corrected or withdrawn.",
    )

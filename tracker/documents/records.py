"""Every record, and every change that was made to one."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise

from reports.pdf import blocks
from reports.pdf.blocks import Block, Cell, TextLine, heading, small, styled
from reports.words import moment
from schemas.admission import Cause
from schemas.units import counted, day_text, hours_text
from tracker.documents.dossier_data import Dossier, Versions
from tracker.documents.record_facts import all_facts, meter_text, particulars, who
from tracker.documents.routine import LATEST_LISTED, Gap, Run
from tracker.store.records import RecordLine


def _only_updated(versions: Versions) -> bool:
    """Tell whether all that happened to a reading is that its feed sent later values on the same day."""
    later = (it.record.cause == Cause.LATER_THAT_DAY and not it.record.held for it in versions[1:])
    return len(versions) > 1 and all(later)


def standing(versions: Versions) -> TextLine:
    if versions[-1].record.withdrawn:
        return styled("Withdrawn", "bad")
    if _only_updated(versions):
        return small(f"The last of {len(versions)} values that its feed sent that day")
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


def _gap_text(gap: Gap | None) -> str:
    if gap is None:
        return ""
    return f"Longest gap: {counted(gap.days, 'day')}" + f", after {day_text(gap.since)}" * (gap.days > 1)


def _run_row(about: Dossier, run: Run) -> list[Cell]:
    first, last = run.entries[0], run.entries[-1]
    said = f"{len(run.entries):,} × {first.detail}"
    meters = [it.meter for it in run.entries if it.meter is not None]
    people = Counter(it.by for it in run.entries).most_common()
    return [
        [day_text(first.day), f"to {day_text(last.day)}"],
        [
            styled(said, "struck") if first.withdrawal else said,
            styled("Withdrawn with their import", "bad") if first.withdrawal else "",
            first.note and f"Note on each: {first.note}",
            small(f"{about.machine_name(first.machine_id) or 'Not installed'}. {_gap_text(run.longest_gap)}"),
        ],
        [hours_text(min(meters)), f"to {hours_text(max(meters))}"] if meters else "",
        [f"{name} ({count:,})" if len(people) > 1 else name for name, count in people],
    ]


def _listed_and_counted(
    about: Dossier, own: Iterable[Versions], runs: list[Run], page: str
) -> Iterator[Block]:
    if runs:
        yield blocks.words(
            f"{sum(len(run.entries) for run in runs):,} routine records are counted by year, "
            f"after this list. The first and the latest {LATEST_LISTED} of each kind are listed, "
            "and so is every record that was corrected, held or withdrawn singly, or says anything unusual. "
            f"For the full list, open {page} in Slewtrack and export its History to Excel or CSV."
        )
    yield listed(own, "Nothing is recorded.")
    if runs:
        yield heading("Routine records that are not listed above", 2)
        columns = {"Dates": 27, "What": 0, "Meter": 25, "By": 40}
        yield blocks.table(columns, (_run_row(about, run) for run in runs))


def all_records(about: Dossier) -> Iterator[Block]:
    yield heading("Records")
    yield from _listed_and_counted(about, about.records.values(), about.routine, "this bearing's page")
    for machine in about.machines.values():
        own = [each for each in about.machine_records.values() if each[-1].record.machine_id == machine.id]
        runs = [run for run in about.machine_routine if run.entries[0].machine_id == machine.id]
        if own:
            yield heading(f"Meter readings and other records of {machine.name}, while it was fitted", 2)
            yield from _listed_and_counted(about, own, runs, f"the page of {machine.name}")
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


def _withdrawn_imports(about: Dossier, runs: Iterable[Run]) -> Iterator[Block]:
    counts = Counter(it.withdrawal for run in runs for it in run.entries if it.withdrawal)
    for (by, at, reason), count in counts.items():
        yield blocks.notice(
            "caution",
            f"{count:,} more records were withdrawn with their import",
            f"By {by}, {moment(at, about.view.site.time_zone)}. Reason: {reason}",
            "They are counted by year under Records.",
        )


def corrections(about: Dossier, records: Iterable[Versions], runs: Iterable[Run] = ()) -> Iterator[Block]:
    changed = (each for each in records if not _only_updated(each))
    steps = sorted((step for each in changed for step in pairwise(each)), key=lambda it: it[1].record.number)
    yield heading("Corrections and withdrawals")
    yield blocks.table(
        {"Record": 42, "Before → after": 0, "By": 40},
        (_correction(about, old, new) for old, new in steps),
        "No record here has been corrected or withdrawn.",
    )
    yield from _withdrawn_imports(about, runs)

"""Comparing each machine's rows with its stored records: what is new, contradictory or surprising."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date

from sqlmodel import Session

from schemas.records import Clearance, Reading, Work
from schemas.rows import Place, Problem
from tracker.imports.known_records import Seen
from tracker.imports.plan import ImportPlan, PlacedRow, Progress
from tracker.imports.retired_machines import warning_if_retired
from tracker.imports.slips.meters import slips
from tracker.imports.slips.units import in_known_units
from tracker.rules.facts import InstallationFacts, RecordFacts
from tracker.rules.hours.dated_ahead import LEEWAY
from tracker.rules.hours.meter import meter_values
from tracker.rules.hours.readings import MeterValue, contradictions
from tracker.rules.wear.doubtful_readings import Measured, doubts
from tracker.rules.wear.measurements import comparable
from tracker.services.gate import meters
from tracker.store import histories, import_batches
from tracker.store.db.database import in_chunks
from tracker.store.import_batches import StoredVersion
from tracker.store.records import read_detail
from tracker.store.tables import Bearing, Machine


def _is_imported(value: MeterValue) -> bool:
    """A row has no id yet, so the source of its meter value is ~ and the row's index."""
    return value.source[0] == "~"


def _new_rows(plan: ImportPlan, rows: list[PlacedRow], stored: Sequence[StoredVersion]) -> list[PlacedRow]:
    """Drop the rows that match any stored version, so that a corrected or withdrawn one stays so."""
    seen, new = Seen(stored), []
    for placed in rows:
        repeat = seen.repeat(placed.row, placed.bearing_id)
        if edit := plan.corrects(placed):
            new.append(placed)
            if repeat and repeat.source and repeat.source[0] not in {edit.now.id, *edit.copies}:
                plan.warn(placed.place, "The edited row was also added earlier, so it is there twice.")
        elif repeat is None:
            new.append(placed)
        else:
            plan.repeats += [(placed, repeat.source)] if repeat.source else []
            if adds := repeat.adds:
                plan.warn(placed.place, f"This record is there already, so the row's {adds} is not stored.")
    plan.tally.already_there += len(rows) - len(new)
    return new


def _rows_of_installations(
    plan: ImportPlan, installations: list[InstallationFacts]
) -> dict[MeterValue, Place]:
    places: dict[MeterValue, Place] = {}
    for installation in installations:
        for value in meter_values((), [installation]):
            is_start = value[:2] == (installation.installed_on, installation.meter_at_install)
            column = "meter_at_install" if is_start else "meter_at_removal"
            if place := plan.places.get((installation.id, column)):
                places[value] = place._replace(column=column)
    return places


def _uncontradicted(
    plan: ImportPlan, machine_id: int, rows: list[PlacedRow], live: Sequence[StoredVersion]
) -> list[PlacedRow]:
    machine = plan.register.get(Machine, machine_id)
    installations = list(map(histories.installation_facts, plan.register.installations(machine)))
    tomorrow = plan.register.tx.today(machine.site_id) + LEEWAY if live else date.max
    values = meter_values((), installations)
    values += [
        MeterValue(it.day, it.meter, getattr(read_detail(it.detail), "old_meter", None), it.id)
        for it in live
        if it.meter is not None and not it.held and it.day <= tomorrow
    ]
    places = _rows_of_installations(plan, installations)
    values += [
        MeterValue(
            row.date, row.meter, row.detail.old_meter if type(row.detail) is Reading else None, f"~{at}"
        )
        for at, (_, row, _, _, _) in enumerate(rows)
        if row.meter is not None
    ]

    def place_of(value: MeterValue) -> Place | None:
        return rows[int(value.source[1:])].place if _is_imported(value) else places.get(value)

    # Leaving out a bearing takes all its records with it, so its row is blamed only if no record's can be.
    gone: set[str] = set()
    for is_ours in _is_imported, places.__contains__:
        if not contradictions(values):
            break
        found = list(slips(values, is_ours))
        for value, clash in found:
            other = place_of(clash.other(value))
            message = str(meters.refusal(clash, value)) + (f" The other is {other}." if other else "")
            plan.problems += [Problem(place, message) for place in filter(None, [place_of(value)])]
            gone.add(value.source)
        blamed = {value for value, _ in found}
        values = [value for value in values if value not in blamed]
    return [placed for at, placed in enumerate(rows) if f"~{at}" not in gone] if gone else rows


def _note_surprises(plan: ImportPlan, rows: list[PlacedRow], live: Sequence[StoredVersion]) -> None:
    series: dict[object, list[Measured[Place]]] = defaultdict(list)
    for it in live:
        if type(detail := read_detail(it.detail)) is Clearance:
            series[it.installation_id].append(Measured(it.day, detail, None))
    for place, row, _, installation_id, _ in rows:
        if type(row.detail) is Clearance:
            series[installation_id].append(Measured(row.date, row.detail, place))
    ring_of = {row.installation_id: row.bearing_id for row in rows if type(row.row.detail) is Clearance}
    asked: set[int] = set()
    for installation_id, bearing_id in ring_of.items():
        if installation_id not in asked:
            been_in = plan.register.installations(plan.register.get(Bearing, bearing_id or 0))
            shared, worn = comparable(map(histories.installation_facts, been_in), installation_id)
            asked |= shared
            tests, before = ([it for id_ in sorted(ids) for it in series[id_]] for ids in (shared, worn))
            for place, doubt in doubts(tests, before):
                plan.warn(place, doubt)


def _note_retired(
    plan: ImportPlan, machine_id: int, rows: list[PlacedRow], live: Sequence[StoredVersion]
) -> None:
    """Say once for each machine that what the file adds to it will be in no list."""
    turns = ((it, read_detail(it.detail)) for it in live if '"retirement"' in it.detail)
    facts = (RecordFacts(it.id, it.day, detail) for it, detail in turns)
    if said := warning_if_retired(plan.register.get(Machine, machine_id).name, facts):
        plan.tally.warnings.append(str(Problem(rows[0].place, said)) if rows else said)


def _with_stored(
    session: Session, plan: ImportPlan, machine_ids: Iterable[int | None]
) -> Iterator[tuple[int | None, list[StoredVersion]]]:
    spares = {it.bearing_id for it in plan.records.get(None, ())}
    for chunk in in_chunks(machine_ids, 25):
        stored = import_batches.stored_versions(session, chunk, spares if None in chunk else ())
        yield from ((id_, stored.get(id_, [])) for id_ in chunk)


def check_against_stored(
    session: Session, plan: ImportPlan, machine_ids: Collection[int | None], progress: Progress
) -> None:
    """Remove from the plan these machines' rows that are already stored or contradict a meter value."""
    for done, (machine_id, stored) in enumerate(_with_stored(session, plan, machine_ids)):
        if done % 25 == 0:
            progress("Checking machines", done, len(machine_ids))
        rows = _new_rows(plan, plan.records[machine_id], stored)
        edits = filter(None, map(plan.corrects, rows))
        replaced = {id_ for edit in edits for id_ in (edit.now.id, *edit.copies)}
        live = [it for it in stored if it.current and not it.withdrawn and it.id not in replaced]
        if machine_id and (rows or machine_id in plan.machines):
            rows = _uncontradicted(plan, machine_id, in_known_units(plan, rows, live), live)
            _note_surprises(plan, rows, live)
            _note_retired(plan, machine_id, rows, live)
        plan.records[machine_id] = rows


def count(plan: ImportPlan) -> None:
    placed = (it for rows in plan.records.values() for it in rows)
    kinds = Counter(None if plan.corrects(it) else type(it.row.detail) for it in placed)
    plan.tally.corrected += kinds.pop(None, 0)
    counts = [kinds.pop(kind, 0) for kind in (Reading, Work, Clearance)]
    plan.tally.readings, plan.tally.work, plan.tally.clearance = counts
    plan.tally.other = kinds.total()

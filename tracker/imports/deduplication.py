"""Holding each machine's rows against its stored records: what is new, what contradicts, what surprises."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence

from sqlmodel import Session

from schemas.records import Clearance, Reading, Work
from schemas.rows import Place, Problem
from tracker.imports.known_records import Known, Seen
from tracker.imports.meter_slips import slips
from tracker.imports.plan import ImportPlan, Progress
from tracker.rules.facts import InstallationFacts
from tracker.rules.hours.meter import meter_values
from tracker.rules.hours.readings import MeterValue, contradictions, plainly_fit
from tracker.rules.wear.doubtful_readings import Measured, doubts
from tracker.services.gate import meters
from tracker.store import batches, histories
from tracker.store.batches import PlacedRow, Version
from tracker.store.db.database import in_chunks
from tracker.store.records import read_detail
from tracker.store.tables import Machine


def _is_of_a_line(value: MeterValue) -> bool:
    """Its source is then ~ and the line's index."""
    return value.source[0] == "~"


def _new_lines(plan: ImportPlan, lines: list[PlacedRow], stored: Sequence[Version]) -> list[PlacedRow]:
    """Every version counts, so that a row which was since corrected or withdrawn does not come back."""
    repeat = Seen(
        (it.bearing_id, it.day, Known(read_detail(it.detail), it.meter, it.note)) for it in stored
    ).repeat
    new = []
    for line in lines:
        if (added := repeat(line[1], line[2])) is None:
            new.append(line)
        elif added:
            plan.warn(line[0], f"This record is there already, so the row's {added} is not stored.")
    plan.tally.already_there += len(lines) - len(new)
    return new


def _rows_of_installations(plan: ImportPlan, stints: list[InstallationFacts]) -> dict[MeterValue, Place]:
    places: dict[MeterValue, Place] = {}
    for stint in stints:
        for value in meter_values((), [stint]):
            end = "install" if value[:2] == (stint.installed_on, stint.meter_at_install) else "removal"
            if place := plan.places.get((stint.id, f"meter_at_{end}")):
                places[value] = place._replace(column=f"meter_at_{end}")
    return places


def _uncontradicted(
    plan: ImportPlan, machine_id: int, lines: list[PlacedRow], live: Sequence[Version]
) -> list[PlacedRow]:
    stints = list(
        map(histories.installation_facts, plan.register.installations(plan.register.get(Machine, machine_id)))
    )
    values = meter_values((), stints)
    values += [
        MeterValue(it.day, it.meter, getattr(read_detail(it.detail), "old_meter", None), it.id)
        for it in live
        if it.meter is not None and not it.held
    ]
    read = [(row.date, row.meter) for _, row, _, _ in lines if row.meter is not None]
    replaced = any(type(line[1].detail) is Reading and line[1].detail.old_meter is not None for line in lines)
    if not (replaced or any(it.old_meter is not None for it in values)) and plainly_fit(
        read + [it[:2] for it in values]
    ):
        return lines
    places = _rows_of_installations(plan, stints)
    values += [
        MeterValue(
            row.date, row.meter, row.detail.old_meter if type(row.detail) is Reading else None, f"~{at}"
        )
        for at, (_, row, _, _) in enumerate(lines)
        if row.meter is not None
    ]

    def place_of(value: MeterValue) -> Place | None:
        return lines[int(value.source[1:])][0] if _is_of_a_line(value) else places.get(value)

    # Leaving out a bearing takes all its records with it, so its row is blamed only if no record's can be.
    gone: set[str] = set()
    for is_ours in _is_of_a_line, places.__contains__:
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
    return [line for at, line in enumerate(lines) if f"~{at}" not in gone] if gone else lines


def _note_surprises(plan: ImportPlan, lines: list[PlacedRow], live: Sequence[Version]) -> None:
    series: dict[object, list[Measured[Place]]] = defaultdict(list)
    for it in live:
        if type(detail := read_detail(it.detail)) is Clearance:
            series[it.installation_id].append(Measured(it.day, detail, None))
    for place, row, _, installation_id in lines:
        if type(row.detail) is Clearance:
            series[installation_id].append(Measured(row.date, row.detail, place))
    for measured in series.values():
        for place, doubt in doubts(measured):
            plan.warn(place, doubt)


def _with_stored(
    session: Session, plan: ImportPlan, machine_ids: Iterable[int | None]
) -> Iterator[tuple[int | None, list[Version]]]:
    spares = {bearing_id for _, _, bearing_id, _ in plan.lines.get(None, ())}
    for chunk in in_chunks(machine_ids, 25):
        stored = batches.stored_versions(session, chunk, spares if None in chunk else ())
        yield from ((id_, stored.get(id_, [])) for id_ in chunk)


def sift(session: Session, plan: ImportPlan, machine_ids: Collection[int | None], progress: Progress) -> None:
    """Leaves these machines with only the lines that can be stored."""
    for done, (machine_id, stored) in enumerate(_with_stored(session, plan, machine_ids)):
        if done % 25 == 0:
            progress("Checking machines", done, len(machine_ids))
        lines = _new_lines(plan, plan.lines[machine_id], stored)
        live = [it for it in stored if it.current and not it.withdrawn]
        if machine_id and (lines or machine_id in plan.machines):
            lines = _uncontradicted(plan, machine_id, lines, live)
            _note_surprises(plan, lines, live)
        plan.lines[machine_id] = lines


def count(plan: ImportPlan) -> None:
    kinds = Counter(type(line[1].detail) for lines in plan.lines.values() for line in lines)
    plan.tally.readings, plan.tally.work, plan.tally.clearance = kinds[Reading], kinds[Work], kinds[Clearance]

"""Judging a change to a machine's records against its history. Each rule is one function in `RULES`."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from schemas.admission import Answer, Code, Objection
from schemas.kinds import By
from schemas.positions import position_label
from schemas.records import Clearance, LayUp, Reading, Work
from schemas.retirement import Retirement
from schemas.units import day_text
from tracker.rules.facts import InstallationFacts, RecordFacts
from tracker.rules.hours.meter import Meter, meter_values
from tracker.rules.hours.readings import new_contradictions, repeated_replacement
from tracker.rules.retirement import last_turn
from tracker.rules.wear.doubtful_readings import Measured, baseline_gaps, doubts
from tracker.rules.wear.measurements import comparable


@dataclass(frozen=True)
class Proposal:
    """A change to one machine's records, with the history that it is judged against."""

    machine: str
    today: date
    stored: Sequence[RecordFacts]
    """The records that count now."""
    installations: Sequence[InstallationFacts]
    entries: Sequence[RecordFacts] = ()
    """New records, and new versions. A correction has the id of the stored record that it replaces."""
    withdrawn: Collection[str] = ()
    bolt_counts: Mapping[str, int] = field(default_factory=dict)
    """By ring, where the data sheet gives them."""
    ring_installations: Sequence[InstallationFacts] = ()
    ring_clearances: Sequence[RecordFacts] = ()
    """These two are of the bearing that is measured, in whichever machines it has been."""
    positions_asked: Sequence[str] = ()
    """Where a form asked for the clearance. Files and the API ask for none."""

    @cached_property
    def ids(self) -> set[str]:
        return {*self.withdrawn, *(entry.id for entry in self.entries)}

    @cached_property
    def replaced(self) -> dict[str, RecordFacts]:
        return {record.id: record for record in self.stored if record.id in self.ids}

    @cached_property
    def others(self) -> list[RecordFacts]:
        """The stored records that the change leaves alone."""
        return [record for record in self.stored if record.id not in self.ids]


def _replaces_meter(record: RecordFacts) -> bool:
    return isinstance(record.detail, Reading) and record.detail.old_meter is not None


def meter(change: Proposal) -> Iterator[Objection]:
    """A contradicting value waits, so that two slips can be mended in turn.

    Later readings stand on a replaced meter, so a change to one must fit at once.
    """
    is_binding = any(map(_replaces_meter, [*change.entries, *change.replaced.values()]))
    if not is_binding and all(entry.meter is None for entry in change.entries):
        return
    yield from _repeats(change)
    clashes = new_contradictions(
        meter_values(change.stored, change.installations),
        meter_values([*change.others, *change.entries], change.installations),
    )
    ours = [
        (clash, it) for clash in clashes for it in (clash.earlier, clash.later) if it.source in change.ids
    ]
    if clashes and (ours or is_binding or not change.replaced):
        clash, value = ours[0] if ours else (clashes[0], clashes[0].later)
        said, other = (clash.explain(value),), clash.other(value).source
        source = "" if other in change.ids else other
        if is_binding:
            at_fault = "" if change.withdrawn else "meter" if change.replaced else "old_meter"
            yield Objection(Answer.REFUSE, Code.REPLACEMENT_CONTRADICTS, at_fault, said, source)
        else:
            yield Objection(Answer.HOLD, Code.METER_CONTRADICTS, "meter", said, source)


def _repeats(change: Proposal) -> Iterator[Objection]:
    """Query a replacement of the meter that is recorded already. Stored twice, it counts once."""
    for value in meter_values(filter(_replaces_meter, change.entries), ()):
        if repeated_replacement(meter_values(filter(_replaces_meter, change.others), ()), value):
            yield Objection(Answer.QUERY, Code.REPLACEMENT_REPEATED, "confirmed")


def clearances(change: Proposal) -> Iterator[Objection]:
    """Compare each clearance with the tests that share its baseline, or that preceded a refurbishment."""
    tests = {
        it.id: it for it in [*change.ring_clearances, *change.others] if it.id not in change.ids
    }.values()

    def measured_in(ids: Collection[int | None]) -> list[Measured[str]]:
        found = (it for it in tests if it.installation_id in ids)
        return [Measured(it.day, it.detail) for it in found if isinstance(it.detail, Clearance)]

    for entry in change.entries:
        if isinstance(entry.detail, Clearance):
            shared, worn = comparable(change.ring_installations, entry.installation_id)
            new = Measured(entry.day, entry.detail, entry.id)
            others = measured_in({entry.installation_id, *shared})
            for _, doubt in doubts([*others, new], measured_in(worn)):
                yield Objection(Answer.QUERY, Code.SURPRISING_CLEARANCE, "confirmed", (doubt,))
            if gaps := baseline_gaps(new, others, change.positions_asked):
                named = ", ".join(map(position_label, gaps))
                yield Objection(Answer.QUERY, Code.SHORT_BASELINE, "confirmed", (named,))


def bolt_numbers(change: Proposal) -> Iterator[Objection]:
    """Query a bolt number beyond the data sheet's count. The real ring may differ."""
    for entry in change.entries:
        for ring in entry.detail.bolts if isinstance(entry.detail, Work) else ():
            count = change.bolt_counts.get(ring.ring)
            if beyond := sorted({it for it in (*ring.bad, *ring.replaced) if count and it > count}):
                numbers = " or ".join(map(str, beyond))
                yield Objection(Answer.QUERY, Code.NO_SUCH_BOLT, "confirmed", (ring.ring, count, numbers))


def lay_ups(change: Proposal) -> Iterator[Objection]:
    """Lay-ups and returns alternate, and are recorded once they have happened."""
    for entry in change.entries:
        if not isinstance(entry.detail, LayUp):
            continue
        was = change.replaced.get(entry.id)
        if entry.day > change.today:
            yield Objection(Answer.REFUSE, Code.LAY_UP_IN_FUTURE, "day")
        elif was and was.detail == entry.detail:
            for other in change.others:
                if isinstance(other.detail, LayUp) and _passes(was.day, entry, other):
                    yield Objection(Answer.REFUSE, Code.LAY_UPS_OUT_OF_ORDER, "day")
        elif entry.detail.laid_up == bool(since := Meter(change.others, change.installations).laid_up_since):
            code = Code.ALREADY_LAID_UP if since else Code.NOT_LAID_UP
            yield Objection(Answer.REFUSE, code, "", (change.machine,))
        elif since and entry.day < since:
            yield Objection(Answer.REFUSE, Code.RETURN_BEFORE_LAY_UP, "day")
        elif entry.detail.laid_up and _adds_no_lay_up(change, entry):
            yield Objection(Answer.REFUSE, Code.LAY_UPS_OUT_OF_ORDER, "day")


def _adds_no_lay_up(change: Proposal, entry: RecordFacts) -> bool:
    before, after = (Meter([*change.others, *added], change.installations) for added in ((), [entry]))
    return not after.laid_up_since and len(after.pauses) <= len(before.pauses)


def _passes(was_on: date, entry: RecordFacts, other: RecordFacts) -> bool:
    if was_on == other.day:
        # On one day, the lay-up came before the return.
        return entry.day > was_on if entry.detail == LayUp(laid_up=True) else entry.day < was_on
    return min(was_on, entry.day) < other.day < max(was_on, entry.day)


def retired_query(machine: str, retirement: RecordFacts) -> Objection:
    return Objection(Answer.QUERY, Code.MACHINE_RETIRED, "confirmed", (machine, day_text(retirement.day)))


def retirements(change: Proposal) -> Iterator[Objection]:
    """Retiring and bringing back alternate. Any other new record of a retired machine is queried."""
    gone, _ = last_turn(change.others)
    for entry in change.entries:
        was = change.replaced.get(entry.id)
        if not isinstance(entry.detail, Retirement):
            is_routine = entry.detail.traits.entered_by in (By.TECHNICIAN, By.MANAGER)
            if gone and is_routine and not was and entry is change.entries[0]:
                yield retired_query(change.machine, gone)
        elif entry.day > change.today:
            yield Objection(Answer.REFUSE, Code.RETIREMENT_IN_FUTURE, "day")
        elif not was and entry.detail.retired == bool(gone):
            yield Objection(
                Answer.REFUSE, Code.ALREADY_RETIRED if gone else Code.NOT_RETIRED, "", (change.machine,)
            )
        elif passed := _turns_passed(change, entry):
            yield Objection(Answer.REFUSE, Code.RETIREMENTS_OUT_OF_ORDER, "day", (day_text(max(passed)),))


def _turns_passed(change: Proposal, entry: RecordFacts) -> list[date]:
    """List the days of the other retirements and returns whose order the entry's day would upset."""
    days = [it.day for it in change.others if type(it.detail) is Retirement]
    if not (was := change.replaced.get(entry.id)):
        return [it for it in days if it > entry.day]
    first, last = sorted((was.day, entry.day))
    flips = bool(last_turn(change.stored)[0]) != bool(last_turn([*change.others, entry])[0])
    return [it for it in days if first < it < last or (flips and first <= it <= last)]


RULES: tuple[Callable[[Proposal], Iterator[Objection]], ...] = (
    lay_ups,
    retirements,
    meter,
    clearances,
    bolt_numbers,
)


def objections(change: Proposal) -> list[Objection]:
    return [objection for rule in RULES for objection in rule(change)]

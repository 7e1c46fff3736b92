"""How format 0001 identified what was found: by a digest of its English sentences.

Decisions stored then hold these digests, so nothing here may ever change, and it borrows no wording from
the rest of the program.
"""

from collections.abc import Iterable
from datetime import date
from hashlib import blake2b

from schemas.alarms import Fault, LifeEnd
from schemas.limits import Limit
from schemas.records import FormerLimit
from schemas.wear import Condemnation

_MONTHS = "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"
_LABELS = {
    "general": "General condition",
    "structure": "Supporting structure",
    "grease_iron": "Grease sample: iron",
    "acoustic": "Acoustic emission",
    "ultrasonic": "Ultrasonic test",
    "disassembly": "Disassembly and internal examination",
    "tooth_testing": "Non-destructive test of the teeth",
}


def _digest(*parts: object) -> str:
    return blake2b(repr(parts).encode(), digest_size=8).hexdigest()


def _day(day: date) -> str:
    return f"{day.day} {_MONTHS[day.month - 1]} {day.year}"


def _figure(number: float, places: int) -> str:
    return f"{round(number, places) + 0.0:,.{places}f}".rstrip("0").rstrip(".")


def _hours(hours: float) -> str:
    return f"{_figure(hours, 2)} h"


def _years(years: int) -> str:
    return f"{_figure(years, 1)} year{'' if years == 1 else 's'}"


def _limit(limit: Limit) -> str:
    value = f"{limit.value:.9f}".rstrip("0").rstrip(".")
    return f"{value} × the baseline" if limit.kind == "multiple" else f"{limit.kind} {value} {limit.unit}"


def fault_digest(fault: Fault) -> str:
    label, note = _LABELS.get(fault.item, fault.item.replace("_", " ").capitalize()), fault.text
    if fault.topic == "bolts":
        title = "Loose or broken bolts"
        note = " ".join(
            f"{ring.ring.capitalize()} ring, {mark}: {', '.join(map(str, sorted(numbers)))}."
            for ring in fault.bolts
            for mark, numbers in (("loose", ring.loose), ("broken", ring.broken))
            if numbers
        )
    elif fault.topic == "evaluation":
        value = "" if fault.value is None else f" {_figure(fault.value, 6)} {fault.unit}".rstrip()
        title = f"{label}{value}, deficient"
    elif fault.topic == "report":
        title = "Fault reported, machine tagged out" if fault.tag_out else "Fault reported"
    else:
        title = f"{label}: deficient"
    return _digest(title, note, fault.photos)


def _former(former: FormerLimit) -> str:
    if former.limits:
        text = "; ".join(map(_limit, former.limits.limits))
    else:
        hours, years = (former.life.hours, former.life.years) if former.life else (None, None)
        text = " or ".join(filter(None, [_hours(hours) if hours else "", _years(years) if years else ""]))
    return f"It had reached its limit ({text}) before that was changed."


def _sentence(end: LifeEnd) -> str:
    if end.limit:
        return f"The {end.method} clearance of {_day(end.day)} reached the limit ({_limit(end.limit)})."
    if end.hours:
        return f"It has run its limit of {_hours(end.hours)}."
    if end.years:
        return f"It has reached its age limit of {_years(end.years)}."
    return f"A qualified person declared it worn out on {_day(end.day)}."


def end_of_life_digest(installation_id: int, condemnations: Iterable[Condemnation]) -> str:
    """Of an hours limit and an age limit in force, format 0001 named only the one that came first."""
    sentences, life = [], []
    for each in condemnations:
        if each.former:
            sentences.append(_former(each.former))
        elif each.end.by in ("hours", "age") and not each.kept:
            life.append((each.since, _sentence(each.end)))
        else:
            sentences.append(_sentence(each.end))
    return _digest(installation_id, sorted(sentences + [sentence for _, sentence in sorted(life)[:1]]))

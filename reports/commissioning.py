"""A commissioning checklist in words, in the reader's units."""

from math import ceil, floor

from schemas.commissioning import CommissioningItem, CommissioningResult
from schemas.quantities import Unit, unit_of
from schemas.units import Units


def _unit(item: CommissioningItem, units: Units) -> Unit:
    unit = unit_of(item.name, units)
    if unit is None:
        raise ValueError(f"{item.label} is not measured.")
    # One more digit than elsewhere, since these limits are tenths of a millimetre.
    return unit._replace(places=unit.places + 1) if item.name.endswith("_mm") else unit


def limit_text(item: CommissioningItem, units: Units) -> str:
    """Write an item's limit, rounded to its safe side so that a value typed as shown is never flagged."""
    if item.must_be == "yes":
        return ""
    if item.limit is None:
        return f"No limit known. {item.basis}".strip()
    unit = _unit(item, units)
    if item.must_be == "equal":
        return f"Tighten to {unit.text(item.limit)}. {item.basis}".strip()
    step = unit.size / 10**unit.places
    steps = (floor if item.must_be == "at most" else ceil)(round(item.limit / step, 6))
    return f"{item.must_be.capitalize()} {unit.text(steps * step)}."


def found_text(item: CommissioningItem, units: Units) -> str:
    if item.found is None or isinstance(item.found, str):
        return item.found or ""
    unit = _unit(item, units)
    if item.result is not CommissioningResult.FLAGGED or item.limit is None:
        return unit.text(item.found)
    off = item.found - item.limit
    side = "over" if off > 0 else "under"
    what = f"the figure ({abs(off) / item.limit * 100:.1f} %)" if item.must_be == "equal" else "the limit"
    by = unit.text(abs(off)) if round(off / unit.size, unit.places) else "just"
    return f"{unit.text(item.found)}, {by} {side} {what}"


def result_text(item: CommissioningItem) -> str:
    flagged, met = {"equal": ("Differs", "As specified"), "yes": ("Not met", "Met")}.get(
        item.must_be, ("Out of limit", "Within limit")
    )
    unknown = {CommissioningResult.NO_LIMIT: "No limit known", CommissioningResult.NOT_CHECKED: "Not checked"}
    return (unknown | {CommissioningResult.FLAGGED: flagged, CommissioningResult.MET: met})[item.result]


def summary(items: list[CommissioningItem]) -> str:
    words = {
        CommissioningResult.FLAGGED: "flagged",
        CommissioningResult.NO_LIMIT: "with no limit known",
        CommissioningResult.NOT_CHECKED: "not checked",
        CommissioningResult.MET: "met",
    }
    results = [item.result for item in items]
    return ", ".join(f"{results.count(each)} {word}" for each, word in words.items() if each in results)

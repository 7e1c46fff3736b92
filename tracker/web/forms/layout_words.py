"""A sheet's layout, in words for its user."""

from schemas.layouts import DETAILED, ENCODINGS, KINDS, LENGTHS, MEANINGS, STATED, Column, Kind, Layout
from schemas.units import LengthUnit

__all__ = ["ENCODINGS", "KINDS", "MEANINGS", "STATED"]

COLUMNS_SHOWN = 24
DATE_ORDERS = {"dmy": "Day first: 31/01/2026", "mdy": "Month first: 01/31/2026"}
DECIMALS = {"point": "Decimal point: 1,234.5", "comma": "Decimal comma: 1.234,5"}
UNITS = {unit: unit.value for unit in LengthUnit}


def summary(layout: Layout) -> str:
    if layout.kind is None:
        return "Not imported"
    facts = [
        KINDS[layout.kind],
        f"Header in row {layout.header_row}" if layout.header_row else "No header",
        DATE_ORDERS.get(layout.date_order or "", "").partition(":")[0],
        DECIMALS.get(layout.decimal or "", "").partition(":")[0],
        ENCODINGS.get(layout.encoding or "", layout.encoding),
        layout.method and f"Method: {layout.method.value}",
        *(f"{STATED[name].capitalize()} of every row: {value}" for name, value in layout.stated.items()),
    ]
    return " · ".join(fact for fact in facts if fact)


def details(kind: Kind) -> str:
    return " or ".join(noun for name, noun in DETAILED.items() if name in MEANINGS[kind])


def meaning(layout: Layout, column: Column) -> str:
    words = MEANINGS[layout.kind].get(column.meaning, "") if layout.kind else ""
    unit = column.unit.value if column.unit and column.meaning in LENGTHS else ""
    detail = column.detail
    if column.meaning == "status":
        detail = ", ".join(
            f"{it[1:]} is not done" if it[:1] == "-" else f"{it} is done" for it in detail.split("|") if it
        )
    return words + (f": {detail}" if detail else "") + (f" ({unit})" if unit else "")

"""This module reads the makers' product tables from `models.csv` on first use."""

import csv
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from catalogue.designations import without_hole_letter
from catalogue.model import Model
from schemas.bearings import BearingKind, Gear

# Every other column holds a measurement.
_READERS: dict[str, Callable[[str], object]] = {
    **dict.fromkeys(["maker", "designation", "series", "bolt_thread", "threaded_ring", "note"], str),
    **dict.fromkeys(["outer_bolt_count", "inner_bolt_count", "grease_nipples", "teeth"], int),
    "kind": BearingKind,
    "gear": Gear,
}


@cache
def models() -> tuple[Model, ...]:
    """Return every row of every table. A designation appears once for each maker that lists it."""
    with Path(__file__).with_name("models.csv").open(encoding="utf-8", newline="") as file:
        return tuple(_model(row) for row in csv.DictReader(file))


@cache
def rows_by_size() -> dict[str, list[Model]]:
    """Group the table rows by designation without its options, as `Designation.size` spells it."""
    sizes: dict[str, list[Model]] = {}
    for model in models():
        sizes.setdefault(without_hole_letter(model.designation), []).append(model)
    return sizes


def _model(row: dict[str, str]) -> Model:
    doubt = row.pop("doubt")
    values: dict[str, Any] = {name: _READERS.get(name, float)(cell) for name, cell in row.items() if cell}
    return Model(**values, listed=True, doubts=(doubt,) if doubt else ())

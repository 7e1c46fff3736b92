"""This module finds models by a whole designation or by part of one."""

import re
from collections.abc import Sequence
from dataclasses import fields, replace
from functools import cache
from typing import Any

from catalogue.designations import LONGEST_TEXT, read, tidy, without_hole_letter
from catalogue.model import Model
from catalogue.tables import rows_by_size

_MAKERS = {"Tongli": r"\btong\W?li\b", "Jieheng": r"\bjie\W?heng\b"}
_NO_MAKER = ("", "generic", "unknown")


def lookup(text: str, maker: str | None = None) -> Model | None:
    """Return the model that a designation names, or None when the text is not recognisably a designation.

    >>> model = lookup("qwc 1250×40a")
    >>> model.designation, model.kind.value, model.outer_bolt_count
    ('QWC1250.40A', 'four_point_ball', 32)
    >>> lookup("MTE-730") is None
    True
    """
    designation = read(text)
    if designation is None:
        return None
    rows = rows_by_size().get(designation.size, [])
    if not rows and not designation.convincing:
        return None
    maker = _maker_name(maker)
    if rows and (maker is None or maker in _MAKERS):
        return replace(_row_for(maker, rows), designation=designation.text, maker=maker)
    # Another maker's bearing of the same name may well have other rings and bolts.
    return Model(
        designation=designation.text,
        kind=designation.kind,
        maker=maker,
        series=designation.series,
        gear=designation.gear,
        raceway_mm=designation.raceway_mm,
        element_mm=designation.element_mm,
    )


def search(text: str, limit: int | None = 20) -> list[Model]:
    """Return the table rows whose designation contains the text, closest first. Empty text matches all.

    >>> [(model.designation, model.maker) for model in search("hjw 30-820")]
    [('HJW.30.820', 'Jieheng'), ('HJW.30.820A', 'Jieheng')]
    """
    if len(text) > LONGEST_TEXT:
        return []
    # As typed, and as the whole designation that it may be: 11.25.500 is also part of 111.25.500.
    part = without_hole_letter(tidy(text))
    whole = tidy(designation.size) if (designation := read(text)) else part
    keys = [key for key in _search_index() if part in key or whole in key]
    if not keys and "." not in part:
        keys = [key for key in _search_index() if part in key.replace(".", "")]
    keys.sort(key=lambda key: (key != whole, not key.startswith((whole, "0" + whole))))
    found = [model for key in keys for model in _search_index()[key]]
    return found if limit is None else found[: max(limit, 0)]


@cache
def _search_index() -> dict[str, list[Model]]:
    sizes = sorted(
        rows_by_size().items(), key=lambda item: (item[1][0].series, item[1][0].raceway_mm, item[0])
    )
    return {tidy(size): rows for size, rows in sizes}


def _maker_name(typed: str | None) -> str | None:
    name = (typed or "").strip()
    if name.casefold() in _NO_MAKER:
        return None
    return next((maker for maker, pattern in _MAKERS.items() if re.search(pattern, name, re.I)), name)


def _row_for(maker: str | None, rows: Sequence[Model]) -> Model:
    if maker is None:
        return _agreed(rows)
    for row in rows:
        if row.maker == maker:
            return row
    agreed = _agreed(rows)
    doubt = f"{maker} does not list this size: the dimensions are from other makers' tables."
    return replace(agreed, doubts=(*agreed.doubts, doubt))


def _agreed(rows: Sequence[Model]) -> Model:
    """Merge several makers' rows into the figures that none contradicts, with the lowest bolt counts."""
    values: dict[str, Any] = {}
    for field in fields(Model):
        stated = {getattr(row, field.name) for row in rows} - {None}
        if field.name.endswith("_bolt_count"):
            values[field.name] = min(stated, default=None)
        else:
            values[field.name] = stated.pop() if len(stated) == 1 else None
    values["doubts"] = tuple(dict.fromkeys(doubt for row in rows for doubt in row.doubts))
    # A note explains one maker's table, and the other tables fill its gaps.
    values["note"] = rows[0].note if len(rows) == 1 else None
    return Model(**values)

"""A further evaluation's values against the first of them."""

from collections.abc import Sequence
from datetime import date, timedelta

from reports.plots import FAINT, WEAR, Figure, as_label, layout, level_line
from schemas.units import figure


def against_baseline(values: Sequence[tuple[date, float]], unit: str) -> Figure:
    unit = as_label(unit)
    (first, baseline), (last, _) = values[0], values[-1]
    extent = [first.isoformat(), (last + timedelta(days=30)).isoformat()]
    measured = {
        "type": "scatter",
        "mode": "lines+markers",
        "name": "Measured",
        "x": [day.isoformat() for day, _ in values],
        "y": [value for _, value in values],
        "line": {"color": WEAR, "width": 3},
    }
    level = level_line(f"Baseline {figure(baseline, 4)} {unit}", extent, baseline, FAINT, "dash")
    return {"data": [measured, level], "layout": layout("Date", unit)}

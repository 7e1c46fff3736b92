"""The plot of work done on time."""

from collections.abc import Sequence

from reports.plots import WARNING, WEAR, Figure, layout


def on_time_plot(months: Sequence[str], on_time: Sequence[int], late: Sequence[int]) -> Figure:
    """Stack each month's late jobs on those that were on time. Hatching tells them apart without colour."""
    bars = (
        ("On time", on_time, {"color": WEAR}),
        ("Late", late, {"color": WARNING, "pattern": {"shape": "/"}}),
    )
    frame: Figure = layout("", "Jobs done") | {"barmode": "stack"}
    frame["xaxis"] |= {"type": "category"}
    data = [{"type": "bar", "name": name, "x": months, "y": ys, "marker": look} for name, ys, look in bars]
    return {"data": data, "layout": frame}

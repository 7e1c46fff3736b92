"""The spend on new rings by quarter, as bars."""

from collections.abc import Mapping

from reports.plots import FAINT, WEAR, Figure, as_label, layout


def spend_plot(currency: str, spend: Mapping[str, tuple[float, float]]) -> Figure:
    """Stack what is ordered and what is still to order, which `spend` gives by the quarter's name."""
    frame: Figure = layout("Quarter of ordering", as_label(currency) or "Cost") | {
        "barmode": "stack",
        "showlegend": True,
    }
    frame["xaxis"]["type"] = "category"
    frame["yaxis"]["tickformat"] = ",.0f"
    marks = {"Ordered": {"color": FAINT, "pattern": {"shape": "/"}}, "To order": {"color": WEAR}}
    bars = [
        {"type": "bar", "name": name, "x": [*spend], "y": [it[at] for it in spend.values()], "marker": marker}
        for at, (name, marker) in enumerate(marks.items())
    ]
    return {"data": bars, "layout": frame}

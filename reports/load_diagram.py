"""The load diagram: the raceway's limit, the bolts' cut-off, and each duty's points."""

from catalogue.rating import Rating
from reports.plots import FAINT, LIMIT, WARNING, WEAR, Figure, as_label, layout
from schemas.quantities import Unit, unit_for
from schemas.units import Units


def _points(rating: Rating, name: str, marker: Figure, moment: Unit, force: Unit) -> Figure:
    points = rating.diagram.points
    return {
        "type": "scatter",
        "mode": "markers",
        "name": name,
        "x": [point.moment_knm / moment.size for point in points],
        "y": [point.axial_kn / force.size for point in points],
        "text": [
            f"{as_label(case.load.name)}<br>{moment.text(point.moment_knm)}, {force.text(point.axial_kn)}"
            for case, point in zip(rating.cases, points, strict=True)
        ],
        "hovertemplate": "%{text}<extra></extra>",
        "marker": marker,
        "cliponaxis": False,
    }


def load_diagram(rating: Rating, before: Rating | None, units: Units) -> Figure:
    moment, force = unit_for("knm", units), unit_for("kn", units)

    def line(name: str, points: list[tuple[float, float]], **style: object) -> Figure:
        xs, ys = [x / moment.size for x, _ in points], [y / force.size for _, y in points]
        return {"type": "scatter", "mode": "lines", "name": name, "x": xs, "y": ys, "line": style}

    diagram, data = rating.diagram, []
    if before and before.diagram.line and before.diagram.line != diagram.line:
        data.append(
            line("Limit for the old duty", [*before.diagram.line], color=FAINT, width=1.5, dash="dot")
        )
    if diagram.line:
        data.append(line("Raceway limit", [*diagram.line], color=LIMIT, width=2.5))
    if cut_knm := diagram.bolt_moment_knm:
        top_kn = max(point.axial_kn for point in (*diagram.line, *diagram.points)) or 1
        upright = [(cut_knm, 0), (cut_knm, top_kn if diagram.line else top_kn * 1.5)]
        data.append(line("Bolt limit", upright, color=WARNING, width=2.5, dash="dash"))
    if before:
        marker = {"size": 13, "symbol": "circle-open", "color": FAINT, "line": {"width": 2.5}}
        data.append(_points(before, "Old duty", marker, moment, force))
    marker = {"size": 13, "symbol": "diamond", "color": WEAR}
    data.append(_points(rating, "New duty" if before else "This duty", marker, moment, force))
    frame = layout(f"Tilting moment ({moment.symbol})", f"Equivalent axial load ({force.symbol})")
    frame["xaxis"] |= {"rangemode": "tozero", "tickformat": ",~f"}
    frame["yaxis"] |= {"tickformat": ",~f"}
    return {"data": data, "layout": frame | {"showlegend": True}}

"""Clearance against its limits, the trend and the forecast."""

from collections.abc import Iterable, Iterator

from reports import mark_words, outlook_words
from reports.pdf import blocks
from reports.pdf.blocks import Block, Cell, TextLine, Tone, heading, small, styled
from reports.wear_scale import WearScale
from reports.wear_words import limit_text, what_is_needed
from schemas.limits import Limits
from schemas.positions import position_label
from schemas.units import LengthUnit, day_text, hours_text
from schemas.wear import Series, WearPoint, WearState
from tracker.documents.dossier_data import Dossier
from tracker.queries.trends import trends_of

_TONES: dict[WearState, Tone] = {
    WearState.END_OF_LIFE: "bad",
    WearState.WARNING: "caution",
    WearState.WATCH: "caution",
    WearState.OK: "quiet",
}
"""Every other state is one of not knowing."""


def _unbroken(texts: Iterable[str]) -> str:
    return "; ".join(text.replace(" ", "\xa0") for text in texts)


def by_position(point: WearPoint, unit: LengthUnit) -> str:
    return _unbroken(f"{position_label(name)} {unit.wear(mm)}" for name, mm in point.by_position_mm.items())


def limit_lines(limits: Limits, unit: LengthUnit) -> list[TextLine]:
    if not limits.limits:
        return [styled("No limit is set, so the wear cannot be judged.", "unknown")]
    said: list[TextLine] = [
        f"{limit_text(limit, unit).capitalize()}, set on the {limit.level.label}. "
        f"Source: {limit.source or 'not given'}"
        for limit in limits.limits
    ]
    return [*said, small(f"The warning comes at {limits.warning_percent} % of the limit.")]


def _row(point: WearPoint, scale: WearScale) -> list[Cell]:
    used = scale.used_text(point)
    return [
        day_text(point.day),
        "unknown" if point.running_h is None else hours_text(point.running_h),
        scale.increase_text(point),
        small(_unbroken(scale.position_texts(point).values())),
        styled(used, "bad") if point.reached else used,
    ]


def measurements(points: Iterable[WearPoint], scale: WearScale) -> Block:
    columns = {"Date": 23, "Running hours": 26, "Increase": 22, "Increase by position": 0, "Limit used": 20}
    return blocks.table(columns, (_row(point, scale) for point in points), "No measurement yet.")


def _series(about: Dossier, series: Series) -> Iterator[Block]:
    view, unit = about.view, about.units.length
    state = view.condition.state_of(series, view.today)
    label = styled(state.label, _TONES.get(state, "unknown"))
    at_least = series.last and series.last.at_least
    unknown = "Wear from before a baseline is unknown, so it can only be more." if at_least else ""
    forecast = [
        outlook_words.headline(series, view.today, view.measure_by),
        " ".join(outlook_words.rests_on(series)),
    ]
    yield heading(series.method.label, 2)
    yield blocks.facts(
        {
            "By this method": [label, what_is_needed(series), unknown],
            "Limits": limit_lines(series.limits, unit),
            "Forecast": "" if view.state is WearState.END_OF_LIFE else forecast,
        }
    )
    scale = WearScale.of(series, unit)
    why = f" {scale.WHY_A_SHARE}" if scale.is_share else ""
    for axis, figure in (
        trends_of(view.history.assessment, scale, view.today, view.marks).items() if series.points else ()
    ):
        shaded = " Shaded: greasing was overdue." * any(
            it["type"] == "rect" for it in figure["layout"]["shapes"]
        )
        yield blocks.plot(figure, f"{series.method.label}: the {scale.subject}, by {axis}.{why}{shaded}")
    yield measurements(series.points, scale)


def wear(about: Dossier) -> Iterator[Block]:
    view = about.view
    yield heading("Wear, limits and forecast")
    if any(row.refurbished for row in view.history.installations):
        yield blocks.words("Wear is counted from its last refurbishment. Earlier readings are under Records.")
    for series in view.condition.series:
        yield from _series(about, series)
    if view.marks and any(it.points for it in view.condition.series):
        yield heading("What coincides with the wear", 2)
        yield blocks.words(mark_words.NO_CAUSE)
        columns = dict(zip(mark_words.COLUMNS, (50, 42, 0), strict=True))
        yield blocks.table(columns, ([*mark_words.row(it)] for it in view.marks), "")
    lives = [life.criterion for life in view.condition.lives]
    yield blocks.facts(
        {
            "Life limit": [f"{it}, set on the {it.level.label}. Source: {it.source}" for it in lives],
            "Replacement": outlook_words.order_advice(
                view.need, view.model.lead_months, view.today, view.order
            ),
        }
    )

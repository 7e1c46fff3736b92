"""The ring that is to be replaced: its dimensions, and how it has served."""

from collections.abc import Iterator

from catalogue.fit import Holes
from reports.pdf import blocks
from reports.pdf.blocks import Block, Cell, TextLine, blank, heading, small, styled
from reports.pdf.ring_sketch import ring_sketch
from reports.wear_scale import WearScale
from reports.wear_words import limit_text
from schemas.bearings import BearingKind, Gear
from schemas.events import EventKind
from schemas.lives import RemovalCause
from schemas.units import Units, day_text, figure, hours_text
from schemas.wear import MarkKind, Series
from tracker.core.data_sheets import DataSheet
from tracker.documents import wear
from tracker.documents.enquiry.subject import Subject
from tracker.queries.trends import trends_of
from tracker.rules.events import events_of
from tracker.store.tables import Installation

_LATEST_MEASUREMENTS = 5
_LATEST_EVENTS = 6


def _size(mm: float | None, units: Units, what: str) -> TextLine:
    return f"{units.size(mm)}, {what}" if mm else blank(f"{units.length}, {what}")


def _bolts(count: int | None, holes: Holes | None, thread: str | None, hole: TextLine) -> Cell:
    return [
        f"{count} holes" if count else blank("holes"),
        holes.capitalize() if holes in (Holes.THROUGH, Holes.TAPPED) else blank("through or tapped"),
        f"For {thread} bolts" if thread else blank("bolt size"),
        "" if holes is Holes.TAPPED else hole,
    ]


def _gear(sheet: DataSheet, units: Units) -> dict[str, Cell]:
    if sheet.gear is Gear.NONE:
        return {"Gear": "None"}
    shift = sheet.profile_shift
    return {
        "Gear": [
            sheet.gear.capitalize() if sheet.gear else blank("external, internal or none"),
            f"Module {figure(sheet.module_mm, 3)} mm" if sheet.module_mm else blank("module or pitch"),
            f"{sheet.teeth} teeth" if sheet.teeth else blank("teeth"),
        ],
        "Teeth": [
            _size(sheet.tip_diameter_mm, units, "tip diameter"),
            _size(sheet.face_width_mm, units, "face width"),
            blank("profile shift") if shift is None else f"Profile shift {shift:+g}",
        ],
    }


def _source(sheet: DataSheet) -> str:
    if not sheet.listed:
        return "Any figure is one that we entered, or that the designation gives."
    table = f"the {sheet.maker} catalogue" if sheet.maker else "a catalogue"
    ours = ", with figures that we entered" if sheet.added_in_words(Units.METRIC) else ""
    return f"From {table}{ours}; not measured on the ring."


def dimensions(about: Subject) -> Iterator[Block]:
    view, sheet, units, row = about.view, about.view.sheet, about.units, about.installation
    diameters = {
        "outside": ("Outside", sheet.outer_diameter_mm),
        "outer_bolts": ("Outer bolt circle", sheet.outer_bolt_circle_mm),
        "raceway": ("Raceway", sheet.raceway_mm),
        "inner_bolts": ("Inner bolt circle", sheet.inner_bolt_circle_mm),
        "bore": ("Bore", sheet.inner_diameter_mm),
    }
    unknown = f"{'_' * 10} {units.length}"
    labels = {key: f"{name} Ø {units.size(mm) if mm else unknown}" for key, (name, mm) in diameters.items()}
    labels["height"] = units.size(sheet.height_mm) if sheet.height_mm else "Height"
    sizes = sheet.dimensions
    hole = _size(sizes.hole_mm, units, "plain hole")
    bolt_class = (row and row.bolt_class) or (about.duty and about.duty.bolt_class)
    yield heading("The present ring")
    yield blocks.drawing(
        ring_sketch(sheet.kind, sheet.gear, labels),
        f"A scheme: not to scale, and either ring may stand higher. {_source(sheet)}",
    )
    yield blocks.words(*(styled(f"In doubt: {doubt}", "caution") for doubt in sheet.doubts))
    yield blocks.form(
        {
            "Designation": about.model or blank(),
            "Maker, serial": [
                view.bearing.maker or blank("maker"),
                blank("serial") if "serial" in view.unknown else view.bearing.serial,
            ],
            "Design": blank("ball or roller") if sheet.kind is BearingKind.UNKNOWN else sheet.kind.label,
            "Ball or roller": _size(sheet.element_mm, units, "diameter"),
            "Envelope": [
                _size(sheet.outer_diameter_mm, units, "outside"),
                _size(sheet.inner_diameter_mm, units, "bore"),
                _size(sheet.height_mm, units, "overall height"),
            ],
            "Bolt circles": [
                _size(sheet.outer_bolt_circle_mm, units, "outer"),
                _size(sheet.inner_bolt_circle_mm, units, "inner"),
            ],
            "Outer ring's holes": _bolts(sizes.outer_bolt_count, sizes.outer_holes, sizes.outer_thread, hole),
            "Inner ring's holes": _bolts(sizes.inner_bolt_count, sizes.inner_holes, sizes.inner_thread, hole),
            "Bolt class": bolt_class.replace("grade", "SAE grade ") if bolt_class else blank(),
            "Spigots": blank("diameters, or none"),
            **_gear(sheet, units),
        }
    )


def _hours(about: Subject) -> TextLine:
    view = about.view
    if view.hours is None:
        return blank("h")
    is_undated = any(row.installed_on is None for row in view.history.installations)
    last = view.history.assessment.installations[-1]
    is_unread = not (last.removed_on or last.meter.hours_per_week or last.meter.is_read_near(view.today))
    word = "At least " if is_undated or is_unread else "About " if view.hours.estimated else ""
    return word + hours_text(round(view.hours.value))


def _plot(about: Subject, series: Series) -> Block:
    view, scale = about.view, WearScale.of(series, about.units.length)
    marks = [it for it in view.marks if it.kind is not MarkKind.OVERDUE]
    axis, plot = next(iter(trends_of(view.history.assessment, scale, view.today, marks).items()))
    return blocks.plot(plot, f"Wear since the baseline: the {scale.subject}, by {axis}.")


def _measurements(series: Series, units: Units) -> Iterator[Block]:
    scale, shown = WearScale.of(series, units.length), series.points[-_LATEST_MEASUREMENTS:]
    limits = "; ".join(limit_text(it, units.length) for it in series.limits.limits)
    is_least = any(it.at_least for it in shown)
    yield wear.measurements(shown, scale)
    yield blocks.words(
        small(
            f"The last {len(shown)} of {len(series.points)} measurements."
            if len(shown) < len(series.points)
            else ""
        ),
        small(
            "Wear from before the baseline is not known, so the whole can only be more." if is_least else ""
        ),
        small(f"Our limit: {limits}." if limits else "We have no wear limit for it."),
    )


def _removal(row: Installation) -> Cell:
    cause = RemovalCause(row.removal_cause).label if row.removal_cause else blank("cause")
    return [day_text(row.removed_on), cause] if row.removed_on else ""


def _events(about: Subject) -> dict[str, Cell]:
    events = events_of(about.view.history.assessment.installations)

    def days(kind: EventKind) -> Cell:
        found = sorted({record.day for record, it in events if it.event is kind})
        said = ", ".join(day_text(day).replace(" ", "\xa0") for day in found[-_LATEST_EVENTS:])
        return [said, small(f"The latest of {len(found)}" if len(found) > _LATEST_EVENTS else "")]

    return {kind.label: days(kind) for kind in EventKind}


def service(about: Subject) -> Iterator[Block]:
    view, row = about.view, about.installation
    rows, title = view.history.installations, heading("How it has served")
    if not rows:
        yield from (title, blocks.words("We have no record of this ring in service."))
        return
    life = blocks.form(
        {
            "Fitted": [
                day_text(row.installed_on) if row and row.installed_on else blank(),
                small(f"One of its {len(rows)} installations" if len(rows) > 1 else ""),
                small("It has been refurbished" if any(it.refurbished for it in rows) else ""),
            ],
            "Hours run": _hours(about),
            "Removed": _removal(row) if row else "",
            **_events(about),
        }
    )
    measured = [it for it in view.condition.series if it.points]
    if not measured:
        yield blocks.together(title, life, blocks.words("We have no measurement of its wear."))
        return
    worst, *others = sorted(measured, key=lambda it: -(it.points[-1].used or 0))
    plot = _plot(about, worst) if len(worst.points) > 1 else blocks.words()
    yield blocks.together(title, life, heading(worst.method.label, 2), plot)
    yield from _measurements(worst, about.units)
    for series in others:
        yield heading(series.method.label, 2)
        yield from _measurements(series, about.units)

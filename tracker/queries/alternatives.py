"""What fits in the place of a bearing or a model, and which models match a tape measure."""

from dataclasses import dataclass, field, replace
from functools import cache

import catalogue
from catalogue.measuring import Match, Measurements, by_measurements
from catalogue.rating import Candidate, MakerData, Rating, what_fits, with_data
from catalogue.rating.replacing import candidate, with_added
from schemas.errors import NotFound, Refused
from schemas.unknown_rings import is_unknown_model
from tracker.core.context import Context
from tracker.core.data_sheets import (
    DataSheet,
    added_figures,
    catalogue_entry,
    maker_data_of,
    rateable,
    sheet_of,
)
from tracker.queries.bearing import BearingView
from tracker.queries.fleet.lists import BearingLine
from tracker.queries.fleet.replacements import spares_in_store
from tracker.queries.register import list_models
from tracker.rules.duty import timeline
from tracker.rules.duty.checks import check_duty
from tracker.rules.duty.duty_sheet import Duty
from tracker.rules.duty.rerating import saved_inputs
from tracker.store.tables import BearingModel, Machine


@dataclass(frozen=True)
class Option:
    """A candidate, once for all the makers that list it alike."""

    candidate: Candidate
    sheet: DataSheet
    rating: Rating | None
    """It is rated against the position's duty, where there is one."""
    registered: BearingModel | None
    """The register holds its price and lead time."""
    makers: list[str | None] = field(default_factory=list)


@dataclass(frozen=True)
class Shortlist:
    present: Option
    options: list[Option]
    spares: list[tuple[BearingLine, Option]]
    duty: Duty | None
    machine: Machine | None = None
    """This is the machine whose position the duty belongs to."""

    @property
    def is_listed_by_others(self) -> bool:
        """Its own maker's table is not in the catalogue, but another's has a ring of this name."""
        read = catalogue.lookup(self.present.sheet.designation)
        return bool(read and read.listed and not self.present.sheet.listed)


def for_model(ctx: Context, name: str, maker: str = "") -> Shortlist:
    with ctx.read() as tx:
        try:
            model, data = rateable(tx, name, maker)
        except Refused as error:
            raise NotFound(str(error)) from None
    return _shortlist(ctx, model, data, None)


def for_bearing(
    ctx: Context, view: BearingView, installation_id: int | None = None, *, as_listed: bool = False
) -> Shortlist:
    """List what could follow a bearing in its position, or in its last one, or in the installation given.

    `as_listed` takes the catalogue's dimensions for its name, whoever made it.
    """
    positions = (it for it in view.installations if installation_id in (None, it[0].id))
    row, machine = next(positions, (None, None))
    duties = timeline.duties_in(view.history.assessment.facts, row.id) if row and machine else []
    duty = None
    if row and (dated := timeline.in_force(duties)):
        duty = Duty.model_validate(dict(saved_inputs(dated.saved)) | {"bolt_class": row.bolt_class})
    model = catalogue_entry(view.model, "" if as_listed else view.bearing.maker)
    found = _shortlist(ctx, model, maker_data_of(view.model), duty)
    spares = [it for it in found.spares if it[0].summary.bearing_id != view.bearing.id]
    return replace(found, spares=spares, machine=machine)


def _shortlist(ctx: Context, model: catalogue.Model, data: MakerData, duty: Duty | None) -> Shortlist:
    with ctx.read() as tx:
        added, rows = added_figures(tx), {row.id: row for row in list_models(ctx.reading(tx))}
        stored = [] if is_unknown_model(model.designation) else spares_in_store(tx, list(rows))
    by_name = {row.name: row for row in rows.values()}

    def option(it: Candidate) -> Option:
        rating = check_duty(duty, it.model, it.data).rating if duty else None
        return Option(it, sheet_of(it.model, it.data), rating, by_name.get(it.model.designation))

    @cache
    def spare(model_id: int, maker: str) -> Option | None:
        row = rows[model_id]
        it = candidate(model, data, catalogue_entry(row, maker), maker_data_of(row))
        return option(it) if it.fit.fits or it.fit.is_near or row.name == model.designation else None

    options: dict[object, Option] = {}
    for each in map(option, what_fits(model, data, added)):
        it, outcome = each.candidate, each.rating and (each.rating.reasons, each.rating.unchecked)
        alike = (
            it.model.designation,
            it.fit,
            it.strength,
            it.model.doubts,
            outcome,
        )
        options.setdefault(alike, each).makers.append(it.model.maker)
    spares = [(line, its) for line in stored if (its := spare(line.summary.model_id, line.summary.maker))]
    spares.sort(key=lambda it: len(it[1].candidate.fit.differences))
    return Shortlist(option(candidate(model, data, model, data)), list(options.values()), spares, duty)


def matching(ctx: Context, measured: Measurements) -> list[Match]:
    """Search the catalogue, and the models that users have entered, by what was measured on a ring."""
    with ctx.read() as tx:
        added = added_figures(tx)
    return by_measurements(measured, (with_data(*each) for each in with_added(added)))

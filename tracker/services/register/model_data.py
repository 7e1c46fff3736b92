"""Adding to a model what its maker's data sheet says."""

import catalogue
from catalogue.rating import MakerData, with_data
from catalogue.rating.inputs import NO_DATA
from schemas.accounts import Role
from schemas.errors import Refused
from schemas.register import ModelIn
from schemas.units import Units
from tracker.core.context import Context
from tracker.core.data_sheets import catalogue_entry, in_words, maker_data_of, rateable
from tracker.core.transaction import Transaction
from tracker.rules.duty.data_sheet_slips import REFUSED_FROM, likely_slips
from tracker.services.gate import changes
from tracker.services.gate.transaction import query_values, writing
from tracker.services.register import models
from tracker.store.tables import BearingModel


def fixed_by_name(name: str) -> set[str]:
    """What a designation already says, and so cannot be added."""
    read = catalogue.lookup(name)
    return {field for field in ("kind", "raceway_mm", "element_mm", "gear") if read and getattr(read, field)}


def save_data(
    ctx: Context, name: str, data: MakerData, seen: int | None = None, *, confirmed: bool = False
) -> None:
    """Replace the maker's data of a model. Empty data removes it, and the history keeps it."""
    with writing(ctx, Role.MANAGER) as tx:
        tx.actor.require_every_site("change a model")
        known, before = rateable(tx, name)
        if data == before:
            return
        model = models.resolve(tx, ModelIn(model=known.designation))
        changes.require_as_seen(seen, model.revision)
        put(tx, model, data, confirmed=confirmed)


def put(tx: Transaction, model: BearingModel, data: MakerData, *, confirmed: bool) -> None:
    if data != NO_DATA:
        models.require_known(model)
        _check(tx, model, data, confirmed=confirmed)
    differences = _differences(maker_data_of(model), data)
    model.maker_data = data.model_dump_json(exclude_defaults=True) if data != NO_DATA else ""
    model.revision += 1
    changes.log(tx, model, f"Data sheet of {model.name} edited", differences)
    models.touch_its_bearings(tx, model)


def _differences(before: MakerData, after: MakerData) -> list[list[str]]:
    old, new = in_words(before, Units.METRIC), in_words(after, Units.METRIC)
    titles = (field.title or name for name, field in MakerData.model_fields.items())
    return [
        [title.lower(), old.get(title, ""), new.get(title, "")]
        for title, (_, was), (_, now) in zip(titles, before, after, strict=True)
        if was != now
    ]


def _check(tx: Transaction, model: BearingModel, data: MakerData, *, confirmed: bool) -> None:
    if not data.source:
        raise Refused("Say where these figures come from, so that they can be checked.", "source")
    for field in sorted(fixed_by_name(model.name)):
        if getattr(data, field):
            title = MakerData.model_fields[field].title
            raise Refused(f"{title} follows from the designation {model.name}.", field)
    # The figures go with every maker's bearing of this name.
    for maker in sorted({row.maker or "" for row in catalogue.search(model.name)} | {""}):
        with_data(catalogue_entry(model, maker), data)
    slips = likely_slips(catalogue_entry(model), data)
    if slips and slips[0].times >= REFUSED_FROM:
        raise Refused(slips[0].message, slips[0].field)
    if slips:
        # One confirmation covers them all, so all are said.
        said = " ".join(slip.message for slip in slips)
        query_values(tx, [said], slips[0].field, [data.model_dump_json()], confirmed=confirmed)

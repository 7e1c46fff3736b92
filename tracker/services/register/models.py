"""Bearing models: from the catalogue, read from a designation, or the user's own."""

from collections.abc import Callable

from sqlmodel import select

import catalogue
from schemas.accounts import Role
from schemas.bearings import BearingKind
from schemas.errors import Named, Refused
from schemas.register import ModelIn, Supply
from schemas.unknown_rings import is_unknown_model, kind_of_unknown_model, says_unknown, unknown_model
from schemas.values import fold
from tracker.core.context import Context
from tracker.core.data_sheets import maker_data_of, model_named
from tracker.core.transaction import Transaction
from tracker.services.gate import changes
from tracker.services.gate.transaction import writing
from tracker.store.tables import Bearing, BearingModel


def _check_kind(name: str, known: BearingKind, stated: BearingKind | None) -> None:
    if stated and BearingKind.UNKNOWN not in (known, stated) and stated.family is not known.family:
        raise Refused(
            f"{name} is a {known.label.lower()} bearing, not a {stated.label.lower()} bearing.", "kind"
        )


def meant(given: ModelIn, registered: Callable[[str], BearingModel | None]) -> BearingModel:
    """The model that the user means. A new one has no id yet."""
    if is_unknown_model(given.model) or (says_unknown(given.model) and not registered(given.model)):
        name, family = unknown_model(given.kind or kind_of_unknown_model(given.model))
        return registered(name) or BearingModel(name=name, key=fold(name), kind=family)
    read = catalogue.lookup(given.model)
    name = read.designation if read else given.model
    if model := registered(name):
        _check_kind(model.name, BearingKind(model.kind), given.kind)
        return model
    kind = read.kind if read else given.kind
    if kind is None:
        raise Refused(
            f"{name} is not a designation that Slewtrack can read. Say whether it is ball or roller.", "kind"
        )
    _check_kind(name, kind, given.kind)
    return BearingModel(name=name, key=fold(name), kind=kind)


def resolve(tx: Transaction, given: ModelIn) -> BearingModel:
    """The model that the user means, added to the register if it is new."""
    model = meant(given, lambda name: model_named(tx, name))
    if not model.id:
        return changes.create(tx, model, f"Model {model.name} added")
    if model.kind == BearingKind.UNKNOWN and given.kind not in (None, BearingKind.UNKNOWN):
        changes.edit(tx, model, {"kind": given.kind}, f"Model {model.name} edited")
        touch_its_bearings(tx, model)
    return model


def require_known(model: BearingModel) -> None:
    """Refuse to set anything on a model that only stands in, as it would reach rings that are not alike."""
    if is_unknown_model(model.name):
        raise Refused(
            "Rings of unknown model are not alike, so nothing is set for all of them. "
            "Fill in the ring's model first, or set a limit or interval on its machine or machine type."
        )


def add_model(ctx: Context, given: ModelIn) -> int:
    with writing(ctx, Role.MANAGER) as tx:
        return resolve(tx, given).id


def _check_added_data(model: BearingModel, name: str, kind: BearingKind) -> None:
    """Only a user's own model can take a new name and still be the bearing that the figures describe."""
    repointed = name != model.name and (catalogue.lookup(name) or catalogue.lookup(model.name))
    if model.maker_data and (repointed or kind not in (model.kind, maker_data_of(model).kind)):
        raise Refused(
            f"Figures were added to {model.name} that may not fit {name} as a {kind.label.lower()} bearing. "
            "Remove them on its page in the catalogue first.",
            "model" if repointed else "kind",
        )


def edit_model(ctx: Context, model_id: int, given: ModelIn, seen: int | None = None) -> None:
    with writing(ctx, Role.MANAGER) as tx:
        tx.actor.require_every_site("change a model")
        model = tx.get(BearingModel, model_id)
        require_known(model)
        if is_unknown_model(given.model):
            raise Refused("That name is kept for rings whose model nobody knows.", "model")
        read = catalogue.lookup(given.model)
        name, kind = (
            (read.designation, read.kind) if read else (given.model, given.kind or BearingKind(model.kind))
        )
        _check_kind(name, kind, given.kind)
        if (other := model_named(tx, name)) and other != model:
            raise Refused(
                f"There is already a model called {name}. Choose another name.",
                "model",
                see=Named("model", other.id),
            )
        _check_added_data(model, name, kind)
        changes.edit(
            tx, model, {"name": name, "key": fold(name), "kind": kind}, f"Model {model.name} edited", seen
        )
        touch_its_bearings(tx, model)


def set_supply(ctx: Context, model_id: int, given: Supply, seen: int | None = None) -> None:
    with writing(ctx, Role.MANAGER) as tx:
        tx.actor.require_every_site("change a model")
        model = tx.get(BearingModel, model_id)
        require_known(model)
        if given.lead_months != model.lead_months:
            touch_its_bearings(tx, model)
        changes.edit(tx, model, given.model_dump(), f"Model {model.name}: lead time and price", seen)


def touch_its_bearings(tx: Transaction, model: BearingModel) -> None:
    tx.touched_bearings.update(tx.session.exec(select(Bearing.id).where(Bearing.model_id == model.id)))

"""The catalogue together with the fleet's own models: the list, and one model's page."""

from dataclasses import dataclass

import catalogue
from schemas.bearings import BearingKind, Gear
from schemas.errors import NotFound, Refused
from schemas.values import Number, Value, fold
from tracker.core.context import Context
from tracker.core.data_sheets import (
    DataSheet,
    catalogue_entry,
    maker_data_of,
    model_named,
    rateable,
    sheet_of,
)
from tracker.queries.changes import changes_to
from tracker.queries.fleet.lists import BearingFilter, BearingLine, search_bearings
from tracker.queries.paging import Page, page_of, window
from tracker.queries.register import list_models
from tracker.store.tables import BearingModel, Change


class ModelFilter(Value):
    text: str = ""
    kind: BearingKind | None = None
    gear: Gear | None = None
    from_mm: Number | None = None
    to_mm: Number | None = None

    def admits(self, model: catalogue.Model) -> bool:
        family = BearingKind.ROLLER if model.kind.has_rollers else BearingKind.BALL
        if self.kind not in (None, model.kind, family) or self.gear not in (None, model.gear):
            return False
        if self.from_mm is None and self.to_mm is None:
            return True
        size_mm = model.raceway_mm
        return size_mm is not None and (self.from_mm or 0) <= size_mm <= (self.to_mm or size_mm)


@dataclass(frozen=True)
class ModelList:
    page: Page[catalogue.Model]
    count: int
    own: set[str]
    """The names of the models that are no designation."""
    added_to: set[str]


@dataclass(frozen=True)
class ModelView:
    sheet: DataSheet
    is_own: bool
    makers: list[str]
    """Those whose tables list it."""
    revision: int
    bearings: list[BearingLine]
    changes: list[Change]


def search_models(ctx: Context, wanted: ModelFilter, page: int | None = 1) -> ModelList:
    """Search the models, unlisted ones first. A word that is a maker's name picks that maker's rows."""
    if wanted.from_mm and wanted.to_mm is not None and wanted.to_mm < wanted.from_mm:
        raise Refused("The largest raceway must not be less than the smallest.", "to_mm")
    with ctx.read() as tx:
        registered = list_models(ctx.reading(tx))
    words = fold(wanted.text).split()
    makers = {fold(row.maker or "") for row in catalogue.models()}.intersection(words)
    text = " ".join(word for word in words if word not in makers)
    unlisted = {
        row.name: sheet_of(known, maker_data_of(row))
        for row in registered
        if _bare(wanted.text) in _bare(row.name) and not (known := catalogue_entry(row)).listed
    }
    read = catalogue.lookup(text)
    found = [
        *([read] if read and not read.listed and read.designation not in unlisted else []),
        *unlisted.values(),
        *(row for row in catalogue.search(text, None) if not makers or fold(row.maker or "") in makers),
    ]
    found = list(filter(wanted.admits, found))
    offset, limit = window(page)
    return ModelList(
        page_of(found[offset:][:limit], page),
        len(found),
        own={name for name in unlisted if not catalogue.lookup(name)},
        added_to={row.name for row in registered if row.maker_data},
    )


def _bare(name: str) -> str:
    return "".join(filter(str.isalnum, fold(name)))


def view_model(ctx: Context, name: str, maker: str = "") -> ModelView:
    with ctx.read() as tx:
        try:
            sheet = sheet_of(*rateable(tx, name, maker))
        except Refused as error:
            raise NotFound(str(error)) from None
        row = model_named(tx, sheet.designation)
        history = changes_to(tx, [row])
    name = sheet.designation
    lines = search_bearings(ctx, BearingFilter(name), None).items if row else []
    read = catalogue.lookup(name)
    # The closest match is the size itself, without the options that the name may carry.
    rows = catalogue.search(name) if read and read.listed else []
    return ModelView(
        sheet,
        is_own=read is None,
        makers=[it.maker for it in rows if it.maker and it.designation == rows[0].designation],
        revision=row.revision if row else BearingModel.model_fields["revision"].default,
        bearings=[line for line in lines if line.summary.model == name],
        changes=history,
    )

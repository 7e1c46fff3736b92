"""A model's data sheet: the catalogue's figures, with what users have added in their place."""

from dataclasses import dataclass

from sqlmodel import select

import catalogue
from catalogue.rating import InstallationLimits, MakerData, bolts_of, installation_limits, with_data
from catalogue.rating.inputs import NO_DATA
from catalogue.rating.maker_data import dimensions_of
from reports.fit_words import TAPPED_RINGS
from schemas.bearings import BearingKind, BoltClass
from schemas.errors import Refused
from schemas.quantities import unit_of
from schemas.units import Units, figure
from schemas.values import fold
from tracker.core.transaction import Transaction
from tracker.store.tables import BearingModel

_ENGAGED = {BoltClass.C8_8: 0.70, BoltClass.C10_9: 0.75, BoltClass.C12_9: 0.80}


@dataclass(frozen=True)
class DataSheet(catalogue.Model):
    added: MakerData = NO_DATA

    @property
    def bolts(self) -> tuple[catalogue.RingBolts, ...]:
        """Each ring's bolts, with the threads that users entered."""
        return bolts_of(self, self.added)

    @property
    def dimensions(self) -> catalogue.Dimensions:
        return dimensions_of(self, self.added)

    @property
    def installation(self) -> InstallationLimits:
        return installation_limits(self)

    @property
    def engagement(self) -> dict[BoltClass, tuple[float, float | None]]:
        """How much of a tapped hole's thread a bolt must engage: the share, and the length if known."""
        # The catalogue's depth belongs to the catalogue's thread.
        depth_mm = None if self.added.outer_bolts or self.added.inner_bolts else self.thread_depth_mm
        return {each: (share, depth_mm and share * depth_mm) for each, share in _ENGAGED.items()}

    def added_in_words(self, units: Units) -> dict[str, str]:
        return in_words(self.added, units)


def sheet_of(model: catalogue.Model, data: MakerData) -> DataSheet:
    return DataSheet(**vars(with_data(model, data)), added=data)


def in_words(data: MakerData, units: Units) -> dict[str, str]:
    """The figures that were given, under their titles."""

    def text(name: str, value: float) -> str:
        unit = unit_of(name, units)
        if unit:
            return unit.text(value)
        return figure(value, 3) + {"contact_angle_deg": "°", "hardness_hv": " HV"}.get(name, "")

    words = {}
    for name, value in data:
        if not value:
            continue
        if name == "curve":
            said = "; ".join(f"{text('knm', moment)} with {text('kn', axial)}" for moment, axial in value)
        elif name.endswith("_bolts"):
            said = f"{value.count} × {value.thread} on {text('mm', value.circle_mm)}"
        elif name == "threaded_ring":
            said = TAPPED_RINGS[value]
        elif isinstance(value, str):
            said = value.label if isinstance(value, BearingKind) else value
        else:
            said = text(name, value)
        words[MakerData.model_fields[name].title or name] = said
    return words


def model_named(tx: Transaction, name: str) -> BearingModel | None:
    return tx.session.exec(select(BearingModel).where(BearingModel.key == fold(name))).first()


def catalogue_entry(model: BearingModel, maker: str = "") -> catalogue.Model:
    return catalogue.lookup(model.name, maker or None) or catalogue.Model(model.name, BearingKind(model.kind))


def maker_data_of(model: BearingModel | None) -> MakerData:
    return MakerData.model_validate_json(model.maker_data) if model and model.maker_data else NO_DATA


def added_figures(tx: Transaction) -> list[tuple[catalogue.Model, MakerData]]:
    """List every model that users have added figures to, with those figures."""
    rows = tx.session.exec(select(BearingModel).where(BearingModel.maker_data != ""))
    return [(catalogue_entry(row), maker_data_of(row)) for row in rows]


def rateable(tx: Transaction, name: str, maker: str = "") -> tuple[catalogue.Model, MakerData]:
    """Any model that the catalogue or the register knows, and what users have added to it."""
    read = catalogue.lookup(name, maker or None)
    own = model_named(tx, read.designation if read else name)
    if own:
        return catalogue_entry(own, maker), maker_data_of(own)
    if read is None:
        raise Refused(f"“{name[:60]}” is neither a designation nor one of your own models.", "model")
    return read, NO_DATA

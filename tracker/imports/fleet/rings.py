"""The ring that a row means when it leaves out the serial or the model, or is the first to give them."""

from functools import cached_property

from sqlmodel import col, select

from schemas.bearings import BearingKind
from schemas.errors import Refused
from schemas.rows import BearingRow, FleetRow, Place
from schemas.unknown_rings import UNKNOWN_MODEL, is_unknown_model, is_unknown_serial, unknown_serial
from schemas.values import fold
from tracker.imports import row_subjects
from tracker.imports.plan import ImportPlan
from tracker.services.register.unknown_rings import free_serial
from tracker.store.tables import Bearing, BearingModel, Installation, Machine


def _is_about_a_ring(row: FleetRow) -> bool:
    return any(getattr(row, name) for name in BearingRow.model_fields.keys() - {"machine", "site", "serial"})


class Rings:
    def __init__(self, plan: ImportPlan) -> None:
        self.plan, self.register = plan, plan.register

    @cached_property
    def _taken(self) -> set[str]:
        unknown = col(Bearing.key).startswith(fold(unknown_serial("")))
        return set(self.register.tx.session.exec(select(Bearing.key).where(unknown)))

    def _in_its_place(self, row: FleetRow, machine: Machine) -> list[Installation]:
        every = self.register.installations(machine)
        here = [it for it in every if not row.position or fold(it.position) == fold(row.position)]
        return here or [it for it in every if not it.position]

    def _fitted(self, row: FleetRow, machine: Machine) -> list[Bearing]:
        """List the rings that the row may be about: those in its place, now or until the day it names."""
        here = self._in_its_place(row, machine)
        ended = [it for it in here if row.removed and it.removed_on == row.removed]
        now = [it for it in here if not it.removed_on]
        return [self.register.get(Bearing, it.bearing_id) for it in ended or now]

    def _brings_a_ring(self, row: FleetRow, machine: Machine) -> bool:
        if self._in_its_place(row, machine):
            # Its ring was taken out, and a list of machines is no proof that another went in.
            return bool(row.installed)
        return self.register.is_new(machine) or row.has_records or _is_about_a_ring(row)

    def unknown_one(self, row: FleetRow, machine: Machine) -> Bearing | None:
        """Find the machine's ring of unknown serial, if this row is the first to give its serial."""
        fitted = self._fitted(row, machine)
        if row.removed or is_unknown_serial(row.serial) or len(fitted) != 1:
            return None
        return fitted[0] if is_unknown_serial(fitted[0].serial) else None

    def completed(self, row: FleetRow, machine: Machine) -> FleetRow | None:
        """Give the row its ring's serial and model. None where it is about no one ring."""
        register, serial = self.register, row.serial
        if serial and not is_unknown_serial(serial):
            if row.model and not is_unknown_model(row.model):
                return row
            known = [*row_subjects.with_serial(register, serial), self.unknown_one(row, machine)]
            ring = next(
                (it for it in known if it and fold(row.maker) in ("", it.maker_key or fold(row.maker))), None
            )
        elif len(fitted := self._fitted(row, machine)) > 1:
            if _is_about_a_ring(row):
                raise Refused(
                    f"{machine.name} has several rings. Give the serial or the position.", "machine"
                )
            return None
        elif ring := next(iter(fitted), None):
            serial = ring.serial
        elif not self._brings_a_ring(row, machine):
            return None
        else:
            serial = free_serial(machine.name, row.position, lambda name: fold(name) in self._taken)
            self._taken.add(fold(serial))
        model, kind = row.model, row.kind
        if not model or is_unknown_model(model):
            held = register.get(BearingModel, ring.model_id).name if ring else UNKNOWN_MODEL
            model = model if model and held == UNKNOWN_MODEL else held
            kind = None if kind is BearingKind.UNKNOWN else kind
        maker = row.maker or (ring.maker if ring and serial != row.serial else "")
        return row.model_copy(update={"serial": serial, "model": model, "kind": kind, "maker": maker})

    def settle_kind(self, place: Place, model: BearingModel, kind: BearingKind | None) -> bool:
        """Fill in ball or roller for a model of the user's own, if all its rings are at hand."""
        register = self.register
        if model.kind != BearingKind.UNKNOWN or kind in (None, BearingKind.UNKNOWN):
            return False
        ids = set(register.tx.session.exec(select(Bearing.id).where(Bearing.model_id == model.id)))
        if not ids <= register.rows[Bearing].keys():
            self.plan.warn(place, f"Other rings are {model.name} too. Say ball or roller on its own page.")
            return False
        for id_ in ids:
            self.plan.machines |= {it.machine_id for it in register.installations(register.get(Bearing, id_))}
        return register.edit(model, {"kind": kind}, f"Model {model.name} edited")

"""Rows of a bearings file or a fleet sheet: each is an installation, with whatever else it needs."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from functools import cached_property
from typing import Any

from sqlmodel import col, select

from reports.fitting_words import fitted_in_words, resembles_in_words
from schemas.errors import Refused
from schemas.register import InstallationIn, ModelIn, SiteIn
from schemas.rows import BearingRow, FleetRow, Place
from schemas.unknown_rings import is_unknown_model, is_unknown_serial
from schemas.values import fold
from tracker.core.lookups import site_named
from tracker.imports import row_subjects
from tracker.imports.fleet import machines
from tracker.imports.fleet.rings import Rings
from tracker.imports.limits import ImportedLimits
from tracker.imports.plan import ImportPlan, Progress
from tracker.rules.fitting import plain_serial
from tracker.services.gate import fitting
from tracker.services.register import bearings, installations, models
from tracker.services.register.machines import require_open
from tracker.store import records
from tracker.store.db.database import in_chunks
from tracker.store.tables import Bearing, BearingModel, ImportedRow, Installation, Machine, Record, Site

UNNAMED_SITE = "Main site"


class _Registrar:
    def __init__(self, plan: ImportPlan) -> None:
        self.plan, self.register, self.tx = plan, plan.register, plan.register.tx
        self.only_site = next(iter(self.tx.sites.values())) if len(self.tx.sites) == 1 else None
        self.limits = ImportedLimits(plan)
        self.rings = Rings(plan)
        self.models: dict[object, BearingModel] = {}
        self.refitted: dict[int, Place] = {}
        """The registered bearings that the file puts into a machine."""
        self.recorded: set[int | None] = set()
        self.logged: dict[int | None, list[tuple[date, str]]] = defaultdict(list)
        columns = select(
            col(Record.bearing_id), col(Record.installation_id), col(Record.machine_id), col(Record.day)
        ).add_columns(col(Record.id))
        live = (
            col(Record.current),
            ~col(Record.withdrawn),
            records.VISIBLE,
            col(Record.kind).not_in(["former_limit", "kept_alarm"]),
        )
        for chunk in in_chunks(self.register.rows[Bearing]):
            query = columns.where(col(Record.bearing_id).in_(chunk), *live)
            for bearing_id, installation_id, machine_id, day, record_id in self.tx.session.execute(query):
                self.recorded.add(bearing_id)
                self.logged[machine_id and installation_id].append((day, record_id))

    def site(self, place: Place, name: str) -> Site:
        tx = self.tx
        if site := (site_named(tx, name) if name else self.only_site or site_named(tx, UNNAMED_SITE)):
            return site
        if tx.actor.site_ids is not None:
            raise Refused(
                f"Name one of your sites: {', '.join(it.name for it in tx.sites.values())}.", "site"
            )
        given = SiteIn(name=name or UNNAMED_SITE, time_zone=self.plan.time_zone)
        site = self.register.create(
            Site(**given.model_dump(), key=fold(given.name)), f"Site {given.name} added"
        )
        tx.all_sites[site.id] = site
        advice = "Settings can change that."
        self.plan.warn(place, f"The new site {site.name} is in the time zone {site.time_zone}. {advice}")
        return site

    def machine(self, place: Place, row: FleetRow) -> Machine:
        if machine := machines.machine_of(self.register, row):
            return machine
        machines.warn_of_namesakes(self.plan, place, row)
        require_open(site := self.site(place, row.site), "site")
        machine = Machine(name=row.machine, key=fold(row.machine), site_id=site.id)
        return self.register.create(machine, f"Machine {row.machine} added")

    def model(self, row: BearingRow) -> BearingModel:
        if (row.model, row.kind) not in self.models:
            given = ModelIn(model=row.model, kind=row.kind)
            model = models.meant(
                given, lambda name: next(iter(self.register.named(BearingModel, name)), None)
            )
            self.models[row.model, row.kind] = (
                model if model.id else self.register.create(model, f"Model {model.name} added")
            )
        return self.models[row.model, row.kind]

    def free_maker(self, row: BearingRow, key: str) -> dict[str, Any]:
        same = self.register.named(Bearing, row.serial)
        if any((each.key, each.maker_key) == (key, fold(row.maker)) for each in same):
            raise bearings.taken(row.serial, row.maker)
        return {"maker": row.maker, "maker_key": fold(row.maker)}

    @cached_property
    def registered(self) -> dict[str, list[int]]:
        return fitting.by_plain_serial(self.tx)

    def resembles(self, place: Place, serial: str) -> str:
        found = fitting.lookalike_among(self.tx, self.registered.get(plain_serial(serial), ()))
        if found:
            self.plan.warn(place, resembles_in_words(found.serial))
        return found.serial if found else ""

    def warn_of_unfit_rings(self) -> None:
        for id_, unfit in fitting.unfit_among(self.tx, self.refitted).items():
            if self.register.installations(bearing := self.register.get(Bearing, id_))[-1].removed_on is None:
                self.plan.warn(self.refitted[id_], fitted_in_words(bearing.serial, unfit[0]))

    def bearing(self, place: Place, row: BearingRow, machine: Machine) -> Bearing:
        register, key, model = self.register, fold(row.serial), self.model(row)
        fitted = {each.bearing_id for each in register.installations(machine)}
        # Having been in this machine shows it to be the same bearing, if its zeros or a maker are missing.
        found = [
            it for it in row_subjects.with_serial(register, row.serial) if it.key == key or it.id in fitted
        ]
        same = [each for each in found if each.maker_key == fold(row.maker)]
        here = [each for each in found if not (each.maker and row.maker) and each.id in fitted]
        if not (candidates := same or here or ([] if row.maker else found)):
            new = Bearing(
                serial=row.serial,
                key=key,
                **self.free_maker(row, key),
                model_id=model.id,
                site_id=machine.site_id,
                resembles="" if is_unknown_serial(row.serial) else self.resembles(place, row.serial),
            )
            return register.create(new, f"Bearing {row.serial} added")
        if len(candidates) > 1:
            raise Refused(f"{row.serial} is ambiguous: several makers use it. Add a maker column.", "serial")
        (bearing,) = candidates
        row_subjects.note_lost_zeros(self.plan, place, row.serial, bearing.serial)
        if model.id != bearing.model_id:
            held = register.get(BearingModel, bearing.model_id).name
            # One that a withdrawn import left behind has nothing resting on its model.
            if not is_unknown_model(held) and (
                register.installations(bearing) or bearing.id in self.recorded
            ):
                advice = (
                    "If this is another bearing, give its maker; if the register is wrong, edit it there."
                )
                raise Refused(f"{row.serial} is registered as a {held}. {advice}", "model")
            self.edit(bearing, {"model_id": model.id})
        return bearing

    def name_ring(self, place: Place, row: FleetRow, machine: Machine) -> None:
        """Give the machine's unknown ring the row's serial, so that it keeps its history."""
        if not (ring := self.rings.unknown_one(row, machine)):
            return
        for other in row_subjects.with_serial(self.register, row.serial):
            if any(it.machine_id == machine.id for it in self.register.installations(other)):
                return
            if not (other.maker and row.maker) or other.maker_key == fold(row.maker):
                advice = "If this is another ring, give its maker."
                raise Refused(
                    f"{other.serial} is registered already, but not in {machine.name}. {advice}", "serial"
                )
        named = {
            "serial": row.serial,
            "key": fold(row.serial),
            "resembles": self.resembles(place, row.serial),
        }
        self.edit(ring, named | (self.free_maker(row, fold(row.serial)) if row.maker else {}))

    def edit(self, bearing: Bearing, values: Mapping[str, object]) -> bool:
        return self.register.edit(bearing, values, f"Bearing {bearing.serial} edited")

    def installation(
        self, place: Place, row: BearingRow, bearing: Bearing, machine: Machine
    ) -> tuple[Installation, bool]:
        """A row for a known installation fills its gaps, but overrules nothing."""
        register = self.register
        stated = row.model_dump(include={"position", "meter_at_install", "meter_at_removal", "environment"})
        stated |= {
            "installed_on": row.installed,
            "removed_on": row.removed,
            "removal_cause": row.removal_cause,
        }
        stated = {name: value for name, value in stated.items() if value not in (None, "")}
        given = InstallationIn(**stated)
        here = [each for each in register.installations(bearing) if each.machine_id == machine.id]
        undated = [
            it
            for it in here
            if not (it.installed_on and row.installed) and it.removed_on in (None, row.removed)
        ]
        known = next(iter([each for each in here if each.installed_on == row.installed] or undated), None)
        for name, value in stated.items() if known else ():
            if (held := getattr(known, name)) not in (None, "", value):
                raise Refused(
                    f"The register has {held} for {row.serial}, not {value}. Correct it there.", name
                )
        values = known.model_dump() | stated if known else given.model_dump()
        installation = Installation(**dict[str, Any](values, bearing_id=bearing.id, machine_id=machine.id))
        others = register.installations(bearing) + register.installations(machine)
        installations.check(
            self.tx, register.get, installation, others, self.logged[known.id] if known else ()
        )
        if known:
            what = f"Bearing {bearing.serial} in {machine.name}: completed from a file"
            installation, changed = known, register.edit(known, stated, what)
        else:
            register.create(installation, f"Bearing {bearing.serial} installed in {machine.name}")
            changed = True
            if not register.is_new(bearing):
                self.refitted[bearing.id] = place
        if changed:
            self.plan.places |= {
                (installation.id, name): place for name in stated if name.startswith("meter")
            }
        if register.installations(bearing)[-1] is installation and not (known and installation.removed_on):
            register.edit(bearing, {"site_id": machine.site_id}, f"Bearing {bearing.serial} moved")
        return installation, changed

    def prior_hours(
        self, place: Place, row: BearingRow, bearing: Bearing, installation: Installation
    ) -> bool:
        if row.prior_hours is None or row.prior_hours == bearing.prior_hours:
            return False
        if self.register.installations(bearing)[0] is installation:
            return self.edit(bearing, {"prior_hours": row.prior_hours})
        if row.prior_hours:
            why = f"the earlier installations of {row.serial} give its hours"
            self.plan.warn(place, f"prior_hours is not used: {why}.")
        return False

    def add(self, place: Place, given: FleetRow) -> bool:
        logged = len(self.register.change_log)
        machine = self.machine(place, given)
        machines.describe(self.plan, place, given, machine)
        if row := self.rings.completed(given, machine):
            self.name_ring(place, row, machine)
            self.fit(place, row, machine)
        if changed := len(self.register.change_log) > logged:
            self.plan.machines.add(machine.id)
        return changed

    def fit(self, place: Place, row: FleetRow, machine: Machine) -> None:
        bearing = self.bearing(place, row, machine)
        self.rings.settle_kind(place, self.model(row), row.kind)
        installation, _ = self.installation(place, row, bearing, machine)
        if row.maker and not bearing.maker:
            self.edit(bearing, self.free_maker(row, bearing.key))
        self.prior_hours(place, row, bearing, installation)
        self.limits.put(place, row, bearing)


def fingerprint_of(row: FleetRow) -> str:
    return records.digest(row.model_dump_json(exclude_defaults=True) + "+" * row.has_records)


def add_register(plan: ImportPlan, rows: Sequence[tuple[Place, FleetRow]], progress: Progress) -> None:
    if not rows:
        return
    registrar, session = _Registrar(plan), plan.register.tx.session
    # In order of time, so that a removal is known before the installation that follows it.
    rows = sorted(rows, key=lambda each: (each[1].installed or date.min, each[1].removed or date.max))
    # A ring is taken to be unknown only if no other row names it.
    rows.sort(key=lambda each: not (each[1].serial or each[1].removed))
    fingerprints = [fingerprint_of(row) for _, row in rows]
    seen: set[str] = set()
    for chunk in in_chunks(fingerprints):
        seen.update(
            session.exec(select(ImportedRow.fingerprint).where(col(ImportedRow.fingerprint).in_(chunk)))
        )
    for done, ((place, row), fingerprint) in enumerate(zip(rows, fingerprints, strict=True)):
        if done % 500 == 0:
            progress("Checking the register", done, len(rows))
        with plan.row(place, row):
            changed = fingerprint not in seen and registrar.add(place, row)
            if fingerprint not in seen:
                seen.add(fingerprint)
                plan.fingerprints.append(fingerprint)
            plan.tally.bearings += changed
            plan.tally.already_there += not changed
    registrar.warn_of_unfit_rings()

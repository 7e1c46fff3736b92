"""Rows of a bearings file: each is an installation, with whatever else it needs."""

from datetime import date

from schemas.errors import Refused
from schemas.limits import Level, LimitSetting
from schemas.register import BearingIn, InstallationIn, MachineIn, SiteIn
from schemas.rows import BearingRow, Place
from schemas.values import fold
from tracker.services import bearings, changes, installations, machines, models, settings, sites
from tracker.services.imports.batch import Batch
from tracker.store import records
from tracker.store import settings as stored_settings
from tracker.store.tables import Bearing, BearingModel, ImportedRow, Installation, Machine, Site

UNNAMED_SITE = "Main site"


def _site(batch: Batch, place: Place, name: str, only_site: Site | None) -> Site:
    tx = batch.tx
    if site := (sites.named(tx, name) if name else only_site or sites.named(tx, UNNAMED_SITE)):
        return site
    if tx.actor.site_ids is not None:
        raise Refused(
            f"Name one of your sites: {', '.join(site.name for site in tx.sites.values())}.", "site"
        )
    site = sites.create(tx, SiteIn(name=name or UNNAMED_SITE, time_zone=batch.time_zone))
    batch.warn(
        place, f"The new site {site.name} is in the time zone {site.time_zone}. Settings can change that."
    )
    return site


def _bearing(batch: Batch, row: BearingRow, machine: Machine) -> Bearing:
    tx = batch.tx
    given = BearingIn(serial=row.serial, maker=row.maker, model=row.model, kind=row.kind)
    found = bearings.with_serial(tx, row.serial)
    same = [each for each in found if each.maker_key == fold(row.maker)]
    # With the maker missing on one side, having been in this machine shows it to be the same bearing.
    unnamed = [each for each in found if not (each.maker and row.maker)]
    here = [
        b for b in unnamed if any(it.machine_id == machine.id for it in bearings.installations_of(tx, b.id))
    ]
    if not (candidates := same or here or ([] if row.maker else found)):
        return bearings.create(tx, given, machine.site_id)
    if len(candidates) > 1:
        raise Refused(f"{row.serial} is ambiguous: several makers use it. Add a maker column.", "serial")
    (bearing,) = candidates
    if models.resolve(tx, given).id != bearing.model_id:
        model = tx.session.get_one(BearingModel, bearing.model_id).name
        advice = "If this is another bearing, give its maker; if the register is wrong, edit it there."
        raise Refused(f"{row.serial} is registered as a {model}. {advice}", "model")
    return bearing


def _maker(batch: Batch, row: BearingRow, bearing: Bearing) -> bool:
    if bearing.maker or not row.maker:
        return False
    given = BearingIn(serial=row.serial, maker=row.maker, model=row.model)
    values = bearings.free_keys(batch.tx, given, bearing.id) | {"maker": row.maker}
    return changes.edit(batch.tx, bearing, values, f"Bearing {bearing.serial} edited")


def _installation(
    batch: Batch, row: BearingRow, bearing: Bearing, machine: Machine
) -> tuple[Installation, bool]:
    """A row for a known installation fills its gaps, but overrules nothing."""
    stated = row.model_dump(include={"position", "meter_at_install", "meter_at_removal", "environment"})
    stated |= {"installed_on": row.installed, "removed_on": row.removed}
    stated = {name: value for name, value in stated.items() if value not in (None, "")}
    given = InstallationIn(**stated)
    here = [each for each in bearings.installations_of(batch.tx, bearing.id) if each.machine_id == machine.id]
    undated = [
        each
        for each in here
        if not (each.installed_on and row.installed) and each.removed_on in (None, row.removed)
    ]
    known = next(iter([each for each in here if each.installed_on == row.installed] or undated), None)
    if known is None:
        return installations.create(batch.tx, bearing, machine, given), True
    for name, value in stated.items():
        if getattr(known, name) not in (None, "", value):
            held = getattr(known, name)
            raise Refused(f"The register has {held} for {row.serial}, not {value}. Correct it there.", name)
    return known, installations.update(batch.tx, known, stated, "completed from a file")


def _prior_hours(
    batch: Batch, place: Place, row: BearingRow, bearing: Bearing, fitting: Installation
) -> bool:
    if row.prior_hours is None or row.prior_hours == bearing.prior_hours:
        return False
    if bearings.installations_of(batch.tx, bearing.id)[0] is not fitting:
        if row.prior_hours:
            batch.warn(
                place, f"prior_hours is not used: the earlier installations of {row.serial} give its hours."
            )
        return False
    return changes.edit(
        batch.tx, bearing, {"prior_hours": row.prior_hours}, f"Bearing {bearing.serial} edited"
    )


def _limit(batch: Batch, place: Place, row: BearingRow, bearing: Bearing) -> bool:
    if not (row.wear_limit_mm or row.clearance_limit_mm):
        return False
    limit = LimitSetting(
        increase=row.wear_limit_mm, absolute=row.clearance_limit_mm, source=f"imported from {place.file}"
    )
    loaded = stored_settings.load(batch.tx.session, {Level.BEARING: [bearing.id]})
    if (before := next((each.limits.get(None) for each in loaded.values()), None)) is not None:
        if str(before) == str(limit):
            return False
        batch.warn(place, f"The limit of {row.serial} changes from {before} to {limit}.")
    return settings.put(batch.tx, Level.BEARING, bearing.id, "limit", "", limit)


def add_register(batch: Batch, rows: list[tuple[Place, BearingRow]]) -> None:
    tx = batch.tx
    only_site = next(iter(tx.sites.values())) if len(tx.sites) == 1 else None
    # In order of time, so that a removal is known before the installation that follows it.
    for place, row in sorted(
        rows, key=lambda each: (each[1].installed or date.min, each[1].removed or date.max)
    ):
        with batch.row(place):
            machine = batch.machine(row.machine, row.site)
            fingerprint = records.digest(row.model_dump_json(exclude_defaults=True))
            if tx.session.get(ImportedRow, fingerprint):
                batch.tally.already_there += 1
                continue
            if machine is None:
                site = _site(batch, place, row.site, only_site)
                machine = machines.create(tx, MachineIn(name=row.machine, site_id=site.id))
            bearing = _bearing(batch, row, machine)
            fitting, changed = _installation(batch, row, bearing, machine)
            changed |= _maker(batch, row, bearing)
            changed |= _prior_hours(batch, place, row, bearing, fitting) | _limit(batch, place, row, bearing)
            tx.session.add(ImportedRow(fingerprint=fingerprint, batch_id=batch.id))
            batch.places[f"installation/{fitting.id}"] = place
            batch.tally.bearings += changed
            batch.tally.already_there += not changed

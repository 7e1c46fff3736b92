"""Building the register from a workbook's rows, through the services that the pages use."""

from collections import defaultdict
from datetime import date
from functools import cached_property
from typing import Annotated

from pydantic import Field
from sqlmodel import select

from catalogue.rating import MakerData
from reports.tables import cell_text
from schemas.accounts import Email
from schemas.errors import Refused
from schemas.limits import Level, LimitSetting, Method
from schemas.register import BearingIn, InstallationIn, MachineIn, ModelIn, Named, SiteIn, Supply
from schemas.tasks import Interval, NamedTask
from schemas.values import Day, Label, Value, fold
from tracker.core.lookups import installations_of, site_named, types_like
from tracker.core.transaction import Transaction
from tracker.imports.workbook import sheets
from tracker.imports.workbook.sheets import Cells
from tracker.imports.workbook.twins import Twins
from tracker.imports.workbook.writer import limit_columns
from tracker.services.gate import changes
from tracker.services.register import (
    bearings,
    installations,
    machine_types,
    machines,
    model_data,
    models,
    settings,
    sites,
)
from tracker.store import settings as stored_settings
from tracker.store.db import bulk
from tracker.store.tables import Bearing, BearingModel, Installation, Machine, Site
from tracker.store.tables.base import table_of

Counter = Annotated[int, Field(ge=1, le=10**9)]

_NAMED_BY = {
    "sites": ("site", ""),
    "machine types": ("type", ""),
    "models": ("model", ""),
    "machines": ("machine", "site"),
    "serials": ("serial", "maker"),
}
"""The column that names a sheet's rows, and the one within which those names are unique."""


class _Doubt(Value):
    resembles: Label = ""


class _Assigned(Value):
    assignee: Email


class _Numbered(Value):
    installation: Counter | None = None


class _Closed(Value):
    closed_on: Day | None = None


class _Target(Value):
    level: Level
    applies_to: str
    method: Method | None = None


def picked(cells: Cells, *columns: str, **renamed: str) -> dict[str, str]:
    names = {column: column for column in columns} | renamed
    return {name: cells[column] for name, column in names.items() if column in cells}


class WorkbookRegister:
    """The register as a workbook builds it. Rows refer by name, so an edited name counts or is refused."""

    def __init__(self, tx: Transaction, file: str) -> None:
        self.tx, self.file = tx, file
        self.fitted: list[Installation] = []
        """The installations that it has added."""
        self._closed_on: dict[int, date | None] = {}
        self._twins: dict[str, Twins] = defaultdict(Twins)
        self.machines: dict[str, list[Machine]] = defaultdict(list)
        self.bearings: dict[str, list[Bearing]] = defaultdict(list)
        for machine in tx.session.exec(select(Machine)):
            self.machines[machine.key].append(machine)
        for bearing in tx.session.exec(select(Bearing)):
            self.bearings[bearing.key].append(bearing)

    @cached_property
    def installations(self) -> dict[int, Installation]:
        """All installations by id. It is cached, so read it only after they are all added."""
        return {row.id: row for row in self.tx.session.exec(select(Installation))}

    def site(self, cells: Cells) -> Site:
        if site := site_named(self.tx, self._twins["sites"].meant(cells.get("site", ""))):
            return site
        raise Refused("must be a site on the sheet “sites”", "site")

    def _machines(self, name: str, cells: Cells) -> list[Machine]:
        site_id = self.site(cells).id if "site" in cells else None
        name = self._twins["machines"].meant(name, cells.get("site", ""))
        return [it for it in self.machines[fold(name)] if site_id in (None, it.site_id)]

    def _bearings(self, serial: str, cells: Cells) -> list[Bearing]:
        serial = self._twins["serials"].meant(serial, cells.get("maker", ""))
        found, maker = self.bearings[fold(serial)], fold(cells.get("maker", ""))
        return [it for it in found if it.maker_key == maker] or ([] if maker else found)

    def machine(self, cells: Cells, column: str = "machine") -> Machine:
        if len(found := self._machines(cells.get(column, ""), cells)) != 1:
            raise Refused("must name one machine, with its site, on the sheet “machines”", column)
        return found[0]

    def bearing(self, cells: Cells, column: str = "serial") -> Bearing:
        if len(found := self._bearings(cells.get(column, ""), cells)) != 1:
            raise Refused("must name one bearing, with its maker, on the sheet “serials”", column)
        return found[0]

    def model(self, cells: Cells, column: str = "model") -> BearingModel:
        cells = self._as_registered(cells, "models", column)
        return models.resolve(self.tx, ModelIn.model_validate(picked(cells, "kind", model=column)))

    def _as_registered(self, cells: Cells, sheet: str, column: str) -> Cells:
        return {**cells, column: self._twins[sheet].meant(cells[column])} if column in cells else cells

    def close_sites(self) -> None:
        """Mark the sites that are retired. This comes last, as no machine can be added to one."""
        for id_, day in self._closed_on.items():
            if day:
                site = self.tx.all_sites[id_]
                changes.edit(self.tx, site, {"closed_on": day}, f"Site {site.name} retired")

    def add(self, sheet: str, cells: Cells) -> None:
        tx = self.tx
        column, within = _NAMED_BY.get(sheet, ("", ""))
        if column in cells:
            cells = {**cells, column: self._twins[sheet].add(cells[column], cells.get(within, ""))}
        match sheet:
            case "sites":
                given = SiteIn.model_validate(picked(cells, "time_zone", name="site"))
                if site := site_named(tx, given.name):
                    changes.edit(tx, site, {"time_zone": given.time_zone}, f"Site {site.name} edited")
                else:
                    site = sites.create(tx, given)
                self._assign(site, cells)
                self._closed_on[site.id] = _Closed.model_validate(picked(cells, "closed_on")).closed_on
            case "machine types":
                # Types that were alike when it was written may have different limits, so each stays.
                name = Named(name=cells["type"]).name
                if not any(it.key == fold(name) for it in types_like(tx, name)):
                    machine_types.create(tx, name)
            case "machines":
                self._add_machine(cells)
            case "models":
                model, supply = self.model(cells), sheets.gather(Supply, cells)
                changes.edit(tx, model, supply.model_dump(), f"Model {model.name}: lead time and price")
            case "maker's data":
                model = self.model(picked(cells, "model"))
                model_data.put(tx, model, sheets.gather(MakerData, cells), confirmed=True)
            case "serials":
                self._add_bearing(cells, self.site(cells).id).resembles = _Doubt.model_validate(
                    picked(cells, "resembles")
                ).resembles
            case "bearings" | sheets.WITHDRAWN:
                self.add_installation(cells, withdrawn=sheet == sheets.WITHDRAWN)
            case _:
                self._add_setting(sheets.SETTING_SHEETS[sheet], cells)

    def _add_machine(self, cells: Cells) -> None:
        cells = self._as_registered(cells, "machine types", "type")
        given = picked(cells, *sheets.MACHINE_COLUMNS, name="machine") | {"site_id": self.site(cells).id}
        machine = machines.create(self.tx, MachineIn.model_validate(given))
        self.machines[machine.key].append(machine)
        self._assign(machine, cells)

    def _assign(self, row: Machine | Site, cells: Cells) -> None:
        """A workbook holds no accounts, so the assignment waits for one with this address."""
        if given := picked(cells, "assignee"):
            values = _Assigned.model_validate(given).model_dump()
            changes.edit(self.tx, row, values, f"{type(row).__name__} {row.name} assigned")

    def _add_bearing(self, cells: Cells, site_id: int) -> Bearing:
        bearing = bearings.create(self.tx, sheets.gather(BearingIn, cells), site_id)
        self.bearings[bearing.key].append(bearing)
        return bearing

    def _add_setting(self, topic: str, cells: Cells) -> None:
        target = _Target.model_validate(picked(cells, "level", "applies_to", "method"))
        value, name = sheets.gather(stored_settings.TOPICS[topic], cells), str(target.method or "")
        if isinstance(value, Interval):
            name = NamedTask(task=cells.get("task", "")).task
            settings.check_interval(name, value)
        elif isinstance(value, LimitSetting):
            settings.check_limit(target.method, value)
        if target.level is Level.MACHINE_TYPE:
            type_name = self._twins["machine types"].meant(target.applies_to)
            id_ = machine_types.type_id_of(self.tx, Named(name=type_name).name) or 0
        else:
            find = {Level.BEARING: self.bearing, Level.MACHINE: self.machine, Level.MODEL: self.model}
            id_ = find[target.level](cells, "applies_to").id
        settings.put(self.tx, target.level, id_, topic, name, value)

    def _bring_in(self, cells: Cells) -> None:
        """Add the machine and the bearing that a hand-added row names, if they are new."""
        if not self._machines(cells.get("machine", ""), cells):
            # On this sheet, the plain maker and serial are the ring's.
            own = {name: f"machine_{name}" for name in sheets.MACHINE_COLUMNS}
            self._add_machine(picked(cells, "machine", "site", "type", "note") | picked(cells, **own))
        if not self._bearings(cells.get("serial", ""), cells):
            bearing = self._add_bearing(cells, self.machine(cells).site_id)
            if sizes := picked(cells, increase="wear_limit_mm", absolute="clearance_limit_mm"):
                limit = LimitSetting.model_validate(sizes | {"source": f"imported from {self.file}"})
                settings.put(self.tx, Level.BEARING, bearing.id, "limit", "", limit)

    def _check_copies(self, cells: Cells, bearing: Bearing) -> None:
        """Some columns only repeat another sheet. An edit that would have no effect is refused."""
        if picked(cells, "model") and self.model(cells).id != bearing.model_id:
            raise Refused("differs from the sheet “serials”: change both", "model")
        if cells.get("prior_hours") not in (None, cell_text(float(bearing.prior_hours))):
            raise Refused("differs from the sheet “serials”: change both", "prior_hours")
        found = stored_settings.load(self.tx.session, {Level.BEARING: [bearing.id]}).values()
        in_force = limit_columns(next((each.limits.get(None) for each in found), None))
        for column in "wear_limit_mm", "clearance_limit_mm":
            may_differ = column not in cells and "installation" not in cells
            if not may_differ and cells.get(column, "") != cell_text(in_force.get(column)):
                raise Refused("differs from the sheet “wear limits”: change both", column)

    def add_installation(self, cells: Cells, *, withdrawn: bool = False) -> bool:
        """Add a row's installation.

        Returns whether it is new. It keeps its number, which decisions on an end of life rest on.
        """
        tx, number = self.tx, _Numbered.model_validate(picked(cells, "installation")).installation
        if number is None:
            self._bring_in(cells)
        elif tx.session.get(Installation, number):
            raise Refused("is on another row too. Leave it empty in a row that you add.", "installation")
        bearing, machine = self.bearing(cells), self.machine(cells)
        renamed = {name: column for column, name in sheets.INSTALLATION_COLUMNS.items()}
        given = InstallationIn.model_validate(picked(cells, **renamed))
        if not withdrawn:
            self._check_copies(cells, bearing)
        values = given.model_dump()
        values.update(bearing_id=bearing.id, machine_id=machine.id)
        if number is None:
            if any(it.model_dump(include=set(values)) == values for it in installations_of(tx, bearing.id)):
                return False
            self.fitted.append(installations.create(tx, bearing, machine, given))
            return True
        row = Installation(**values, id=number, withdrawn=withdrawn)
        changes.create(tx, row, f"Bearing {bearing.serial} installed in {machine.name}")
        bulk.skip_used_ids(tx.session.connection(), table_of(Installation))
        if not withdrawn:
            self.fitted.append(row)
            installations.check_stored(tx, row)
            if row.removed_on is None and bearing.site_id != machine.site_id:
                raise Refused(f"The sheet “serials” has {bearing.serial} at another site.", "site")
        return True

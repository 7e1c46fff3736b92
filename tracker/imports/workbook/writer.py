"""The register and its records as the rows of a workbook."""

from collections.abc import Iterator
from datetime import UTC
from functools import lru_cache
from typing import Any

from sqlalchemy import Row, Select
from sqlmodel import SQLModel, col, select

from reports.tables import Table, cell_text
from schemas.bearings import BearingKind
from schemas.limits import Level, LimitSetting
from schemas.positions import position_angle
from schemas.records import Clearance
from tracker.core.data_sheets import maker_data_of
from tracker.core.transaction import Transaction
from tracker.imports.workbook import sheets, without_photos
from tracker.store import records
from tracker.store.settings import read_setting
from tracker.store.tables import Bearing, BearingModel, Installation, Machine, MachineType, Record, Setting
from tracker.store.tables.base import table_of

Values = dict[str, object]
_LIVE = col(Record.current), ~col(Record.withdrawn), records.VISIBLE


def limit_columns(limit: object) -> Values:
    """A bearings file's two columns for a limit, which name no method."""
    if not isinstance(limit, LimitSetting):
        return {}
    sizes = {"wear_limit_mm": limit.increase, "clearance_limit_mm": limit.absolute}
    return {column: size * limit.unit.mm for column, size in sizes.items() if size}


def _exact(cell: object) -> object:
    """A spreadsheet keeps 15 digits. A number that needs more goes as text."""
    return cell_text(cell) if type(cell) is float and float(f"{cell:.15g}") != cell else cell


class Contents:
    """The workbook's tables, streamed. Only the register's names are held in memory."""

    def __init__(self, tx: Transaction) -> None:
        self.tx = tx
        self.types = {it.id: it.name for it in self._all(MachineType)}
        self.models = {
            it.id: it for it in tx.session.exec(select(BearingModel).order_by(col(BearingModel.id)))
        }
        self.machines = {it.id: (it.name, tx.all_sites[it.site_id].name) for it in self._all(Machine)}
        self.bearings = {
            it.id: (it.serial, it.maker, it.model_id, it.prior_hours) for it in self._all(Bearing)
        }
        self.swaps = without_photos.changed_digests(tx.session)

    def tables(self) -> Iterator[Table]:
        for name, header in sheets.HEADERS.items():
            if name == "clearance":
                after = header.index("clearance_mm") + 1
                header = [*header[:after], *self._position_columns(), *header[after:]]
            if name in sheets.PLAIN_SHEETS or next(self.rows(name), None):
                yield Table(name, header, self._in_columns(name, header))

    def rows(self, sheet: str) -> Iterator[Values]:
        if sheet in sheets.RECORD_SHEETS:
            return self._records(sheets.RECORD_SHEETS[sheet].model_fields["kind"].default)
        if sheet in sheets.SETTING_SHEETS:
            return self._settings(sheets.SETTING_SHEETS[sheet])
        if sheet in ("bearings", sheets.WITHDRAWN):
            return self._installations(withdrawn=sheet == sheets.WITHDRAWN)
        if sheet == sheets.FORMER_BASELINES:
            return self._former_baselines()
        return self._register(sheet)

    def _in_columns(self, sheet: str, header: list[str]) -> Iterator[list[object]]:
        return ([_exact(row.get(column)) for column in header] for row in self.rows(sheet))

    def _stream(self, query: Select[Any]) -> Iterator[Row[Any]]:
        with self.tx.session.connection().execute(query.execution_options(yield_per=2000)) as found:
            yield from found

    def _all(self, model: type[SQLModel], *conditions: Any) -> Iterator[Row[Any]]:
        table = table_of(model)
        return self._stream(table.select().where(*conditions).order_by(table.c.id))

    def _named(self, machine_id: int | None = None, bearing_id: int | None = None) -> Values:
        machine, site = self.machines[machine_id] if machine_id else ("", "")
        serial, maker = self.bearings[bearing_id][:2] if bearing_id else ("", "")
        return {"machine": machine, "site": site, "serial": serial, "maker": maker}

    def _register(self, sheet: str) -> Iterator[Values]:
        sites = self.tx.all_sites
        match sheet:
            case "sites":
                for site in sites.values():
                    yield {"site": site.name} | site.model_dump(include=set(sheets.HEADERS[sheet]))
            case "machine types":
                yield from (Values(type=name) for name in self.types.values())
            case "machines":
                for it in self._all(Machine):
                    row = self._named(it.id) | it._asdict() | {"type": self.types.get(it.type_id)}
                    yield {column: row[column] for column in sheets.HEADERS[sheet]}
            case "models":
                for model in self.models.values():
                    yield {"model": model.name} | model.model_dump(include=set(sheets.HEADERS[sheet]))
            case "maker's data":
                for model in (each for each in self.models.values() if each.maker_data):
                    yield {"model": model.name} | sheets.spread(maker_data_of(model))
            case "serials":
                for it in self._all(Bearing):
                    own = {
                        "serial": it.serial,
                        "maker": it.maker,
                        "prior_hours": it.prior_hours,
                        "note": it.note,
                        "resembles": it.resembles,
                    }
                    yield own | {"model": self.models[it.model_id].name, "site": sites[it.site_id].name}

    def _installations(self, *, withdrawn: bool) -> Iterator[Values]:
        unnamed = Setting.level == Level.BEARING, Setting.topic == "limit", Setting.name == ""
        limits = {it.target_id: it.value for it in self._all(Setting, *unnamed)}
        for it in self._all(Installation, Installation.withdrawn == withdrawn):
            row = self._named(it.machine_id, it.bearing_id) | {"installation": it.id}
            row |= {column: getattr(it, name) for column, name in sheets.INSTALLATION_COLUMNS.items()}
            if not withdrawn:
                *_, model_id, prior_hours = self.bearings[it.bearing_id]
                model = self.models[model_id]
                family = BearingKind(model.kind).family
                row |= {"model": model.name, "kind": family, "prior_hours": prior_hours}
                if limit := limits.get(it.bearing_id):
                    row |= limit_columns(read_setting("limit", limit))
            yield row

    def _settings(self, topic: str) -> Iterator[Values]:
        for it in self._all(Setting, Setting.topic == topic):
            row: Values = {"level": it.level}
            match it.level:
                case Level.BEARING:
                    row["applies_to"], row["maker"] = self.bearings[it.target_id][:2]
                case Level.MACHINE:
                    row["applies_to"], row["site"] = self.machines[it.target_id]
                case Level.MACHINE_TYPE:
                    row["applies_to"] = self.types[it.target_id]
                case Level.MODEL:
                    row["applies_to"] = self.models[it.target_id].name
            if it.name:
                row[sheets.SETTING_NAMES[topic]] = it.name
            yield row | sheets.spread(read_setting(topic, it.value))

    def _former_baselines(self) -> Iterator[Values]:
        """List the tests that no longer count, and that came before every test of their method that does."""
        tests = Record.kind == "clearance", records.VISIBLE
        query = select(Record).where(*tests, ~col(Record.current), ~col(Record.withdrawn))
        for it in self.tx.session.exec(query.order_by(col(Record.number))).all():
            was = records.read_detail(it.detail)
            assert isinstance(was, Clearance)
            live = [
                other
                for other in records.live(self.tx.session, *tests, Record.bearing_id == it.bearing_id)
                if isinstance(now := records.read_detail(other.detail), Clearance)
                and now.method is was.method
            ]
            here = (other for other in live if other.installation_id == it.installation_id)
            if live and not any(other.id == it.id or other.day <= it.day for other in here):
                serial, maker = self.bearings[it.bearing_id][:2]
                row: Values = {"serial": serial, "maker": maker, "date": it.day, "test": it.detail}
                yield row | {"installation": it.installation_id}

    def _position_columns(self) -> list[str]:
        positions: set[str] = set()
        for (stored,) in self._stream(select(Record.detail).where(*_LIVE, Record.kind == "clearance")):
            if isinstance(detail := records.read_detail(stored), Clearance):
                positions.update(detail.points)
        ordered = sorted(positions, key=lambda it: (not it.isdigit(), position_angle(it) or 0, it))
        return [column for it in ordered if (column := sheets.position_column(it)) != "clearance_mm"]

    def _records(self, kind: str) -> Iterator[Values]:
        @lru_cache(maxsize=256)
        def cells_of(stored: str) -> Values:
            return sheets.spread(without_photos.as_carried(stored, self.swaps))

        table = table_of(Record)
        query = table.select().where(*_LIVE, table.c.kind == kind)
        for it in self._stream(query.order_by(table.c.machine_id, table.c.day, table.c.number)):
            yield {
                **self._named(it.machine_id, it.bearing_id),
                **cells_of(it.detail),
                "date": it.day,
                "held_meter" if it.held else "meter": it.meter,
                "by": it.done_by,
                "note": it.note,
                "installation": it.installation_id,
                "id": it.id,
                "version": it.version,
                "visit": it.visit_id,
                "entered_by": it.entered_by,
                "entered_at": it.entered_at.astimezone(UTC).isoformat(),
                "order": it.number,
            }

"""What has been stored, read with plain SQL. No rule of the product and no summary is asked."""

import json
from copy import copy
from datetime import date
from types import SimpleNamespace

_DAYS = "day", "installed_on", "removed_on"
_RECORDS = """SELECT id, version, withdrawn, kind, machine_id, bearing_id, installation_id, day, meter, held,
    detail, batch_id, note, done_by FROM record
    WHERE current AND coalesce(batch_id, 0) NOT IN (SELECT id FROM import_batch WHERE NOT stored)
    ORDER BY number"""


def _rows(connection, query):
    found = connection.exec_driver_sql(query).mappings()
    return [SimpleNamespace(**{name: _value(name, it) for name, it in row.items()}) for row in found]


def _value(name, stored):
    if name in _DAYS and stored:
        return date.fromisoformat(stored)
    return json.loads(stored) if name in ("detail", "value") else stored


class Books:
    def __init__(self, ctx):
        with ctx.read() as tx:
            connection = tx.session.connection()
            self.records = _rows(connection, _RECORDS)
            self.installations = _rows(
                connection, "SELECT * FROM installation WHERE NOT withdrawn ORDER BY installed_on, id"
            )
            self.settings = _rows(connection, "SELECT level, target_id, topic, key, value FROM setting")
            self.bearings = _rows(connection, "SELECT id, serial, model_id, prior_hours FROM bearing")
            self.machines = _rows(connection, "SELECT id, name, type_id FROM machine")
            self.held = _rows(connection, "SELECT id, state, machine_id FROM held_entry")
            self.batches = _rows(connection, "SELECT id FROM import_batch WHERE stored")

    def live(self, **wanted):
        """The records that are not withdrawn and have these values, by day."""
        found = (it for it in self.records if not it.withdrawn and wanted.items() <= vars(it).items())
        return sorted(found, key=lambda it: it.day)

    def amended(self, without=None, added=()):
        """A copy with one record less, or some more."""
        other = copy(self)
        other.records = [*(it for it in self.records if it is not without), *added]
        return other

    def bearing(self, id_):
        return next(it for it in self.bearings if it.id == id_)

    def installations_of(self, bearing_id):
        rows = [it for it in self.installations if it.bearing_id == bearing_id]
        return sorted(rows, key=lambda it: (it.installed_on or date.min, it.removed_on or date.max))

    def fitted(self):
        return [it for it in self.installations if it.removed_on is None]

    def fitted_in(self, machine_id):
        return next((it for it in self.fitted() if it.machine_id == machine_id), None)

    def _by_subject(self):
        rows = {("setting", it.level, it.target_id, it.topic, it.key): it for it in self.settings}
        for name in "records", "installations", "bearings", "held", "batches":
            rows |= {(name, it.id): it for it in getattr(self, name)}
        return rows

    def changed_since(self, earlier):
        """A key for each row that has been added, changed or taken away."""
        before, now = earlier._by_subject(), self._by_subject()
        return {key for key in before.keys() | now.keys() if before.get(key) != now.get(key)}

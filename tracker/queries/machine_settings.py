"""A ring that has moved was held to the intervals of the machine that it was in then."""

from collections.abc import Mapping

from schemas.limits import Level
from tracker.core.transaction import Transaction
from tracker.rules.facts import BearingFacts, Settings
from tracker.store import histories, settings

OfMachines = Mapping[int, Mapping[Level, Settings | None]]


def machine_settings(tx: Transaction, found: histories.Histories) -> OfMachines:
    types = {it.type_id for it in found.machines.values() if it.type_id}
    stored = settings.load(tx.session, {Level.MACHINE: found.machines, Level.MACHINE_TYPE: types})
    return {
        id_: {
            Level.MACHINE: stored.get((Level.MACHINE, id_)),
            Level.MACHINE_TYPE: stored.get((Level.MACHINE_TYPE, it.type_id or 0)),
        }
        for id_, it in found.machines.items()
    }


def held_to(facts: BearingFacts, of_machines: OfMachines) -> dict[int, dict[Level, Settings]]:
    """The bearing's settings in each machine that it has been in."""
    return {
        it.machine_id: {
            level: values
            for level, values in {**facts.settings, **of_machines[it.machine_id]}.items()
            if values
        }
        for it in facts.installations
    }

"""Finding the installation that an order is placed for."""

from schemas.errors import NotFound
from tracker.core.transaction import Transaction
from tracker.store import histories
from tracker.store.tables import Installation, Machine


def last_installation_in(tx: Transaction, machine_id: int, bearing_id: int) -> Installation:
    """Return a ring's last installation in a machine. The order of a withdrawn one can still be closed."""
    machine = tx.get(Machine, machine_id)
    rows = histories.all_installations(tx.session, Installation.machine_id == machine.id)
    if not (own := [it for it in rows if it.bearing_id == bearing_id]):
        raise NotFound(f"That ring has never been in {machine.name}.")
    return sorted(own, key=lambda it: not it.withdrawn)[-1]

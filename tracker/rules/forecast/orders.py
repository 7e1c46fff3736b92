"""Which orders are still awaited."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from schemas.orders import OpenOrder, OrderStep


class NewRing(NamedTuple):
    """A ring as it was before its first installation."""

    serial: str
    model_id: int
    site_id: int
    stored_as: int | None = None
    """The number of the record that first put it in store. Records are numbered as they are entered."""
    fitted_on: date | None = None


class OrderEntry(NamedTuple):
    number: int
    order: OpenOrder
    successors: Sequence[NewRing] = ()
    """The new rings that have since been fitted in its position."""


def _is_delivery(ring: NewRing, entry: OrderEntry) -> bool:
    """A spare that was in store already only bridges the wait."""
    was_in_store = ring.stored_as is not None and ring.stored_as < entry.number
    return not was_in_store and (ring.fitted_on or date.max) >= entry.order.detail.ordered_on


def awaited(entries: Iterable[OrderEntry], stored: Sequence[NewRing]) -> Mapping[tuple[int, int], OpenOrder]:
    """Return the open orders by the ids of their machine and bearing, the soonest expected first."""
    entries = sorted(entries, key=lambda it: it.number)
    latest = {(it.order.machine_id, it.order.bearing_id): it for it in entries}
    explained = {it.order.detail.new_serial for it in entries}
    waiting = []
    for entry in (it for it in latest.values() if it.order.detail.step is OrderStep.ORDERED):
        fitted = {it.serial for it in entry.successors if _is_delivery(it, entry)} - explained
        explained |= fitted
        if not fitted:
            waiting.append(entry)
    found = {}
    for number, order, _ in sorted(waiting, key=lambda it: it.order.detail.expected_on):
        alike = (it for it in stored if (it.model_id, it.site_id) == (order.model_id, order.site_id))
        since = (it.serial for it in alike if (it.stored_as or 0) > number)
        serial = next((it for it in since if it not in explained), "")
        explained.add(serial)
        found[order.machine_id, order.bearing_id] = order._replace(new_in_store=serial)
    return found

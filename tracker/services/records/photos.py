"""A bearing's photos, for those who may see the bearing."""

from collections.abc import Iterable

from schemas.accounts import Role
from schemas.photos import Photo
from tracker.core.transaction import Transaction
from tracker.store import photos as stored
from tracker.store.tables import Bearing


def attach(tx: Transaction, bearing_id: int, photos: Iterable[Photo]) -> None:
    """Store photos in the transaction of the record that names them. A repeat changes nothing."""
    tx.actor.require(Role.TECHNICIAN)
    stored.add(tx.session, tx.get(Bearing, bearing_id).id, photos)

"""A bearing's photos, for those who may see the bearing."""

from collections.abc import Iterable

from schemas.errors import NotFound
from schemas.photos import Photo
from tracker.core.context import Context
from tracker.store import photos as stored
from tracker.store.tables import Bearing


def load_photos(ctx: Context, bearing_id: int, ids: Iterable[str]) -> list[Photo]:
    """Load photos in the order asked for. A missing one is left out, and `check` reports it."""
    wanted = list(ids)
    with ctx.read() as tx:
        found = stored.of_bearing(tx.session, tx.get(Bearing, bearing_id).id, wanted)
    return [found[id_] for id_ in wanted if id_ in found]


def photo_file(ctx: Context, bearing_id: int, photo_id: str, *, small: bool) -> bytes:
    with ctx.read() as tx:
        tx.get(Bearing, bearing_id)
        if photo_id.isalnum() and (jpeg := stored.picture(tx.session, bearing_id, photo_id, small=small)):
            return jpeg
    raise NotFound("This bearing has no such photo.")

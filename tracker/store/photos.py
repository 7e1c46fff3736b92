"""Adding photos, reading them, and proving that they are as they were stored."""

import json
from collections.abc import Iterable, Iterator, Sequence
from hashlib import blake2b

from sqlalchemy import insert
from sqlmodel import Session, col, select

from schemas.photos import Photo
from tracker.store.db.database import in_chunks
from tracker.store.records import digest
from tracker.store.tables import PhotoRow, Record
from tracker.store.tables.base import table_of


def _seal(bearing_id: int, photo: Photo) -> str:
    pictures = (blake2b(each).hexdigest() for each in (photo.jpeg, photo.thumbnail))
    return digest(bearing_id, photo.id, photo.width, photo.height, *pictures)


def _photo_of(row: PhotoRow) -> Photo:
    return Photo(row.id, row.jpeg, row.thumbnail, row.width, row.height)


def add(session: Session, bearing_id: int, photos: Iterable[Photo]) -> None:
    """Store the photos, skipping any that the bearing already has."""
    for photo in photos:
        stored = select(PhotoRow.id).where(PhotoRow.bearing_id == bearing_id, PhotoRow.id == photo.id)
        if session.exec(stored).first() is None:
            row = photo._asdict() | {"bearing_id": bearing_id, "seal": _seal(bearing_id, photo)}
            session.connection().execute(insert(table_of(PhotoRow)), row)


def of_bearing(session: Session, bearing_id: int, ids: Sequence[str]) -> dict[str, Photo]:
    query = select(PhotoRow).where(PhotoRow.bearing_id == bearing_id)
    rows = (row for chunk in in_chunks(ids) for row in session.exec(query.where(col(PhotoRow.id).in_(chunk))))
    return {row.id: _photo_of(row) for row in rows}


def picture(session: Session, bearing_id: int, photo_id: str, *, small: bool) -> bytes | None:
    query = select(PhotoRow.thumbnail if small else PhotoRow.jpeg)
    return session.exec(query.where(PhotoRow.bearing_id == bearing_id, PhotoRow.id == photo_id)).first()


def _named_in(detail: object) -> Iterator[str]:
    """Yield the photo ids at any depth of a detail, since each item of an inspection has its own."""
    if isinstance(detail, dict):
        yield from detail.get("photos", ())
        detail = list(detail.values())
    if isinstance(detail, list):
        for part in detail:
            yield from _named_in(part)


def named_by(record: Record) -> list[str]:
    return list(_named_in(json.loads(record.detail)))


def missing_or_altered(session: Session) -> Iterator[str]:
    """Describe each missing or altered photo. Corrected versions count too, since they stay on show."""
    is_sound = {
        (row.bearing_id, row.id): row.seal == _seal(row.bearing_id, _photo_of(row))
        for row in session.exec(select(PhotoRow).execution_options(yield_per=20))
    }
    query = select(Record.id, Record.bearing_id, Record.detail).where(col(Record.detail).contains('"photos"'))
    named = {
        (record_id, bearing_id or 0, photo_id)
        for record_id, bearing_id, detail in session.exec(query)
        for photo_id in _named_in(json.loads(detail))
    }
    for record_id, bearing_id, photo_id in sorted(named):
        if (bearing_id, photo_id) not in is_sound:
            yield f"Record {record_id}: photo {photo_id} is missing."
        elif not is_sound[bearing_id, photo_id]:
            yield f"Record {record_id}: photo {photo_id} was altered after it was stored."

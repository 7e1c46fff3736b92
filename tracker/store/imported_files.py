"""What each imported file held, whether it added it or found it there already."""

import json
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field

from sqlmodel import Session, col, select

from tracker.store.import_batches import records_of
from tracker.store.tables import ImportBatch, ImportedFile, Record

_STANDS = col(ImportBatch.stored), col(ImportBatch.withdrawn_at).is_(None)


@dataclass
class FileContents:
    records: list[tuple[str, int]] = field(default_factory=list)
    """In the order of its rows, the id of each one's record and the version that it agreed with."""
    uncorrected: dict[str, str] = field(default_factory=dict)
    """An edited row is listed with its old record until that is corrected. This gives the row's own."""
    register: dict[str, list[str]] = field(default_factory=dict)
    """By `register_key`, the rows of the register that it named, with the fields that it stated."""


def register_key(table: str, id_: int) -> str:
    return f"{table} {id_}"


def pack(contents: FileContents) -> bytes:
    return zlib.compress(json.dumps(vars(contents)).encode(), 1)


def _unpack(packed: bytes) -> FileContents:
    stored = json.loads(zlib.decompress(packed))
    return FileContents([(id_, version) for id_, version in stored.pop("records")], **stored)


def last_named(session: Session, name: str) -> list[tuple[str, int]]:
    """Return the records of the last file of this name whose import stands."""
    query = select(ImportedFile.contents).join(ImportBatch).where(ImportedFile.name == name, *_STANDS)
    if packed := session.exec(query.order_by(col(ImportedFile.id).desc()).limit(1)).first():
        return _unpack(packed).records
    # Earlier releases kept no contents, so there the records that the file added have to do.
    batches = select(ImportBatch).where(ImportBatch.files == name, *_STANDS)
    if batch := session.exec(batches.order_by(col(ImportBatch.id).desc()).limit(1)).first():
        added = select(Record.id).where(*records_of(batch), Record.version == 1)
        return [(id_, 1) for id_ in session.exec(added.order_by(col(Record.number)))]
    return []


def later_than(session: Session, batch: ImportBatch) -> Iterator[tuple[ImportBatch, FileContents]]:
    """Yield the files of the later imports that stand, oldest first."""
    query = select(ImportedFile.id).join(ImportBatch).where(ImportBatch.id > batch.id, *_STANDS)
    for id_ in session.exec(query.order_by(col(ImportedFile.id))).all():
        file = session.get_one(ImportedFile, id_)
        yield session.get_one(ImportBatch, file.batch_id), _unpack(file.contents)

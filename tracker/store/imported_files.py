"""What each imported file held, whether it added it or found it there already."""

import json
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field

from sqlmodel import Session, col, select

from tracker.store.db.database import in_chunks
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


def _named(session: Session, name: str) -> Iterator[FileContents]:
    """Yield the files of this name whose imports stand, newest first."""
    query = select(ImportedFile.id).join(ImportBatch).where(ImportedFile.name == name, *_STANDS)
    for id_ in session.exec(query.order_by(col(ImportedFile.id).desc())).all():
        yield _unpack(session.get_one(ImportedFile, id_).contents)


def last_machines(session: Session, name: str) -> list[int]:
    """Return the machines that the last register of this name had."""
    keys = (key.split() for key in next(_named(session, name), FileContents()).register)
    return [int(id_) for table, id_ in keys if table == "machine"]


def copies(session: Session, name: str, ids: set[str]) -> dict[str, set[str]]:
    """Return for each of these records those that its row gave when it was edited and imported as new."""
    found: dict[str, set[str]] = {id_: set() for id_ in ids}
    for contents in _named(session, name) if ids else ():
        if ids.isdisjoint(contents.uncorrected):
            break
        for id_ in ids & contents.uncorrected.keys():
            found[id_].add(contents.uncorrected[id_])
    return found


def last_named(session: Session, name: str) -> list[tuple[str, int]]:
    """Return the records of the last file of this name whose import stands."""
    if contents := next(_named(session, name), None):
        return contents.records
    # Earlier releases kept no contents, so there the records that the file added have to do.
    batches = select(ImportBatch).where(ImportBatch.files == name, *_STANDS)
    if batch := session.exec(batches.order_by(col(ImportBatch.id).desc()).limit(1)).first():
        added = select(Record.id).where(*records_of(batch), Record.version == 1)
        return [(id_, 1) for id_ in session.exec(added.order_by(col(Record.number)))]
    return []


def added_by_files(session: Session, name: str, ids: set[str]) -> set[str]:
    """Return those of these records that a file of this name added, and that nobody has changed since."""
    batches = select(ImportedFile.batch_id).where(ImportedFile.name == name)
    query = select(Record.id).where(
        col(Record.batch_id).in_(batches), col(Record.current), Record.version == 1
    )
    return {it for chunk in in_chunks(ids) for it in session.exec(query.where(col(Record.id).in_(chunk)))}


def later_than(session: Session, batch: ImportBatch) -> Iterator[tuple[ImportBatch, FileContents]]:
    """Yield the files of the later imports that stand, oldest first."""
    query = select(ImportedFile.id).join(ImportBatch).where(ImportBatch.id > batch.id, *_STANDS)
    for id_ in session.exec(query.order_by(col(ImportedFile.id))).all():
        file = session.get_one(ImportedFile, id_)
        yield session.get_one(ImportBatch, file.batch_id), _unpack(file.contents)

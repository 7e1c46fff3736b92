"""An upload's files and results, kept in chunks so that no row is large."""

from collections.abc import Iterable, Iterator

from sqlmodel import Session, col, delete, func, insert, select

from tracker.store.tables import Upload, UploadChunk

CHUNK_BYTES = 2**20


def chunks_of(content: bytes) -> Iterator[bytes]:
    return (content[start : start + CHUNK_BYTES] for start in range(0, len(content), CHUNK_BYTES))


def put(session: Session, upload_id: int, part: str, chunks: Iterable[bytes]) -> None:
    session.exec(delete(UploadChunk).filter_by(upload_id=upload_id, part=part))
    for number, content in enumerate(chunks, 1):
        row = {"upload_id": upload_id, "part": part, "number": number, "content": content}
        session.connection().execute(insert(UploadChunk), row)


def whole(session: Session, upload_id: int, part: str) -> bytes:
    query = select(UploadChunk.content).filter_by(upload_id=upload_id, part=part)
    return b"".join(session.exec(query.order_by(col(UploadChunk.number))))


def size_bytes(session: Session, upload_id: int) -> int:
    query = select(func.sum(func.length(UploadChunk.content))).where(UploadChunk.upload_id == upload_id)
    return int(session.exec(query).one() or 0)


def chunk(session: Session, upload_id: int, part: str, number: int) -> bytes | None:
    found = session.get(UploadChunk, (upload_id, part, number))
    return found.content if found else None


def remove(session: Session, upload_id: int) -> None:
    session.exec(delete(UploadChunk).filter_by(upload_id=upload_id))
    session.exec(delete(Upload).filter_by(id=upload_id))

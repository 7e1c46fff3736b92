"""A backup is an SQLite file followed by a seal. SQLite ignores the seal, so any tool can read a backup."""

import os
import re
from datetime import UTC, datetime
from hashlib import sha256
from pathlib import Path
from typing import BinaryIO, NamedTuple

from schemas.errors import Refused

_SQLITE = b"SQLite format 3\0"
_SEAL = re.compile(rb"\nSlewtrack backup, format (\d{4}), made ([\d:T+-]{25}), SHA-256 ([0-9a-f]{64})\n\Z")
_LONGEST_SEAL_BYTES = 256
_BLOCK_BYTES = 2**20


class Seal(NamedTuple):
    revision: str
    made_at: datetime


def add_seal(path: Path, revision: str, now: datetime) -> None:
    """Append the seal to a backup. Its checksum covers every byte before it."""
    made = now.astimezone(UTC).isoformat(timespec="seconds")
    with path.open("r+b") as file:
        file.seek(0, os.SEEK_END)
        size = file.tell() + file.write(
            f"\nSlewtrack backup, format {revision}, made {made}, SHA-256 ".encode()
        )
        file.write(_checksum(file, size) + b"\n")
        file.flush()
        os.fsync(file.fileno())


def _checksum(file: BinaryIO, size: int) -> bytes:
    file.seek(0)
    digest = sha256()
    while block := file.read(min(_BLOCK_BYTES, size - file.tell())):
        digest.update(block)
    return digest.hexdigest().encode()


def _ends(file: BinaryIO) -> tuple[bool, re.Match[bytes] | None, int]:
    """Return whether the file starts as SQLite's do, the seal that it ends with, and its size."""
    is_sqlite, size = file.read(len(_SQLITE)) == _SQLITE, file.seek(0, os.SEEK_END)
    file.seek(max(0, size - _LONGEST_SEAL_BYTES))
    return is_sqlite, _SEAL.search(file.read()), size


def is_bare_database(path: Path) -> bool:
    with path.open("rb") as file:
        is_sqlite, seal, _ = _ends(file)
    return is_sqlite and not seal


def verify(path: Path, name: str = "") -> Seal:
    name = name or str(path)
    with path.open("rb") as file:
        is_sqlite, seal, size = _ends(file)
        if not seal and is_sqlite:
            raise Refused(f"{name} has no seal at its end: it was cut short, or is not a Slewtrack backup.")
        if not seal:
            raise Refused(f"{name} is not a Slewtrack backup.")
        if _checksum(file, size - len(seal[3]) - 1) != seal[3]:
            raise Refused(f"{name} was damaged or altered after it was made: its checksum is wrong.")
    return Seal(seal[1].decode(), datetime.fromisoformat(seal[2].decode()))


def remove_seal(path: Path) -> None:
    with path.open("r+b") as file:
        _, seal, size = _ends(file)
        file.truncate(size - len(seal[0]) if seal else size)

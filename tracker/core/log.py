"""The administrator's log: a line for each event, and no secret in it. Modules write to it with `logging`."""

import logging
import os
import re
import sys
import threading
import traceback
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from io import TextIOWrapper
from logging.handlers import RotatingFileHandler
from pathlib import Path
from urllib.parse import unquote

FILE_NAME = "slewtrack.log"
LARGEST_BYTES = 5 * 2**20
OLDER_FILES = 4
LONGEST_LINE = 4000
_HIDDEN = "[hidden]"
_PASSWORD_IN_ADDRESS = r"(://[^\s/:]*:)([^\s/]+)(?=@)"
_NAMED_SECRET = r"""((?:password|secret|token|key)["']?(?:=|["']: ))("[^"]*"|'[^']*'|[^\s&]+)"""
_SECRETS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r"(/(?:setup|password|calendar|unsubscribe)/)(\S+)",
        r"(slew_)([\w-]{20,})",
        r"(\b(?:Bearer|Basic) )([\w.~+/=-]{12,})",
        _PASSWORD_IN_ADDRESS,
        _NAMED_SECRET,
    )
]
"""In each, the second group is the secret."""
_NAME_ONLY_CODE = ArithmeticError, AttributeError, ImportError, IndexError, NameError, TypeError
_QUOTE_NO_SECRET = "schemas.errors", "sqlite3", "pysqlite3", "psycopg"


def _secrets_in_settings() -> list[str]:
    found = set()
    for name, value in os.environ.items():
        if name.upper().startswith("SLEWTRACK_"):
            if name.upper().endswith(("_SECRET", "_TOKEN")):
                found.add(value)
            for pattern in _PASSWORD_IN_ADDRESS, _NAMED_SECRET:
                for _, secret in re.findall(pattern, value):
                    found |= {secret, unquote(secret)}
    return sorted(filter(None, found), key=len, reverse=True)


def _cause(error: BaseException) -> str:
    """Name an error. Its message may quote any value, such as a password, so few kinds keep theirs."""
    kind, said = type(error), ""
    if isinstance(error, OSError) and error.strerror:
        said = f"{error.strerror} {error.filename or ''}".strip()
    elif isinstance(error, _NAME_ONLY_CODE) or kind.__module__.startswith(_QUOTE_NO_SECRET):
        said = str(error).partition("\n")[0]
    return f"{kind.__module__}.{kind.__qualname__}: {said}".removeprefix("builtins.").removesuffix(": ")


def _traceback(error: BaseException | None) -> list[str]:
    """List the lines for an error, after those for the errors that led to it."""
    chain: list[BaseException] = []
    while error and error not in chain:
        chain.append(error)
        error = error.__cause__ or (None if error.__suppress_context__ else error.__context__)
    lines = []
    for each in reversed(chain):
        frames = "".join(traceback.format_tb(each.__traceback__)).splitlines()
        lines += ["Traceback (most recent call last):", *frames, _cause(each)]
    return lines


class _Lines(logging.Formatter):
    """Only an event's own line starts at the margin, so no text in it can pass for another event."""

    def __init__(self) -> None:
        super().__init__()
        self._known = _secrets_in_settings()

    def _safe(self, text: str) -> str:
        for secret in self._known:
            text = text.replace(secret, _HIDDEN)
        for pattern in _SECRETS:
            text = pattern.sub(rf"\1{_HIDDEN}", text)
        return "".join(mark if mark.isprintable() else ascii(mark)[1:-1] for mark in text[:LONGEST_LINE])

    def format(self, record: logging.LogRecord) -> str:
        moment = datetime.fromtimestamp(record.created, UTC)
        head = f"{moment:%Y-%m-%dT%H:%M:%SZ} {record.levelname} {record.name}"
        lines = [record.getMessage(), *_traceback(record.exc_info[1] if record.exc_info else None)]
        return f"{head}: " + "\n    ".join(map(self._safe, lines))


class _SharedFile(RotatingFileHandler):
    """It is open only while a line is written, since any process may be the one that starts a new file."""

    def _open(self) -> TextIOWrapper:
        """Like the database, it is for its owner alone: it names people and their addresses."""
        return open(self.baseFilename, "a", encoding=self.encoding, opener=partial(os.open, mode=0o600))

    def emit(self, record: logging.LogRecord) -> None:
        super().emit(record)
        with suppress(OSError):
            self.close()

    def handleError(self, record: logging.LogRecord) -> None:  # noqa: N802
        """Drop a line that a full disk refuses. The standard report would print it with its secrets."""


def start(folder: Path, *, on_stderr: bool) -> None:
    """Write this process's events to the log in the data folder."""
    stop()
    file = _SharedFile(folder / FILE_NAME, "a", LARGEST_BYTES, OLDER_FILES, "utf-8", delay=True)
    handlers: list[logging.Handler] = [file, logging.StreamHandler(sys.stderr)] if on_stderr else [file]
    for handler in handlers:
        handler.setFormatter(_Lines())
        logging.root.addHandler(handler)
    logging.getLogger("tracker").setLevel(logging.INFO)


def catch_failed_threads() -> None:
    """Log a thread's crash, which Python would print to standard error with whatever it quotes."""
    logger = logging.getLogger(__name__)
    threading.excepthook = lambda failure: logger.error("A thread failed.", exc_info=failure.exc_value)


def stop() -> None:
    logging.getLogger("tracker").setLevel(logging.NOTSET)
    for handler in list(logging.root.handlers):
        if isinstance(handler.formatter, _Lines):
            logging.root.removeHandler(handler)

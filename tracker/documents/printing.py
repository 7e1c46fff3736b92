"""Making PDFs for the server: in other processes, a few at a time, and with few requests kept waiting."""

import logging
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Semaphore

from reports.pdf.typesetting import Printed, Proof
from schemas.errors import Refused, Unavailable
from tracker.core import subprocess_worker
from tracker.core.context import Context
from tracker.documents import assembly
from tracker.documents.dossier_data import life_size
from tracker.documents.enquiry import enquiry
from tracker.documents.photo_album import MOST_AT_FULL_SIZE
from tracker.services.admin import service_process

LONG_DOSSIER_RECORDS = 500
LONG_REPORT_RECORDS = 20_000
"""With fewer records than these, reading for the document takes less time than starting a process for it."""
TIME_LIMIT_S = 120.0
"""For reading a long life, and again for typesetting."""
WAIT_FOR_TURN_S = 30.0
_log = logging.getLogger(__name__)


class Busy(Refused):
    """Too many PDFs are being made or waiting."""


class _Lane:
    """Each request in a lane holds one of the server's threads, so those that do not fit are turned away."""

    def __init__(self, at_once: int, waiting: int) -> None:
        self._places, self._turns = Semaphore(at_once + waiting), Semaphore(at_once)

    @contextmanager
    def turn(self) -> Iterator[None]:
        with ExitStack() as held:
            for each, wait_s in (self._places, 0.0), (self._turns, WAIT_FOR_TURN_S):
                if not each.acquire(timeout=wait_s):
                    raise Busy("The server is making other PDFs just now.")
                held.callback(each.release)
            yield


# Two lanes, so that an inspection report never waits for a long dossier.
_SHORT, _LONG = _Lane(at_once=2, waiting=1), _Lane(at_once=1, waiting=1)


def _print(ctx: Context, assemble: Callable[[Context], Proof], *, is_long: bool, anyway: bool) -> Printed:
    try:
        # The folder is made here, since a process that is killed cannot clear up after itself.
        with (_LONG if is_long else _SHORT).turn(), TemporaryDirectory(prefix="slewtrack-pdf-") as folder:
            proof = service_process.call(ctx, assemble, TIME_LIMIT_S) if is_long else assemble(ctx)
            return subprocess_worker.call(partial(proof.printed, Path(folder), anyway=anyway), TIME_LIMIT_S)
    except (subprocess_worker.EndedEarlyError, OSError) as error:
        _log.error("The process for a PDF gave no answer: %s", error)
        is_late = isinstance(error, subprocess_worker.OutOfTimeError)
        raise Unavailable(
            f"The PDF {'took too long, and was stopped' if is_late else 'could not be made'}. "
            "No record is affected. Try again, and tell your administrator if it happens again: "
            "the server's log has the cause."
        ) from error


def print_dossier(ctx: Context, bearing_id: int, *, anyway: bool) -> Printed:
    """Make a bearing's dossier. If a font is missing, it is typeset only if asked for `anyway`."""
    size = life_size(ctx, bearing_id, LONG_DOSSIER_RECORDS)
    is_long = size.records >= LONG_DOSSIER_RECORDS or size.photos > MOST_AT_FULL_SIZE
    return _print(ctx, partial(assembly.dossier, bearing_id=bearing_id), is_long=is_long, anyway=anyway)


def print_inspection_report(ctx: Context, record_id: str, *, anyway: bool) -> Printed:
    """Make an inspection's report. If a font is missing, it is typeset only if asked for `anyway`."""
    size = life_size(ctx, assembly.bearing_inspected(ctx, record_id), LONG_REPORT_RECORDS)
    is_long = size.records >= LONG_REPORT_RECORDS
    assemble = partial(assembly.inspection_report, record_id=record_id)
    return _print(ctx, assemble, is_long=is_long, anyway=anyway)


def print_enquiry(ctx: Context, bearing_id: int, installation_id: int | None, *, anyway: bool) -> Printed:
    """Make the enquiry for a ring's successor. If a font is missing, it is typeset only `anyway`."""
    is_long = life_size(ctx, bearing_id, LONG_REPORT_RECORDS).records >= LONG_REPORT_RECORDS
    assemble = partial(enquiry, bearing_id=bearing_id, installation_id=installation_id)
    return _print(ctx, assemble, is_long=is_long, anyway=anyway)

"""Calling a function in a process of its own. In a thread, long work would slow every page of the server.

This module imports little, so that a process which needs no database starts in a tenth of a second.
"""

import os
import pickle
import subprocess
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from threading import Event, Thread
from typing import TypeVar

from schemas.errors import Refused

T = TypeVar("T")


class EndedEarlyError(Exception):
    """The process gave no answer: it could not start, failed, was killed or ran out of time."""


class OutOfTimeError(EndedEarlyError):
    """The process was killed because it ran past its time limit."""


def call(work: Callable[[], T], limit_s: float | None = None) -> T:
    """Do the work in another process, and return its result or raise its refusal. No process is left."""
    command = [sys.executable, "-P", "-c", f"import {__name__} as it; it.answer()"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    try:
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)
    except OSError as error:
        raise EndedEarlyError(f"it could not start: {error.strerror}") from error
    ended, overran, reply = Event(), Event(), b""

    def kill_at_the_end() -> None:
        if not ended.wait(limit_s):
            overran.set()
        process.kill()

    with suppress(OSError), process:  # The pipe breaks if the process dies before it has read its work.
        assert process.stdin
        assert process.stdout
        Thread(target=kill_at_the_end, daemon=True).start()
        try:
            pickle.dump(work, process.stdin)
            process.stdin.flush()
            reply = process.stdout.read()
            process.wait()
        finally:
            ended.set()
    if process.wait():
        if overran.is_set():
            raise OutOfTimeError(f"it was stopped after {limit_s:g} s")
        raise EndedEarlyError(f"its exit code was {process.returncode}")
    result: T | Refused | EndedEarlyError = pickle.loads(reply)
    if isinstance(result, Refused | EndedEarlyError):
        raise result
    return result


def _end_with_the_caller() -> None:
    os.read(sys.stdin.fileno(), 1)  # Nothing more is sent, so this returns when the pipe closes.
    os._exit(1)


def _outcome(work: Callable[[], T]) -> T | Refused:
    try:
        return work()
    except Refused as refusal:
        return refusal


def answer() -> None:
    """Be the other process: read the work from standard input, and write its result to standard output."""
    replies, sys.stdout = sys.stdout.buffer, sys.stderr
    try:
        work = pickle.load(sys.stdin.buffer)
        Thread(target=_end_with_the_caller, daemon=True).start()
        reply = pickle.dumps(_outcome(work))
    except KeyboardInterrupt:
        sys.exit(1)
    except BaseException as error:
        # The caller logs this. The error's own message stays out, since it may quote a secret.
        places = (f"{it.filename}:{it.lineno}" for it in reversed(traceback.extract_tb(error.__traceback__)))
        reply = pickle.dumps(EndedEarlyError(f"it raised {type(error).__name__} at {', from '.join(places)}"))
    replies.write(reply)
    replies.flush()

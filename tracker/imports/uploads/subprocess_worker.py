"""Calling a service in a process of its own. In a thread, long work would slow every page of the server."""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import closing, suppress
from threading import Thread

from tracker.core.context import Context
from tracker.services.admin.startup import open_context


def call(ctx: Context, service: Callable[[Context, int, int], None], *arguments: int) -> bool:
    """Run a service in another process, wait for it, and return whether it ran to its end."""
    command = [sys.executable, "-P", "-c", f"import {__name__} as it; it.answer()"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    with suppress(OSError), subprocess.Popen(command, stdin=subprocess.PIPE, env=environment) as process:
        assert process.stdin
        pickle.dump((ctx.config, ctx.clock, ctx.actor, service, arguments), process.stdin)
        process.stdin.flush()
        return process.wait() == 0
    return False


def _end_with_the_caller() -> None:
    os.read(sys.stdin.fileno(), 1)  # Nothing more is sent, so this returns when the pipe closes.
    os._exit(1)


def answer() -> None:
    config, clock, actor, service, arguments = pickle.load(sys.stdin.buffer)
    Thread(target=_end_with_the_caller, daemon=True).start()
    with suppress(KeyboardInterrupt), closing(open_context(config, clock)) as ctx:
        service(ctx.acting_as(actor), *arguments)

"""Starting the programs that `scripts/test` installs beside Python."""

import os
import shutil
import socket
import time
from contextlib import ExitStack

import pytest


def require(*programs):
    """Skip the test where a program is missing, as on a Mac. In CI it fails instead."""
    if missing := [name for name in programs if not shutil.which(name)]:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop(f"This test needs {', '.join(missing)}, which scripts/test installs with apt-get.")


def free_ports(count):
    with ExitStack() as held:
        return [
            held.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1] for _ in range(count)
        ]


def wait_until(condition, explain):
    """Return the first true result of `condition`, or fail with what `explain` returns."""
    give_up_at = time.monotonic() + 30
    while not (result := condition()):
        assert time.monotonic() < give_up_at, explain()
        time.sleep(0.05)
    return result

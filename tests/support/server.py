"""A real `slewtrack serve` on a free loopback port."""

import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass
from urllib.request import ProxyHandler, build_opener

COMMAND = sys.executable, "-m", "tracker.cli"


@dataclass
class Server:
    url: str
    printed: str
    process: subprocess.Popen


def _is_up(url):
    try:
        with build_opener(ProxyHandler({})).open(f"{url}/healthz", timeout=5):
            return True
    except OSError:
        return False


@contextmanager
def serving(folder, *arguments, command=COMMAND, **settings):
    log = folder / "server.log"
    environment = {name: value for name, value in os.environ.items() if not name.startswith("SLEWTRACK_")}
    with log.open("w") as output:
        process = subprocess.Popen(
            [*command, "serve", "--port", "0", *arguments],
            stdout=output,
            stderr=output,
            cwd=folder,
            env=environment | {"SLEWTRACK_DATA": str(folder / "data")} | settings,
        )
    try:
        give_up_at = time.monotonic() + 120
        while not ((found := re.search(r"is at (\S+)/\n", log.read_text())) and _is_up(found[1])):
            assert process.poll() is None, log.read_text()
            assert time.monotonic() < give_up_at, log.read_text()
            time.sleep(0.1)
        yield Server(found[1], log.read_text(), process)
    finally:
        process.terminate()
        process.wait(30)
    assert "Traceback" not in log.read_text(), log.read_text()

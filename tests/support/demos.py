"""The demo takes seconds to build, so a run builds it once for each moment and kind of database."""

import fcntl
import pickle
from datetime import UTC, datetime

import pytest

from tests.support.visitor import PASSWORD
from tracker import demo
from tracker.core.context import NOBODY

USUAL_MOMENT = datetime(2027, 7, 14, 12, tzinfo=UTC)


@pytest.fixture
def open_demo(storage, open_another, clock, tmp_path_factory, worker_id):
    """Sets the clock, and returns the test's own copy of the demo with the accounts that it announced."""
    own = tmp_path_factory.getbasetemp()
    shared = own if worker_id == "master" else own.parent

    def opened(now=USUAL_MOMENT):
        clock.now = now
        kept = shared / f"demo-{type(storage).__name__}-{now.timestamp():.0f}"
        with kept.open("ab") as file:
            fcntl.flock(file, fcntl.LOCK_EX)
            if not kept.stat().st_size:
                built = open_another(name="data")
                accounts = demo.fill(built.acting_as(NOBODY), PASSWORD)
                built.close()
                file.write(pickle.dumps((storage.snapshot(built.config), accounts)))
        snapshot, accounts = pickle.loads(kept.read_bytes())
        return open_another(snapshot, "demo"), accounts

    return opened

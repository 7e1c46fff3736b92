import gc
import os
import shutil
import sys
from datetime import UTC, datetime, timedelta
from pathlib import Path

SAMPLES = Path(__file__).parent / "samples"
ON_BOTH_DATABASES = (
    *("store/", "queries/", "imports/test_", "documents/", "demo/", "telematics/"),
    *("services/accounts/", "services/register/", "services/records/", "services/admin/test_forecast"),
    *("notify/test_outbox", "notify/test_letters"),
)
MEMORY = Path("/dev/shm")
ROOM_NEEDED = 2 * 2**30

# `tmp_path` then never waits for a disk. A test of what outlasts a crash makes its own folder.
if os.access(MEMORY, os.W_OK) and shutil.disk_usage(MEMORY).free > ROOM_NEEDED:
    os.environ.setdefault("PYTEST_DEBUG_TEMPROOT", str(MEMORY))

# Each time a line has run this often, SlipCover searches every module in order to take its probes out.
# At the usual 50 that costs far more than the probes do, and `--threshold` does not reach the workers.
if measuring := getattr(sys.modules.get("slipcover.pytest_plugin"), "_slipcover_instance", None):
    measuring.d_miss_threshold = 1_000_000


def pytest_configure(config):
    """A process that only hands tests to its workers starts them sooner if it imports none of Slewtrack."""
    if hasattr(config, "workerinput") or not config.getoption("numprocesses") or config.option.collectonly:
        config.pluginmanager.import_plugin("tests.support.fixtures")


def pytest_generate_tests(metafunc):
    """Each test of the store, the services and the jobs runs twice, unless it chooses its database."""
    path = metafunc.definition.path.as_posix().removeprefix(f"{Path(__file__).parent.as_posix()}/")
    has_chosen = "cluster" in metafunc.fixturenames or metafunc.definition.get_closest_marker("sqlite")
    if path.startswith(ON_BOTH_DATABASES) and "storage" in metafunc.fixturenames and not has_chosen:
        metafunc.parametrize("storage", ["sqlite", "postgres"], indirect=True)


def pytest_collection_modifyitems(items):
    """The longest tests go first, so that no worker is left to finish one alone."""
    items.sort(key=lambda item: item.path.parent.name != "browser")


def pytest_collection_finish():
    """Scanning the imported modules for garbage, again and again, only slows the tests."""
    gc.freeze()
    gc.set_threshold(20_000, 20, 20)


class Clock:
    def __init__(self):
        self.now = datetime(2026, 11, 30, 12, tzinfo=UTC)

    def __call__(self):
        return self.now

    def advance(self, **span):
        self.now += timedelta(**span)

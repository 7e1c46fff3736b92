import os
import shutil
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from argon2 import PasswordHasher
from flask import Flask
from hypothesis import settings
from jinja2 import FileSystemBytecodeCache

from tests.feeds import mock_feed
from tests.postgres import cluster, postgres_url  # noqa: F401
from tests.yard import Yard
from tracker.config import Config
from tracker.services import accounts
from tracker.services.context import OPERATOR, open_context
from tracker.services.imports import import_files

SAMPLES = Path(__file__).parent / "samples"
CLEAN_FILES = sorted((SAMPLES / "clean").glob("*.csv"))

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


class Clock:
    def __init__(self):
        self.now = datetime(2026, 11, 30, 12, tzinfo=UTC)

    def __call__(self):
        return self.now

    def advance(self, **span):
        self.now += timedelta(**span)


@pytest.fixture(autouse=True)
def _own_settings(monkeypatch, tmp_path):
    for name in [name for name in os.environ if name.startswith("SLEWTRACK_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("SLEWTRACK_DATA", str(tmp_path / "data"))
    # Still Argon2, but without the deliberate tenth of a second per password.
    monkeypatch.setattr(accounts, "HASHER", PasswordHasher(time_cost=1, memory_cost=8, parallelism=1))


@pytest.fixture(scope="session")
def empty_data(tmp_path_factory):
    folder = tmp_path_factory.mktemp("empty")
    open_context(Config(data=folder)).close()
    return folder


@pytest.fixture(scope="session", autouse=True)
def _templates_compiled_once(tmp_path_factory):
    Flask.jinja_options = {"bytecode_cache": FileSystemBytecodeCache(tmp_path_factory.mktemp("templates"))}


@pytest.fixture(scope="session")
def fleet_data(tmp_path_factory, empty_data):
    folder = shutil.copytree(empty_data, tmp_path_factory.mktemp("fleet") / "data")
    with closing(open_context(Config(data=folder), Clock())) as context:
        import_files(context.acting_as(OPERATOR), [(path.name, path.read_bytes()) for path in CLEAN_FILES])
    return folder


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def ctx(request, tmp_path, clock):
    """A Slewtrack used by its operator. It is empty, unless the test asks for the fleet."""
    start = "fleet_data" if "fleet" in request.fixturenames else "empty_data"
    shutil.copytree(request.getfixturevalue(start), tmp_path / "data")
    context = open_context(Config(data=tmp_path / "data"), clock).acting_as(OPERATOR)
    yield context
    context.close()


@pytest.fixture
def yard(ctx, clock):
    """One site with one bare machine, on 30 November 2025."""
    yard = Yard(ctx, clock).on("2025-11-30")
    yard.add_machine("CR-1", type="Deck crane")
    return yard


@pytest.fixture
def ring(yard):
    """The yard, with a ball bearing fitted that day at meter 2,000, and greased."""
    yard.fit("SB-1", meter=2000)
    yard.log("regrease", meter=2000)
    return yard


@pytest.fixture
def sample_files():
    return list(CLEAN_FILES)


@pytest.fixture
def fleet(ctx):
    """The sample fleet: 14 machines at three yards."""
    return ctx


@pytest.fixture
def vendor():
    """A mock telematics feed."""
    with mock_feed() as feed:
        yield feed

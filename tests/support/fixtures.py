"""The fixtures that any test may ask for."""

import os
from contextlib import ExitStack, closing

import pytest
from argon2 import PasswordHasher
from hypothesis import settings
from playwright.sync_api import sync_playwright

from tests.conftest import SAMPLES, Clock
from tests.support import shortcuts
from tests.support.chromium import LAUNCH
from tests.support.databases import InFiles, InPostgres
from tests.support.demos import open_demo  # noqa: F401
from tests.support.feeds import mock_feed
from tests.support.postgres import cluster, postgres_url  # noqa: F401
from tests.support.yard import Yard
from tracker.core.config import Config
from tracker.core.context import OPERATOR
from tracker.imports.pipeline import import_files
from tracker.services.accounts import users
from tracker.services.admin.startup import open_context

CLEAN_FILES = sorted((SAMPLES / "clean").glob("*.csv"))

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _own_settings(monkeypatch, tmp_path):
    for name in [name for name in os.environ if name.startswith("SLEWTRACK_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("SLEWTRACK_DATA", str(tmp_path / "data"))
    # Still Argon2, but without the deliberate tenth of a second per password.
    monkeypatch.setattr(users, "HASHER", PasswordHasher(time_cost=1, memory_cost=8, parallelism=1))


@pytest.fixture(scope="session")
def empty_data(tmp_path_factory):
    folder = tmp_path_factory.mktemp("empty")
    open_context(Config(data=folder)).close()
    return folder


@pytest.fixture(scope="session", autouse=True)
def _shortcuts():
    with pytest.MonkeyPatch.context() as patch:
        shortcuts.compile_templates_once(patch)
        shortcuts.compile_statements_once(patch)
        shortcuts.compile_routes_when_used(patch)
        yield


@pytest.fixture(scope="session")
def in_sqlite(empty_data):
    storage = InFiles()
    storage.starts = {"empty": storage.snapshot(Config(data=empty_data))}
    return storage


@pytest.fixture(scope="session")
def in_postgres(cluster, tmp_path_factory):  # noqa: F811
    storage = InPostgres(cluster)
    storage.starts = {"empty": storage.snapshot(storage.empty(tmp_path_factory.mktemp("postgres") / "data"))}
    return storage


@pytest.fixture
def storage(request):
    return request.getfixturevalue(f"in_{getattr(request, 'param', 'sqlite')}")


@pytest.fixture
def open_another(storage, tmp_path, clock):
    """Opens a Slewtrack on the test's kind of database, empty or from a snapshot."""
    with ExitStack() as stack:

        def opened(snapshot=None, name="other"):
            context = storage.start_from(snapshot or storage.starts["empty"], tmp_path / name, clock)
            return stack.enter_context(closing(context)).acting_as(OPERATOR)

        yield opened


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def ctx(request, storage, open_another):
    """A Slewtrack used by its operator. It is empty, unless the test asks for the fleet."""
    start = "fleet" if "fleet" in request.fixturenames else "empty"
    context = open_another(storage.starts.get(start), "data")
    if start not in storage.starts:
        import_files(context, [(path.name, path.read_bytes()) for path in CLEAN_FILES])
        context.close()
        storage.starts[start] = storage.snapshot(context.config)
    return context


@pytest.fixture
def stored_bytes(ctx, storage):
    return lambda: b"".join(storage.snapshot(ctx.config).values())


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


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright, closing(playwright.chromium.launch(**LAUNCH)) as chromium:
        yield chromium


@pytest.fixture
def vendor():
    """A mock telematics feed."""
    with mock_feed() as feed:
        yield feed

"""The fixtures that give a test PostgreSQL."""

import pytest

from benchmarks import postgres


@pytest.fixture(scope="session")
def cluster():
    with postgres.running() as cluster:
        yield cluster


@pytest.fixture
def postgres_url(cluster):
    """A new database, without tables. The cluster is started again if the test leaves it stopped."""
    yield cluster.new_database()
    cluster.start()

"""What only PostgreSQL can get wrong."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import psycopg
import pytest
from sqlalchemy import event

from schemas.accounts import Role
from schemas.errors import Refused, Unavailable
from tracker.core.config import Config, load_config
from tracker.core.context import OPERATOR
from tracker.services.admin import audit
from tracker.services.admin.startup import open_context
from tracker.store.tables import Meta


@pytest.fixture
def node(tmp_path, postgres_url):
    with closing(open_context(Config(data=tmp_path, database_url=postgres_url))) as opened:
        yield opened.acting_as(OPERATOR)


def test_nodes_that_start_together_migrate_once_and_agree_on_the_secret(tmp_path, postgres_url):
    script = "from tracker.core.config import *; from tracker.services.admin.startup import *; "
    script += "print(open_context(load_config()).secret())"

    def start(url):
        settings = {"SLEWTRACK_DATABASE_URL": url, "SLEWTRACK_DATA": str(tmp_path / url[:9])}
        return subprocess.check_output([sys.executable, "-c", script], env=os.environ | settings)

    with ThreadPoolExecutor() as pool:
        first, second = pool.map(start, [postgres_url, postgres_url.replace("postgresql:", "postgres:")])
    assert (first, len(first.strip())) == (second, 64)
    assert not list(tmp_path.rglob("slewtrack.db"))


@pytest.mark.parametrize(
    "url",
    [
        "mysql://me:Zq9@127.0.0.1/fleet",
        "postgresql://me:a@Zq9@127.0.0.1/fleet",
        "postgresql://me:12/Zq9@127.0.0.1/fleet",
        "postgresql://me:Zq9@127.0.0.1:port/fleet",
        "postgresql://me:Zq9@127.0.0.1",
    ],
)
def test_a_bad_address_is_refused_without_its_password(monkeypatch, url):
    monkeypatch.setenv("SLEWTRACK_DATABASE_URL", url)
    with pytest.raises(Refused, match="SLEWTRACK_DATABASE_URL must be") as refusal:
        load_config()
    assert "Zq9" not in str(refusal.value)


def test_a_database_that_cannot_be_used_is_named_without_the_password(tmp_path, cluster):
    for url, cause in {
        cluster.url().replace(cluster.password, f"{cluster.password}x"): "password authentication failed",
        cluster.url("absent"): 'database "absent" does not exist',
        cluster.new_database("ENCODING LATIN1"): "encoding is LATIN1",
    }.items():
        config = Config(data=tmp_path, database_url=url)
        with pytest.raises(Unavailable, match=cause) as refusal:
            open_context(config)
        assert cluster.password not in f"{refusal.value} {refusal.value.__cause__} {config!r}"


def test_a_stopped_database_is_told_plainly_and_a_restart_heals(node, cluster):
    cluster.restart()
    audit.ping(node)
    cluster.stop()
    with pytest.raises(Unavailable, match=r"PostgreSQL cannot be reached.*Nothing was saved"):
        audit.ping(node)
    cluster.start()
    audit.ping(node)


@pytest.mark.parametrize(("moment", "told"), [("flush", "Nothing was saved"), ("commit", "may or may not")])
def test_a_lost_connection_claims_only_what_is_known(node, postgres_url, moment, told):
    def write():
        with node.database.session(writes=True) as session:
            connection = session.connection()
            backend = connection.exec_driver_sql("SELECT pg_backend_pid()").scalar()

            def cut(*_):
                with psycopg.connect(postgres_url) as other:
                    other.execute("SELECT pg_terminate_backend(%s, 5000)", [backend])

            event.listen(*((connection, "commit") if moment == "commit" else (session, "before_flush")), cut)
            session.add(Meta(name="note", value="1"))

    with pytest.raises(Unavailable, match=told):
        write()
    audit.ping(node)


def test_a_reader_cannot_write_past_the_lock(node):
    with pytest.raises(Unavailable, match="read-only"), node.read(Role.ADMIN) as tx:
        tx.session.connection().exec_driver_sql("DELETE FROM meta")


def test_check_finds_a_row_that_was_loaded_without_its_references(node):
    with node.database.session(writes=True) as session:
        session.connection().exec_driver_sql(
            "SET LOCAL session_replication_role = replica; INSERT INTO account_site VALUES (7, 7)"
        )
    assert "Rows of account_site that refer to a site that is gone: 1." in audit.check(node).problems

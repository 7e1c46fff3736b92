"""Every page and API list of the demo is the same on PostgreSQL as on SQLite."""

import re
from contextlib import closing
from html import unescape

import pytest

from schemas.accounts import NewToken
from tests.api.conftest import Script
from tests.support.visitor import PASSWORD, Visitor
from tracker.core.config import Config
from tracker.core.context import NOBODY, OPERATOR
from tracker.services.accounts import tokens
from tracker.services.admin import audit
from tracker.services.admin.startup import open_context
from tracker.store.backups.table_copy import replace_rows
from tracker.web.app import build_app

ADMIN = "admin@demo.example"
ASKED = "", "?q=hc", "?q=%00%C3%89%25", "?status=all&page=2", f"?site={2**31}&page={2**31}"
# Signed tokens and new ids differ from one request to the next.
VOLATILE = re.compile(r'"[\w-]{40,}\.[\w-]+\.[\w-]+"|[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f-]{21}')
NOT_TEXT = "application/pdf", "application/vnd", "image/"


@pytest.fixture
def twins(open_demo, clock, tmp_path, postgres_url):
    ctx, _ = open_demo()
    token = tokens.create(ctx, NewToken(), ADMIN)
    with closing(open_context(Config(data=tmp_path / "node", database_url=postgres_url), clock)) as other:
        with ctx.database.session(writes=False) as source, other.database.session(writes=True) as target:
            replace_rows(source.connection(), target.connection())
        del other.database.secret
        assert audit.check(other.acting_as(OPERATOR)) == audit.check(ctx)
        yield [build_app(each.acting_as(NOBODY)) for each in (ctx, other)], token


def kind_of(url):
    return re.sub(r"/[0-9a-f-]{32,}|/\d+|(?<!sort)(?<!status)(?<!state)=[^&]*", "*", url)


def shown(reply):
    return reply.status_code, VOLATILE.sub("", reply.text).splitlines()


def differing_pages(apps):
    visitors = [Visitor(app) for app in apps]
    for visitor in visitors:
        visitor.get("/login").submit(email=ADMIN, password=PASSWORD)
    plain = [it.rule for it in apps[0].url_map.iter_rules() if "GET" in it.methods and not it.arguments]
    lists = "/", "/work", "/bearings", "/machines", "/findings", "/replacements"
    waiting = [*plain, *(path + query for path in lists for query in ASKED), f"/bearings/{2**31}"]
    given, seen = set(waiting), set()
    while waiting:
        url = waiting.pop(0)
        if (kind := url if url in given else kind_of(url)) not in seen and "/static/" not in url:
            seen.add(kind)
            reply = visitors[1].client.get(url)
            if reply.mimetype.startswith(NOT_TEXT):
                continue
            (status, lines), theirs = shown(visitors[0].client.get(url)), shown(reply)
            if not theirs[0] == status < 500:
                yield url, status, theirs[0]
            if lines != theirs[1] and url != "/settings":  # It says how this database is backed up.
                yield (
                    url,
                    next(it for it in zip([*lines, ""], [*theirs[1], ""], strict=False) if it[0] != it[1]),
                )
            waiting += map(unescape, re.findall(r'href="(/[^"#]*)', "".join(lines)))
    assert len(seen) > 80


def differing_lists(apps, token):
    scripts = [Script(app, token) for app in apps]
    rules = apps[0].extensions["api"].url_map.iter_rules()
    paths = [it.rule.removeprefix("/api/v1") for it in rules if "GET" in it.methods and not it.arguments]
    lists = [path for path in paths if "next_cursor" in (scripts[0].get(path).json or {})]
    assert len(lists) > 5
    for path in lists:
        ours, theirs = (script.every(path) for script in scripts)
        if ours != theirs:
            yield path, len(ours), len(theirs)


def test_the_demo_reads_the_same_on_both_databases(twins):
    apps, token = twins
    assert [*differing_pages(apps), *differing_lists(apps, token)] == []

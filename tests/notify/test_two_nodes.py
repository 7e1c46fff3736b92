"""Two real servers with data folders of their own, on one PostgreSQL."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import httpx
import pytest
from bs4 import BeautifulSoup

from schemas.accounts import Access, NewPassword, NewToken
from schemas.mail import MailTiming
from tests.support.pictures import UPRIGHT, quarters, sideways
from tests.support.server import serving
from tests.support.visitor import PASSWORD
from tracker.notify import recipients
from tracker.services.accounts import tokens, users
from tracker.services.admin import audit as checking

EMAIL = "manager@example.com"
WRITES = 16


def found(reply, selector, attribute):
    return BeautifulSoup(reply.text, "html.parser").select_one(selector)[attribute]


def submit(browser, form_at, send_to, files=None, **typed):
    hidden = BeautifulSoup(browser.get(form_at).text, "html.parser").select("form.form input[name][value]")
    kept = {it["name"]: it["value"] for it in hidden if it.get("type") not in ("checkbox", "radio")}
    return browser.post(send_to, data=kept | typed, files=files).raise_for_status()


@pytest.fixture
def nodes(overdue, post, tmp_path):
    ctx = overdue.ctx
    recipients.set_timing(ctx, MailTiming(hour=0))
    users.add_user(ctx, Access(email=EMAIL, role="manager"), NewPassword(password=PASSWORD))
    settings = {"SLEWTRACK_DATABASE_URL": ctx.config.database_url, "SLEWTRACK_SMTP_URL": post.url()}
    with ExitStack() as stack, ThreadPoolExecutor() as pool:

        def start(name):
            (tmp_path / name).mkdir()
            return stack.enter_context(serving(tmp_path / name, **settings)).url

        yield list(pool.map(start, ["one", "two"]))


@pytest.mark.parametrize("storage", ["postgres"], indirect=True)
def test_two_nodes_act_as_one(overdue, nodes, post):
    one, two = nodes
    for _ in range(600):
        if post.to("technician"):
            break
        time.sleep(0.1)

    with httpx.Client(trust_env=False, follow_redirects=True, timeout=60) as browser:
        submit(browser, f"{one}/login", f"{one}/login", email=EMAIL, password=PASSWORD)
        path, photo = f"/bearings/{overdue.bearing}/report", {"photos": ("seal.jpg", sideways())}
        saved = submit(browser, one + path, two + path, photo, what="It knocks")
        finding = browser.get(one + found(saved, "a[href*='/findings/']", "href"))
        assert quarters(browser.get(one + found(finding, ".photos img", "src")).content) == UPRIGHT

        before = checking.check(overdue.ctx).records
        browser.headers["Authorization"] = f"Bearer {tokens.create(overdue.ctx, NewToken(), EMAIL)}"

        def write(number):
            row = {"machine": "CR-1", "date": f"2026-01-{number + 1:02}", "meter": 2200 + 5 * number}
            browser.post(f"{nodes[number % 2]}/api/v1/readings", json=row).raise_for_status()

        with ThreadPoolExecutor(8) as pool:
            list(pool.map(write, range(WRITES)))

    audit = checking.check(overdue.ctx)
    assert (audit.records - before, audit.problems) == (WRITES, [])
    sent = [(mail["To"], mail["Subject"]) for mail in post.mails]
    assert post.to("technician")
    assert len(sent) == len(set(sent))

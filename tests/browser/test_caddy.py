"""The shipped Caddyfile, run by the real Caddy in front of the real server."""

import os
import ssl
import subprocess
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from threading import Thread

import httpx
import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import Error, expect
from sqlmodel import select
from werkzeug.serving import make_server

from tests.browser.yards import add_crane, person
from tests.support.chromium import LAUNCH, PLAIN_HOST
from tests.support.programs import free_ports, require, wait_until
from tests.support.server import serving
from tests.support.yard import PASSWORD, Yard
from tracker.cli.tls import ipad_objections
from tracker.core.config import Config
from tracker.core.context import system_clock
from tracker.store.tables import LoginFailure
from tracker.web.app import build_app

CADDYFILE = Path(__file__).parents[2] / "deploy" / "Caddyfile"


@contextmanager
def caddy(folder, **settings):
    log = folder / "caddy.log"
    given = {"listen": "127.0.0.1", "caddy_data": folder / "caddy", **settings}
    environment = {f"SLEWTRACK_{name.upper()}": str(value) for name, value in given.items()}
    environment |= {"PATH": os.environ["PATH"], "HOME": str(folder)}
    command = "caddy", "run", "--config", CADDYFILE
    with log.open("w") as output, subprocess.Popen(command, env=environment, stderr=output) as process:
        try:
            wait_until(lambda: "certificate obtained successfully" in log.read_text(), log.read_text)
            yield process
        finally:
            process.kill()


def trusting(browser, root):
    """Launch a Chromium that has been given the authority's certificate, as a tablet is."""
    (store := root.parent / ".pki" / "nssdb").mkdir(parents=True)
    subprocess.run(
        ["certutil", "-d", f"sql:{store}", "-A", "-t", "C,,", "-n", "yard", "-i", root], check=True
    )
    return closing(browser.browser_type.launch(env=os.environ | {"HOME": str(root.parent)}, **LAUNCH))


def under_serve(ctx, port, _):
    """With no base address, links and cookies have only the forwarded headers to go by."""
    return serving(ctx.config.data.parent, "--port", str(port), SLEWTRACK_TRUSTED_PROXIES="1")


@contextmanager
def under_wsgi(ctx, port, url):
    app = build_app(replace(ctx, config=Config(base_url=url, trusted_proxies=1)))
    server = make_server("127.0.0.1", port, app, threaded=True)
    Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
    try:
        yield
    finally:
        server.shutdown()


def fetch_root(host, http_port, https_port, path):
    address = f"http://127.0.0.1:{http_port}"
    with httpx.Client(base_url=address, headers={"Host": host}, trust_env=False) as plain:
        for other in "/root.key", f"{path}/due?page=2":
            assert plain.get(other).headers["Location"] == f"https://{host}:{https_port}{other}"
        return plain.get("/root.crt").raise_for_status().content


def guess_from_another_address(url, root):
    """Send a wrong password from a second loopback address, while claiming a third."""
    login = httpx.URL(f"{url}/login")
    transport = httpx.HTTPTransport(ssl.create_default_context(cafile=root), local_address="127.0.0.2")
    headers = {"Host": login.netloc.decode(), "X-Forwarded-For": "127.0.0.3"}
    where = {"url": login.copy_with(host="127.0.0.1"), "extensions": {"sni_hostname": login.host}}
    with httpx.Client(transport=transport, headers=headers) as client:
        form = BeautifulSoup(client.get(**where).text, "html.parser")
        token = form.select_one("[name=csrf_token]")["value"]
        client.post(**where, data={"csrf_token": token, "email": "nobody@example.com", "password": "wrong"})


@pytest.mark.parametrize(
    ("host", "path", "server"), [(PLAIN_HOST, "", under_serve), ("127.0.0.1", "/slewtrack", under_wsgi)]
)
def test_a_tablet_that_trusts_caddy_signs_in_and_then_starts_offline(
    host, path, server, ctx, browser, new_page, tmp_path
):
    require("caddy", "certutil")
    yard = Yard(ctx, system_clock)
    machine, _ = add_crane(yard)
    email = person(yard)
    http, https, upstream = free_ports(3)
    url, root = f"https://{host}:{https}{path}", tmp_path / "root.crt"
    ports = {"http_port": http, "https_port": https, "upstream": f"127.0.0.1:{upstream}"}
    with server(ctx, upstream, url), caddy(tmp_path, host=host, **ports) as proxy:
        root.write_bytes(fetch_root(host, http, https, path))
        (issued,) = (tmp_path / "caddy" / "certificates").rglob("*.crt")
        assert ipad_objections(issued, system_clock()) == []
        with pytest.raises(Error, match="CERT_AUTHORITY_INVALID"):
            new_page().goto(url)

        guess_from_another_address(url, root)
        with ctx.read() as tx:
            assert tx.session.exec(select(LoginFailure.address)).all() == ["127.0.0.2"]

        with trusting(browser, root) as chromium:
            page = chromium.new_page()
            page.goto(f"{url}/outbox")
            page.get_by_label("Email").fill(email)
            page.get_by_label("Password").fill(PASSWORD)
            page.get_by_role("button", name="Sign in").click()
            page.locator("#send").click()
            expect(page.locator("main")).to_contain_text("Ready: ")
            assert page.url == f"{url}/outbox"
            assert [(it["secure"], it["path"]) for it in page.context.cookies()] == [(True, path or "/")]
            assert page.evaluate("navigator.serviceWorker.ready.then(it => it.scope)") == f"{url}/"
            page.goto(f"{url}/labels")
            expect(page.locator(".lead")).to_contain_text(f"for {url}.")
            proxy.kill()
            proxy.wait()
            page.goto(f"{url}/machines/{machine}")
            expect(page.locator("body[data-copy-of]")).to_be_visible()

from dataclasses import replace

import pytest
from flask import Flask, request

from schemas.errors import Refused
from tests.support.visitor import Visitor
from tests.support.yard import PASSWORD
from tracker.core.config import Config, load_config
from tracker.services.accounts import logins
from tracker.web.app import build_app
from tracker.web.core import mounting


def seen(proxies, client, scheme="https"):
    app = Flask(__name__)
    app.get("/")(lambda: [request.remote_addr, request.url_root])
    mounting.install(app, Config(trusted_proxies=proxies))
    headers = {"X-Forwarded-For": client, "X-Forwarded-Proto": scheme, "X-Forwarded-Host": "yard.test"}
    return app.test_client().get("/", headers=headers).json


def test_forwarded_headers_are_ignored_unless_a_proxy_is_declared():
    assert seen(Config().trusted_proxies, "192.0.2.1") == ["127.0.0.1", "http://localhost/"]


@pytest.mark.parametrize(
    ("proxies", "forwarded", "client"),
    [
        (1, "192.0.2.1", "192.0.2.1"),
        (1, "192.0.2.9, 192.0.2.1", "192.0.2.1"),
        (2, "192.0.2.9, 192.0.2.1, 192.0.2.2", "192.0.2.1"),
        (2, "192.0.2.1", "127.0.0.1"),
        (1, "192.0.2.1:50123", "192.0.2.1"),
        (1, "2001:db8::1", "2001:db8::1"),
        (1, "[2001:db8::1]:50123", "2001:db8::1"),
        (1, "[unknown", "127.0.0.1"),
        (1, "", "127.0.0.1"),
    ],
)
def test_the_client_is_the_one_that_the_first_trusted_proxy_saw(proxies, forwarded, client):
    assert seen(proxies, forwarded) == [client, "https://yard.test/"]


def test_where_each_proxy_adds_a_scheme_the_first_trusted_one_counts():
    assert seen(2, "192.0.2.1, 192.0.2.2", "https, http")[1] == "https://yard.test/"


@pytest.mark.parametrize("count", ["-1", "192.0.2.1", "true"])
def test_the_number_of_proxies_must_be_a_count(count, monkeypatch):
    monkeypatch.setenv("SLEWTRACK_TRUSTED_PROXIES", count)
    with pytest.raises(Refused, match="SLEWTRACK_TRUSTED_PROXIES"):
        load_config()


def test_behind_a_proxy_one_clients_wrong_passwords_lock_out_nobody_else(yard, monkeypatch):
    yard.add_user("technician", email="fitter@example.com")
    monkeypatch.setattr(logins, "GUESSES", replace(logins.GUESSES, most_per_address=2))
    app = build_app(replace(yard.ctx, config=yard.ctx.config.model_copy(update={"trusted_proxies": 1})))

    def sign_in(address, email):
        visitor = Visitor(app)
        visitor.client.environ_base["HTTP_X_FORWARDED_FOR"] = address
        return visitor.get("/login").submit(email=email, password=PASSWORD).text

    for email in "a@example.com", "b@example.com":
        sign_in("192.0.2.1", email)
    assert logins.GUESSES.refusal in sign_in("192.0.2.1", "fitter@example.com")
    assert "Sign in" not in sign_in("192.0.2.2", "fitter@example.com")

"""The access token with which XOAUTH2 signs in to the mail server."""

import json
import re
from http import HTTPStatus
from time import monotonic

import httpx

from schemas.accounts import Role
from schemas.mail import read_smtp_url
from tracker.core import sealing
from tracker.core.config import Config
from tracker.core.context import Context
from tracker.notify.smtp import ServerFault, tls_context
from tracker.store.tables import Meta

TIME_OUT_S = 20.0
_LARGEST_ANSWER_BYTES = 100_000
_REPLACEMENT = "mail refresh token"
_TOKEN = re.compile(r"[!-~]+")
_ADVICE = {
    "invalid_client": "Check the client ID, and that the client secret is right and has not expired.",
    "unauthorized_client": "Check the client ID, and that the client may sign in this way.",
    "invalid_grant": "The refresh token or the consent has expired or was revoked. Give a new one.",
    "invalid_scope": "Check the scope.",
    "invalid_request": "Check the token address, the client ID and the scope.",
}
"""Only these words of a refusal are repeated, since the rest may quote a secret."""


def _require_whole(config: Config) -> None:
    needed = {
        "SLEWTRACK_SMTP_OAUTH_TOKEN_URL": config.smtp_oauth_token_url,
        "SLEWTRACK_SMTP_OAUTH_CLIENT_ID": config.smtp_oauth_client_id,
        "a client secret or a refresh token": config.smtp_oauth_client_secret
        or config.smtp_oauth_refresh_token,
        "a user in SLEWTRACK_SMTP_URL": read_smtp_url(config.smtp_url).user,
    }
    if missing := [name for name, value in needed.items() if not value]:
        raise ServerFault(f"Signing in to the mail server with OAuth needs {' and '.join(missing)}.")


def _ask(config: Config, form: dict[str, str]) -> tuple[int, dict[str, object]]:
    url, content, give_up_at = config.smtp_oauth_token_url, b"", monotonic() + TIME_OUT_S
    trust = tls_context(config.smtp_ca_file)
    trust.load_default_certs()
    try:
        # Plain http is for loopback only, and a proxy would carry it off the machine.
        with (
            httpx.Client(verify=trust, trust_env=url.lower().startswith("https:")) as http,
            http.stream("POST", url, data=form, timeout=TIME_OUT_S) as reply,
        ):
            for chunk in reply.iter_bytes():
                content += chunk
                if monotonic() > give_up_at:
                    raise httpx.ReadTimeout("The answer trickles.")
                if len(content) > _LARGEST_ANSWER_BYTES:
                    break
    except httpx.TimeoutException:
        raise ServerFault(f"The token address did not answer within {TIME_OUT_S:g} seconds.") from None
    except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
        untrusted = "CERTIFICATE_VERIFY_FAILED" in str(error)
        cause = "has a certificate that is not trusted" if untrusted else "could not be reached"
        raise ServerFault(f"The token address {cause}.") from None
    try:
        return reply.status_code, dict(json.loads(content))
    except (ValueError, TypeError, RecursionError):
        return reply.status_code, {}


def _given_grant(config: Config) -> list[str]:
    """Name the refresh token that was given, so that its replacement is forgotten when another is given."""
    return [config.smtp_oauth_token_url, config.smtp_oauth_client_id, config.smtp_oauth_refresh_token]


def _refresh_token(ctx: Context) -> str:
    with ctx.read() as tx:
        row = tx.session.get(Meta, _REPLACEMENT)
    kept = sealing.unseal(ctx, _REPLACEMENT, _given_grant(ctx.config), row.value) if row else None
    return kept["token"] if kept else ctx.config.smtp_oauth_refresh_token


def _keep(ctx: Context, replacement: str) -> None:
    sealed = sealing.seal(ctx, _REPLACEMENT, _given_grant(ctx.config), {"token": replacement})
    with ctx.write(Role.ADMIN) as tx:
        tx.session.merge(Meta(name=_REPLACEMENT, value=sealed))


def access_token(ctx: Context) -> str:
    """Fetch a token for one connection, by the refresh token if there is one, else by client credentials."""
    config = ctx.config
    _require_whole(config)
    refresh_token = _refresh_token(ctx)
    form = {
        "grant_type": "refresh_token" if refresh_token else "client_credentials",
        "client_id": config.smtp_oauth_client_id,
        "client_secret": config.smtp_oauth_client_secret,
        "scope": config.smtp_oauth_scope,
        "refresh_token": refresh_token,
    }
    status, answer = _ask(config, {name: value for name, value in form.items() if value})
    token, replacement = answer.get("access_token"), answer.get("refresh_token")
    if status != HTTPStatus.OK or not (isinstance(token, str) and _TOKEN.fullmatch(token)):
        code = str(answer.get("error"))
        said = f", {code}). {_ADVICE[code]}" if code in _ADVICE else ")."
        raise ServerFault(f"The token address gave no token (HTTP {status}{said}")
    if refresh_token and isinstance(replacement, str) and replacement not in ("", refresh_token):
        _keep(ctx, replacement)
    return token

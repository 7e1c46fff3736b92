"""The `Authorization` header, by each way of signing in."""

import json
import re
from base64 import b64encode

from schemas.telematics import Connection, FeedFault, Secrets, SignIn
from tracker.telematics.http_calls import Caller

_TOKEN = re.compile(r"[!-~]+")
_OAUTH_ERRORS = "invalid_client", "invalid_grant", "invalid_scope", "unsupported_grant_type"


def _basic(user: str, password: str) -> str:
    return f"Basic {b64encode(f'{user}:{password}'.encode()).decode()}"


def _bearer(token: object) -> str:
    if not (isinstance(token, str) and _TOKEN.fullmatch(bare := token.strip().removeprefix("Bearer "))):
        raise FeedFault("The token has spaces or other characters that no token has.")
    return f"Bearer {bare}"


def _granted(caller: Caller, to: Connection, secrets: dict[str, str]) -> object:
    form = {"grant_type": "client_credentials", "scope": to.scope}
    headers = {"Accept": "application/json"}
    if to.sign_in is SignIn.PASSWORD:
        form |= {"grant_type": "password", "username": to.user_name, "password": secrets["password"]}
    client_secret = secrets.get("client_secret", "")
    if client_secret and to.sign_in is not SignIn.CLIENT_IN_BODY:
        headers["Authorization"] = _basic(to.client_id, client_secret)
    else:
        form |= {"client_id": to.client_id, "client_secret": client_secret}
    filled = {name: value for name, value in form.items() if value}
    reply = caller.call("The sign-in server", "POST", to.token_address, data=filled, headers=headers)
    try:
        answer = dict(json.loads(reply.content))
    except (ValueError, TypeError, RecursionError):
        answer = {}
    if reply.status == 200 and (token := answer.get("access_token") or answer.get("accessToken")):
        return token
    code = f", {answer['error']}" if answer.get("error") in _OAUTH_ERRORS else ""
    advice = "the credentials" if reply.status in (400, 401, 403) else "the token address"
    raise FeedFault(f"The sign-in server gave no token (HTTP {reply.status}{code}). Check {advice}.")


def authorization(caller: Caller, to: Connection, secrets: Secrets) -> str:
    """Sign in and return the header. No token is kept: one lasts an hour or two, and polls are rarer."""
    revealed = secrets.revealed()
    if to.sign_in is SignIn.BASIC:
        return _basic(to.user_name, revealed["password"])
    return _bearer(revealed["token"] if to.sign_in is SignIn.BEARER else _granted(caller, to, revealed))

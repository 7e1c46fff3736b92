"""Encrypting feeds' secrets with AES-GCM, under a key derived from this Slewtrack's own secret."""

import hmac
import json
import os
from base64 import b64decode, b64encode

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM

from schemas.telematics import Secrets
from tracker.core.context import Context
from tracker.store.tables import Feed

_NONCE_BYTES = 12


def _cipher(ctx: Context) -> AESGCM:
    return AESGCM(hmac.digest(ctx.secret().encode(), b"telematics secrets", "sha256"))


def _destination(feed: Feed) -> bytes:
    """Return the addresses that the secrets are bound to, so that they cannot be opened for any other."""
    return json.dumps([feed.address, feed.token_address, feed.sign_in]).encode()


def seal(ctx: Context, feed: Feed, secrets: dict[str, str]) -> None:
    nonce = os.urandom(_NONCE_BYTES)
    sealed = _cipher(ctx).encrypt(nonce, json.dumps(secrets).encode(), _destination(feed))
    feed.sealed_secrets = b64encode(nonce + sealed).decode()


def unseal(ctx: Context, feed: Feed) -> Secrets | None:
    """Decrypt the secrets. Return None if the addresses, the sign-in or Slewtrack's secret have changed."""
    try:
        sealed = b64decode(feed.sealed_secrets)
        opened = _cipher(ctx).decrypt(sealed[:_NONCE_BYTES], sealed[_NONCE_BYTES:], _destination(feed))
    except (InvalidTag, ValueError):
        return None
    return Secrets.model_validate_json(opened)

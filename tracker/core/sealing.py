"""Encrypting stored secrets with AES-GCM, under a key derived from this Slewtrack's own secret."""

import hmac
import json
import os
from base64 import b64decode, b64encode
from collections.abc import Mapping, Sequence

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM

from tracker.core.context import Context

_NONCE_BYTES = 12


def _cipher(ctx: Context, purpose: str) -> AESGCM:
    return AESGCM(hmac.digest(ctx.secret().encode(), purpose.encode(), "sha256"))


def seal(ctx: Context, purpose: str, destination: Sequence[str], secrets: Mapping[str, str]) -> str:
    """Encrypt secrets so that they open only for this purpose, and for the addresses in `destination`."""
    nonce, bound_to = os.urandom(_NONCE_BYTES), json.dumps(destination).encode()
    sealed = _cipher(ctx, purpose).encrypt(nonce, json.dumps(secrets).encode(), bound_to)
    return b64encode(nonce + sealed).decode()


def unseal(ctx: Context, purpose: str, destination: Sequence[str], text: str) -> dict[str, str] | None:
    """Decrypt secrets. Return None if the destination or Slewtrack's own secret has changed."""
    try:
        sealed, bound_to = b64decode(text), json.dumps(destination).encode()
        opened = _cipher(ctx, purpose).decrypt(sealed[:_NONCE_BYTES], sealed[_NONCE_BYTES:], bound_to)
    except (InvalidTag, ValueError):
        return None
    return dict(json.loads(opened))

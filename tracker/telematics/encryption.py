"""Sealing a feed's secrets, so that they open only for the addresses that they were typed for."""

from schemas.telematics import Secrets
from tracker.core import sealing
from tracker.core.context import Context
from tracker.store.tables import Feed

_PURPOSE = "telematics secrets"


def _destination(feed: Feed) -> list[str]:
    return [feed.address, feed.token_address, feed.sign_in]


def seal(ctx: Context, feed: Feed, secrets: dict[str, str]) -> None:
    feed.sealed_secrets = sealing.seal(ctx, _PURPOSE, _destination(feed), secrets)


def unseal(ctx: Context, feed: Feed) -> Secrets | None:
    """Decrypt the secrets. Return None if the addresses, the sign-in or Slewtrack's secret have changed."""
    opened = sealing.unseal(ctx, _PURPOSE, _destination(feed), feed.sealed_secrets)
    return None if opened is None else Secrets.model_validate(opened)

"""The mail settings that an administrator stored, and how they join the environment's."""

from dataclasses import replace

from schemas.mail_setup import MailAddresses, MailServer
from schemas.values import Value
from tracker.core import sealing
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.store.tables import Meta

STORED_AS = "mail setup"


class StoredMail(Value):
    server: MailServer = MailServer()
    addresses: MailAddresses = MailAddresses()
    sealed_secrets: str = ""
    revision: int = 0


def stored_mail(tx: Transaction) -> StoredMail:
    row = tx.session.get(Meta, STORED_AS)
    return StoredMail.model_validate_json(row.value) if row else StoredMail()


def _destination(server: MailServer) -> list[str]:
    return [server.url(password=""), server.sign_in, server.token_url, server.client_id]


def seal_for(ctx: Context, server: MailServer, secrets: dict[str, str]) -> str:
    return sealing.seal(ctx, STORED_AS, _destination(server), secrets)


def secrets_for(ctx: Context, server: MailServer, sealed: str) -> dict[str, str]:
    """Open the sealed secrets. There are none for any server but the one that they were typed for."""
    return sealing.unseal(ctx, STORED_AS, _destination(server), sealed) or {}


def with_stored_mail(ctx: Context) -> Context:
    """Return the context with the stored mail settings wherever the environment has none.

    A server and its login come whole from one or the other, so that no secret goes to the other's host.
    """
    with ctx.read() as tx:
        stored = stored_mail(tx)
    config, server = ctx.config, stored.server
    added = {name: text for name, text in stored.addresses if not getattr(config, name)}
    if server.host and not config.smtp_url:
        secrets = secrets_for(ctx, server, stored.sealed_secrets)
        added |= {
            "smtp_url": server.url(secrets.get("password", "")),
            "smtp_oauth_token_url": server.token_url,
            "smtp_oauth_client_id": server.client_id,
            "smtp_oauth_scope": server.scope,
            "smtp_oauth_client_secret": secrets.get("client_secret", ""),
            "smtp_oauth_refresh_token": secrets.get("refresh_token", ""),
        }
    return replace(ctx, config=config.model_copy(update=added))

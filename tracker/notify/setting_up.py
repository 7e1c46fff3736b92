"""Setting up mail in the browser. Every node reads what is stored when it next sends."""

import logging

from sqlalchemy import update
from sqlmodel import col

from schemas.accounts import Role
from schemas.errors import Refused
from schemas.mail_setup import MailAddresses, MailSecrets, MailServer
from schemas.values import NEEDED, Predicate
from tracker.core.context import Context
from tracker.core.mail_setup import STORED_AS, StoredMail, seal_for, secrets_for, stored_mail
from tracker.services.gate import changes
from tracker.store.outbox import IS_WAITING
from tracker.store.tables import Mail, Meta

_LOG = logging.getLogger(__name__)
_AGAIN = Predicate("must be entered again, as a stored secret serves only the server that it was given for")


def set_by_environment(ctx: Context) -> dict[str, str]:
    """Return the settings that the environment decides, each with the name of its variable."""
    names = "smtp_url", "mail_from", "base_url"
    return {name: f"SLEWTRACK_{name.upper()}" for name in names if getattr(ctx.config, name)}


def read(ctx: Context) -> StoredMail:
    with ctx.read(Role.ADMIN) as tx:
        tx.actor.require_every_site("set up mail")
        return stored_mail(tx)


def _sealed(ctx: Context, stored: StoredMail, server: MailServer, typed: MailSecrets) -> str:
    """Seal the secrets that the way of signing in takes. One left empty keeps its stored value."""
    way = server.sign_in
    if not server.host:
        if server.user:
            raise Refused(NEEDED, "host")
        return ""
    new = {name: text for name, it in typed if name in way.takes and (text := it.get_secret_value())}
    secrets = secrets_for(ctx, server, stored.sealed_secrets) | new
    values, had = server.model_dump() | secrets, secrets_for(ctx, stored.server, stored.sealed_secrets)
    if missing := next((name for name in way.needs if not values.get(name)), None):
        raise Refused(_AGAIN if missing in had else NEEDED, missing)
    # A refresh token may need no client secret, but one that the same client had must not vanish unnoticed.
    was_used = "client_secret" in had and server.client_id == stored.server.client_id
    if was_used and "client_secret" not in secrets:
        raise Refused(_AGAIN, "client_secret")
    return seal_for(ctx, server, secrets)


def save(
    ctx: Context, server: MailServer, secrets: MailSecrets, addresses: MailAddresses, seen: int | None = None
) -> None:
    """Store the settings, except those that the environment decides, and try the waiting mail afresh."""
    fixed = set_by_environment(ctx)
    with ctx.write(Role.ADMIN) as tx:
        tx.actor.require_every_site("set up mail")
        stored = stored_mail(tx)
        changes.require_as_seen(seen, stored.revision)
        if "smtp_url" in fixed:
            server, sealed = stored.server, stored.sealed_secrets
        else:
            sealed = _sealed(ctx, stored, server, secrets)
        addresses = addresses.model_copy(update={name: it for name, it in stored.addresses if name in fixed})
        new = StoredMail(
            server=server, addresses=addresses, sealed_secrets=sealed, revision=stored.revision + 1
        )
        tx.session.merge(Meta(name=STORED_AS, value=new.model_dump_json()))
        tx.session.exec(update(Mail).where(IS_WAITING, col(Mail.attempts) > 0).values(next_try_at=tx.now))
    _LOG.info("%s set up mail, with %s as the stored server.", ctx.actor.name, server.host or "none")

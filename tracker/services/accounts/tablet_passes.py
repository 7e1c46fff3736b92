"""The pass by which a tablet shows whose pages and entries it holds, once their login is gone.

It opens no page and stores no record. With it, a tablet learns that its user has been deactivated, and hands
in what they had left waiting.
"""

import hmac
from datetime import timedelta

from schemas.accounts import Actor
from schemas.errors import Forbidden
from tracker.core.context import Context
from tracker.core.people import actor_of
from tracker.store.tables import User

HANDS_IN_FOR = timedelta(days=90)


def _signature(ctx: Context, claim: str) -> str:
    return hmac.new(ctx.secret().encode(), f"tablet pass {claim}".encode(), "sha256").hexdigest()


def issue(ctx: Context) -> str:
    claim = f"{ctx.actor.id}.{int((ctx.clock() + HANDS_IN_FOR).timestamp())}"
    return f"{claim}.{_signature(ctx, claim)}"


def _deactivated(ctx: Context, shown: str) -> tuple[Actor | None, bool]:
    """The pass's holder if they are deactivated, and whether it is still good for handing in."""
    claim, _, signature = shown.rpartition(".")
    if not hmac.compare_digest(signature.encode(), _signature(ctx, claim).encode()):
        return None, False
    user_id, until = map(int, claim.split("."))
    with ctx.read() as tx:
        user = tx.session.get(User, user_id)
        return actor_of(tx, user) if user and not user.active else None, tx.now.timestamp() < until


def is_refused(ctx: Context, shown: str) -> bool:
    return _deactivated(ctx, shown)[0] is not None


def leaver(ctx: Context, shown: str) -> Actor:
    """The deactivated person who may hand in an entry with this pass. Anyone else must sign in."""
    actor, is_in_time = _deactivated(ctx, shown)
    if actor is None or not is_in_time:
        raise Forbidden("Sign in to send this entry.")
    return actor

"""The transaction in which records and the register are written."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

from reports.alarm_words import effects_in_words
from schemas.accounts import Role
from schemas.alarms import AlarmEffect, AlarmOutcome
from schemas.errors import Surprising
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.services.gate import derive
from tracker.services.gate.origin import amends, newest_numbers, origin_of
from tracker.store.records import digest

_PLAIN_CONSEQUENCES = AlarmOutcome.RAISED, AlarmOutcome.REVOKED
"""Whoever records a fault or a decision means these. Only whoever amends something needs telling."""


class _RollBack(Exception):
    pass


def alarms_told(tx: Transaction, deferred: Iterable[AlarmEffect] = ()) -> list[str]:
    """What a change did to the alarms at its author's sites, for the warnings of a reply."""
    return effects_in_words(it for it in {*tx.alarm_effects, *deferred} if tx.actor.sees(it.site_id))


def _tell_first(tx: Transaction, confirmation: str) -> None:
    """Roll the change back and ask, unless its author has confirmed just these effects on alarms."""
    effects = sorted(tx.alarm_effects)
    if effects and not amends(tx.session, origin_of(tx)):
        effects = [it for it in effects if it.outcome not in _PLAIN_CONSEQUENCES]
    if effects:
        question = Surprising(" ".join(effects_in_words(effects)), "confirmed", about=digest(effects))
        if not question.is_answered_by(confirmation):
            raise question


@contextmanager
def writing(ctx: Context, role: Role) -> Iterator[Transaction]:
    """Commit a change together with its summaries and the alarms that it keeps, or commit nothing."""
    with ctx.write(role) as tx:
        tx.began_after = tx.began_after or newest_numbers(tx.session)
        tx.is_attended = ctx.confirmation is not None
        yield tx
        derive.update_summaries(tx)
        if ctx.confirmation is not None:
            _tell_first(tx, ctx.confirmation)


@contextmanager
def rehearsing(ctx: Context, role: Role) -> Iterator[Transaction]:
    """Make a change and roll it back. Its `alarm_effects` then say what it would do."""
    with suppress(_RollBack), writing(ctx, role) as tx:
        yield tx
        derive.update_summaries(tx)
        raise _RollBack

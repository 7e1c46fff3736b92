"""The transaction in which records and the register are written."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

from reports.alarm_words import RING_ELSEWHERE, effects_in_words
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


@dataclass(frozen=True)
class _Joined(Context):
    tx: Transaction = field(kw_only=True)

    @contextmanager
    def read(self, role: Role = Role.VIEWER) -> Iterator[Transaction]:
        self.actor.require(role)
        outer, self.tx.actor = self.tx.actor, self.actor
        try:
            yield self.tx
        finally:
            self.tx.actor = outer

    write = read


def joined(ctx: Context, tx: Transaction) -> Context:
    """A context that makes every service it is given to work in this one transaction."""
    return _Joined(ctx.config, ctx.database, ctx.clock, ctx.actor, tx=tx)


def alarms_told(tx: Transaction, deferred: Iterable[AlarmEffect] = ()) -> list[str]:
    """What a change did to the alarms at its author's sites, for the warnings of a reply."""
    return effects_in_words(it for it in {*tx.alarm_effects, *deferred} if tx.actor.sees(it.site_id))


def query_values(
    tx: Transaction, doubts: Sequence[str], field: str, values: Iterable[object], *, confirmed: bool | str
) -> None:
    """Ask about doubtful values, unless they are confirmed. A tick given for anything else is void."""
    question = Surprising(doubts, field, about="values-" + digest(" ".join(doubts), *values))
    if tx.is_attended and (tx.tick or not confirmed):
        tx.questions.append(question)
    elif not question.is_answered_by(confirmed):
        raise question


def _tell_first(tx: Transaction, confirmation: str) -> None:
    """Roll the change back and ask, unless its author has confirmed just these doubts and effects."""
    questions = list(tx.questions)
    effects = sorted(tx.alarm_effects)
    if effects and not amends(tx.session, origin_of(tx)):
        effects = [it for it in effects if it.outcome not in _PLAIN_CONSEQUENCES]
    if effects:
        told = (it if tx.actor.sees(it.site_id) else it._replace(serial=RING_ELSEWHERE) for it in effects)
        # What the change creates has other ids the next time, as PostgreSQL does not roll those back.
        about = digest(sorted((it.outcome, it.what, it.serial) for it in effects))
        questions.append(Surprising(" ".join(effects_in_words(told)), "confirmed", about=about))
    if questions and not (whole := Surprising.together(questions)).is_answered_by(confirmation):
        raise whole


@contextmanager
def writing(ctx: Context, role: Role) -> Iterator[Transaction]:
    """Commit a change together with its summaries and the alarms that it keeps, or commit nothing."""
    with ctx.write(role) as tx:
        tx.began_after = tx.began_after or newest_numbers(tx.session)
        tx.tick = ctx.confirmation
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

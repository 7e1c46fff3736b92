"""Putting right the stored times that a clock which was ahead has left behind."""

import logging
from collections.abc import Mapping
from datetime import datetime, timedelta

from sqlalchemy import ColumnElement
from sqlmodel import col, select, update

from schemas.accounts import Role
from tracker.core.context import OPERATOR, Context
from tracker.core.transaction import Transaction
from tracker.services.accounts.password_links import ADMINS_LINK_LASTS
from tracker.store.tables import ApiToken, ImportBatch, LoginFailure, PasswordLink, ResetRequest, Upload

NODES_DIFFER = timedelta(minutes=2)
"""The clocks of two nodes may differ by this much without either being thought wrong."""
NEVER_AHEAD = timedelta(0)
_log = logging.getLogger(__name__)


def pull_back(ctx: Context, longest: Mapping[datetime | None, timedelta]) -> None:
    """Set to now each time in these columns that is further ahead than it can rightly have been set."""

    def too_far(tx: Transaction, column: datetime | None) -> ColumnElement[bool]:
        return col(column) > tx.now + longest[column] + NODES_DIFFER

    ctx = ctx.acting_as(OPERATOR)
    with ctx.read() as tx:
        wrong = [it for it in longest if tx.session.exec(select(1).where(too_far(tx, it)).limit(1)).first()]
    if wrong:
        with ctx.write(Role.ADMIN) as tx:
            for column in wrong:
                table = col(column).class_  # type: ignore[attr-defined]
                tx.session.exec(update(table).where(too_far(tx, column)).values({column: tx.now}))
        _log.warning("The clock has gone back. Times ahead of it were reset: %s.", ", ".join(map(str, wrong)))


def put_right(ctx: Context) -> None:
    """See that no lock-out, password link or dead import outlasts its term."""
    past = LoginFailure.at, ResetRequest.at, ApiToken.used_at, Upload.alive_at, ImportBatch.alive_at
    pull_back(ctx, dict.fromkeys(past, NEVER_AHEAD) | {PasswordLink.expires_at: ADMINS_LINK_LASTS})

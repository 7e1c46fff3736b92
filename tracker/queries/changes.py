"""The log of changes to the register, the settings and the accounts."""

from collections.abc import Iterable

from sqlalchemy import ColumnElement, false
from sqlmodel import col, select

from schemas.accounts import Role
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.queries.paging import Page, page_of, window
from tracker.store.tables import Change, Installation, User
from tracker.store.tables.base import Editable


def changes_to(tx: Transaction, rows: Iterable[Editable | None]) -> list[Change]:
    """The logged changes to these rows, newest first."""
    wanted: ColumnElement[bool] = false()
    for row in filter(None, rows):
        wanted |= (col(Change.subject) == str(row.__tablename__)) & (col(Change.subject_id) == row.id)
    return list(tx.session.exec(select(Change).where(wanted).order_by(col(Change.id).desc())))


def list_changes(ctx: Context, page: int | None = 1) -> Page[Change]:
    with ctx.read(Role.MANAGER) as tx:
        query = select(Change).where(col(Change.site_id).in_(tx.sites) | col(Change.site_id).is_(None))
        if not (tx.actor.may(Role.ADMIN) and tx.actor.site_ids is None):
            query = query.where(Change.subject != User.__tablename__)
        offset, limit = window(page)
        return page_of(
            list(tx.session.exec(query.order_by(col(Change.id).desc()).offset(offset).limit(limit))), page
        )


ELSEWHERE = "A machine at another site"


def as_seen_by_actor(tx: Transaction, change: Change, hidden_installations: set[int]) -> Change:
    """The change, without the names of machines and sites that the actor may not see."""
    elsewhere = (change.site_id is not None and not tx.actor.sees(change.site_id)) or (
        change.subject == Installation.__tablename__ and change.subject_id in hidden_installations
    )
    known = {"", *(site.name for site in tx.sites.values())}

    def shown(name: str, value: str) -> str:
        if name == "site" and value not in known:
            return "another site"
        return ELSEWHERE if name == "machine" and value and elsewhere else value

    differences = [[name, *(shown(name, it) for it in values)] for name, *values in change.differences]
    what = f"{change.subject.capitalize()}: a change at another site" if elsewhere else change.what
    return Change(**change.model_dump(exclude={"what", "differences"}), what=what, differences=differences)

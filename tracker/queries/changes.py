"""The log of changes to the register, the settings and the accounts."""

from collections.abc import Iterable

from sqlalchemy import ColumnElement, false
from sqlalchemy.orm import aliased
from sqlmodel import col, select
from sqlmodel.sql.expression import SelectOfScalar

from schemas.accounts import Role
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.queries.paging import Page, page_of, window
from tracker.store.tables import Change, Feed, Installation, Machine, User
from tracker.store.tables.base import Editable

ELSEWHERE = "A machine at another site"
_AT_A_SITE = "site", "machine", "bearing", "installation"
_NEWEST_FIRST = col(Change.id).desc()


def changes_to(tx: Transaction, rows: Iterable[Editable | None]) -> list[Change]:
    """The logged changes to these rows, newest first, as the actor may see them."""
    wanted: ColumnElement[bool] = false()
    for row in filter(None, rows):
        wanted |= (col(Change.subject) == str(row.__tablename__)) & (col(Change.subject_id) == row.id)
    return _as_seen_by_actor(tx, select(Change).where(wanted).order_by(_NEWEST_FIRST))


def list_changes(ctx: Context, page: int | None = 1) -> Page[Change]:
    with ctx.read(Role.MANAGER) as tx:
        is_here = col(Change.site_id).in_(tx.sites)
        query = select(Change).where(is_here | col(Change.site_id).is_(None))
        if tx.actor.site_ids is not None:
            # The changes at a site that was removed have no site either.
            query = query.where(is_here | col(Change.subject).not_in(_AT_A_SITE))
        if not (tx.actor.may(Role.ADMIN) and tx.actor.site_ids is None):
            query = query.where(Change.subject != User.__tablename__)
            own_feeds = is_here if tx.actor.may(Role.ADMIN) else false()
            query = query.where((col(Change.subject) != Feed.__tablename__) | own_feeds)
        offset, limit = window(page)
        return page_of(_as_seen_by_actor(tx, query.order_by(_NEWEST_FIRST).offset(offset).limit(limit)), page)


def _as_seen_by_actor(tx: Transaction, query: SelectOfScalar[Change]) -> list[Change]:
    """Load the changes, without the names of machines and sites that the actor may not see."""
    if tx.actor.site_ids is None:
        return list(tx.session.exec(query))
    # Each change holds the site that it left its row at, so the one before it says where the row came from.
    earlier = aliased(Change)
    same_row = col(earlier.subject) == Change.subject, col(earlier.subject_id) == Change.subject_id
    came_from = select(earlier.site_id).where(*same_row, col(earlier.id) < Change.id)
    machine_is_at = (
        select(Machine.site_id)
        .join(Installation)
        .where(Installation.id == Change.subject_id, Change.subject == Installation.__tablename__)
    )
    with_sites = query.add_columns(
        came_from.order_by(col(earlier.id).desc()).limit(1).scalar_subquery(), machine_is_at.scalar_subquery()
    )
    return [_masked(tx, *row) for row in tx.session.execute(with_sites)]


def _masked(tx: Transaction, change: Change, came_from: int | None, machine_is_at: int | None) -> Change:
    elsewhere = any(it is not None and not tx.actor.sees(it) for it in (change.site_id, machine_is_at))

    def shown(field: str, value: str, site_id: int | None) -> str:
        if field == "site" and value and not (site_id and tx.actor.sees(site_id)):
            return "another site"
        return ELSEWHERE if field == "machine" and value and elsewhere else value

    differences = [
        [field, shown(field, before, came_from), shown(field, after, change.site_id)]
        for field, before, after in change.differences
    ]
    what = f"{change.subject.capitalize()}: a change at another site" if elsewhere else change.what
    return Change(**change.model_dump(exclude={"what", "differences"}), what=what, differences=differences)

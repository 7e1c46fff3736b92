"""Whose job a machine is: its own assignee's, or else its site's.

An assignment names an email address, so a workbook can bring it before the account exists.
It counts only while that person is active and may log work at the site.
"""

from functools import cached_property

from sqlalchemy import ColumnElement, case, false, literal, or_
from sqlalchemy.orm import Mapped
from sqlmodel import col, select

from schemas.accounts import Actor, Role
from tracker.core.people import actors_of
from tracker.core.transaction import Transaction
from tracker.store.tables import Machine, User

OWN_MACHINE, OWN_SITE, OTHERS = range(3)
"""The order of a person's jobs."""
Ids = Mapped[int] | Mapped[int | None] | ColumnElement[int]


class Assignees:
    """The assignments in force. People are read only once something turns out to be assigned."""

    def __init__(self, tx: Transaction) -> None:
        self.tx = tx

    @cached_property
    def workers(self) -> dict[str, Actor]:
        """The active people who may log work, by email address, in the order of their names."""
        actors = actors_of(self.tx, self.tx.session.exec(select(User).where(col(User.active))).all()).values()
        by_name = sorted(actors, key=lambda it: it.name.casefold())
        return {it.email: it for it in by_name if it.may(Role.TECHNICIAN)}

    def able(self, email: str, site_id: int) -> Actor | None:
        """Return the person with this address, if they may work at the site."""
        person = self.workers.get(email) if email else None
        return person if person and person.sees(site_id) else None

    def of(self, site_id: int, own: str = "") -> Actor | None:
        """Return who looks after a site, or after one of its machines whose own assignee is `own`."""
        return self.able(own, site_id) or self.able(self.tx.all_sites[site_id].assignee, site_id)

    def _taken(self) -> ColumnElement[bool]:
        """Select the machines whose own assignment is in force."""
        named, sites = col(Machine.assignee), self.tx.all_sites
        return or_(
            false(),
            *(
                (named == email) & col(Machine.site_id).in_([it for it in sites if self.able(email, it)])
                for email in self.workers
            ),
        )

    def rank(self, person: Actor | None, machine_id: Ids, site_id: Ids) -> ColumnElement[int]:
        """Say in SQL whether a place is the person's own machine, at their own site, or neither.

        With no person, the machines of nobody count as at their site. A site's store has no machine.
        """
        if person and not (person.email and person.may(Role.TECHNICIAN)):
            return literal(OTHERS)
        email = person.email if person else ""
        sites = [it for it in self.tx.all_sites if person is None or person.sees(it)]
        own = select(Machine.id).where(Machine.assignee == email, col(Machine.site_id).in_(sites))
        whens = [(machine_id.in_(own), OWN_MACHINE)] if person else []
        named = [it for it in sites if person is None or self.tx.all_sites[it].assignee == email]
        if theirs := [it for it in named if person or not self.of(it)]:
            whens += [(machine_id.in_(select(Machine.id).where(self._taken())), OTHERS)]
            whens += [(site_id.in_(theirs), OWN_SITE)]
        return case(*whens, else_=OTHERS) if whens else literal(OTHERS)

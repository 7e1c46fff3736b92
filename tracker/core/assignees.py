"""Whose job a machine is: its own assignee's, or else its site's.

An assignment names an email address, so a workbook can bring it before the account exists.
It counts only while that person is active and may log work at the site.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from enum import IntEnum
from functools import cached_property, partial
from typing import Any

from sqlalchemy import ColumnElement, false, func, or_
from sqlalchemy.sql.expression import SQLColumnExpression
from sqlmodel import col, select
from sqlmodel.sql.expression import SelectOfScalar

from schemas.accounts import Actor, Role
from schemas.names import by_name
from tracker.core.people import actors_of
from tracker.core.transaction import Transaction
from tracker.store.tables import Machine, User

NOBODY = "nobody"
"""In a filter, in place of an address."""
Ids = SQLColumnExpression[Any]


class Whose(IntEnum):
    """The order in which a person is shown jobs."""

    OWN_MACHINE = 0
    OWN_SITE = 1
    OTHERS = 2


class Assignees:
    """The assignments in force. People are read only once something turns out to be assigned."""

    def __init__(self, tx: Transaction) -> None:
        self.tx = tx

    @classmethod
    def within(cls, tx: Transaction) -> "Assignees":
        """Return the one that all the reads of this transaction share."""
        shared: Assignees = tx.session.info.setdefault(cls, cls(tx))
        return shared

    @cached_property
    def workers(self) -> dict[str, Actor]:
        """The active people who may log work, by email address, in the order of their names."""
        actors = actors_of(self.tx, self.tx.session.exec(select(User).where(col(User.active))).all()).values()
        return {it.email: it for it in by_name(actors) if it.may(Role.TECHNICIAN)}

    @cached_property
    def by_machine(self) -> dict[int, str]:
        """The address that each assigned machine names."""
        query = select(Machine.id, Machine.assignee).where(col(Machine.assignee) > "")
        return dict(self.tx.session.exec(query).all())

    def able(self, email: str, site_id: int) -> Actor | None:
        """Return the person with this address, if they may work at the site."""
        person = self.workers.get(email) if email else None
        return person if person and person.sees(site_id) else None

    def of(self, site_id: int, own: str = "") -> Actor | None:
        """Return who looks after a site, or after one of its machines whose own assignee is `own`."""
        return self.able(own, site_id) or self.able(self.tx.all_sites[site_id].assignee, site_id)

    def whose(self, email: str, site_id: int, own: str = "") -> Whose:
        if (person := self.of(site_id, own)) is None or person.email != email:
            return Whose.OTHERS
        return Whose.OWN_MACHINE if own == email else Whose.OWN_SITE

    def _machines_of(self, people: Iterable[Actor | None]) -> SelectOfScalar[int]:
        """Select the machines that are themselves assigned to one of these people, who may work there."""
        # People who share their sites share a condition, as a database takes only so many.
        by_sites = defaultdict(list)
        for person in people:
            if person and person.email and person.may(Role.TECHNICIAN):
                by_sites[tuple(filter(person.sees, self.tx.all_sites))].append(person.email)
        named, site_id = col(Machine.assignee), col(Machine.site_id)
        theirs = (named.in_(emails) & site_id.in_(sites) for sites, emails in by_sites.items())
        return select(Machine.id).where(or_(false(), *theirs))

    def _left_to_site(self, email: str, machine_id: Ids, site_id: Ids) -> ColumnElement[bool]:
        """Select the stores, and the machines with nobody of their own, at this address's sites."""
        named = (id_ for id_, site in self.tx.all_sites.items() if email in (NOBODY, site.assignee))
        if not (sites := [it for it in named if (self.of(it) is None) == (email == NOBODY)]):
            return false()
        taken = self._machines_of(self.workers.values())
        return site_id.in_(sites) & func.coalesce(machine_id, 0).not_in(taken)

    def are_for(self, email: str, machine_id: Ids, site_id: Ids) -> ColumnElement[bool]:
        """Select the places that are the job of the person with this address, or of `NOBODY`."""
        own = self._machines_of([self.workers.get(email)])
        return machine_id.in_(own) | self._left_to_site(email, machine_id, site_id)

    def own_places(self) -> list[Callable[[Ids, Ids], ColumnElement[bool]]]:
        """List the conditions for what comes first for the user who asks, in the order of `Whose`."""
        me, found = self.tx.actor, list[Callable[[Ids, Ids], ColumnElement[bool]]]()
        own = self._machines_of([me])
        if me.email and self.tx.session.exec(own.limit(1)).first():
            found.append(lambda machine_id, _: machine_id.in_(own))
        if me.email and any(site.assignee == me.email for site in self.tx.all_sites.values()):
            found.append(partial(self._left_to_site, me.email))
        return found

"""Which of our machines a feed's machine may be. A suggestion is never acted on without a person."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from sqlalchemy import select as select_columns
from sqlmodel import col, select

from tracker.core.transaction import Transaction
from tracker.store.summaries.search import Search
from tracker.store.tables import Feed, FeedUnit, Machine, MachineSummary
from tracker.telematics.matching import letters_and_digits

MOST_SHOWN = 20
_SHORTEST_INSIDE = 5
"""A number shorter than this is not looked for in notes, where it could turn up by chance."""


class Suggestion(NamedTuple):
    machine_id: int
    name: str
    site: str
    meter: float | None
    """The machine's last reading, for comparing with the feed's."""
    why: str = ""


def _unlinked_machines(tx: Transaction, feed: Feed) -> Any:
    taken = (
        select(FeedUnit.machine_id).filter_by(feed_id=feed.id).where(col(FeedUnit.machine_id).is_not(None))
    )
    sites = [id_ for id_ in tx.sites if not feed.address or feed.site_id in (None, id_)]
    columns = map(col, (Machine.id, Machine.name, Machine.site_id, MachineSummary.meter, Machine.note))
    query = select_columns(*columns).join(MachineSummary, col(MachineSummary.machine_id) == Machine.id)
    return query.where(col(Machine.site_id).in_(sites), col(Machine.id).not_in(taken)).order_by(
        MachineSummary.key
    )


def search(tx: Transaction, feed: Feed, text: str) -> list[Suggestion]:
    query = _unlinked_machines(tx, feed).where(Search(tx.session, text).machines()).limit(MOST_SHOWN)
    rows = tx.session.exec(query)
    return [Suggestion(id_, name, tx.sites[site].name, meter) for id_, name, site, meter, _ in rows]


def suggest(tx: Transaction, feed: Feed, rows: Sequence[FeedUnit]) -> dict[int, list[Suggestion]]:
    """Suggest machines for each unit, keyed by the unit's id."""
    wanted: dict[str, list[tuple[int, str]]] = defaultdict(list)
    for row in rows:
        for label, text in (
            ("equipment ID", row.equipment_id),
            ("PIN", row.pin),
            ("serial number", row.serial),
        ):
            if bare := letters_and_digits(text):
                wanted[bare].append((row.id, label))
    found: dict[int, dict[int, Suggestion]] = {row.id: {} for row in rows}
    for id_, name, site_id, meter, note in tx.session.exec(_unlinked_machines(tx, feed)) if wanted else ():
        words = map(letters_and_digits, re.findall(r"[\w-]+", f"{name} {note}"))
        places = [(letters_and_digits(name), "is its name")]
        places += [(word, "is in its name or note") for word in words if len(word) >= _SHORTEST_INSIDE]
        for text, where in places:
            for unit_id, label in wanted.get(text, ()):
                suggestion = Suggestion(id_, name, tx.sites[site_id].name, meter, f"the {label} {where}")
                found[unit_id].setdefault(id_, suggestion)
    return {unit_id: list(each.values())[:MOST_SHOWN] for unit_id, each in found.items()}

"""May this ring be fitted, or registered? The rules are those of `rules.fitting`."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date
from typing import NamedTuple

from sqlalchemy import ColumnElement
from sqlalchemy import select as select_columns
from sqlmodel import col, select

from reports.fitting_words import fitted_in_words, lookalike_in_words, unfit_in_words
from schemas.errors import Named, Refused, Surprising
from schemas.fitting import Unfit
from schemas.lives import SPENT
from schemas.standing import ReasonCode
from tracker.core.lookups import installations_of
from tracker.core.transaction import Transaction
from tracker.rules.fitting import alarms_among, lifted_by_refurbishing, plain_serial, why_unfit
from tracker.store import histories
from tracker.store.db.database import in_chunks
from tracker.store.tables import Bearing, BearingSummary
from tracker.store.tables.base import table_of


class Lookalike(NamedTuple):
    """A registered ring that should not run, with nearly the serial of another."""

    serial: str
    why: Unfit


def unfit_among(tx: Transaction, bearing_ids: Collection[int]) -> dict[int, list[Unfit]]:
    """By id, what speaks against each of these rings that should not run."""
    return {
        id_: why
        for chunk in in_chunks(bearing_ids, histories.MOST_LOADED)
        for id_, history in histories.load(tx.session, chunk).bearings.items()
        if (why := why_unfit(history.assessment, tx.today(history.bearing.site_id)))
    }


def by_plain_serial(tx: Transaction, *conditions: ColumnElement[bool]) -> dict[str, list[int]]:
    """The ids of the registered bearings at every site, since a ring can travel."""
    found = defaultdict(list)
    for key, id_ in tx.session.exec(select(Bearing.key, Bearing.id).where(*conditions)):
        found[plain_serial(key)].append(id_)
    return dict(found)


def lookalike_among(tx: Transaction, bearing_ids: Collection[int]) -> Lookalike | None:
    unfit = sorted(unfit_among(tx, bearing_ids).items())
    return next((Lookalike(tx.session.get_one(Bearing, id_).serial, why[0]) for id_, why in unfit), None)


def _lookalike_ids(tx: Transaction, bearing: Bearing) -> list[int]:
    plain = plain_serial(bearing.serial)
    holds_its_characters = col(Bearing.key).like(f"%{'%'.join(filter(str.isalnum, plain))}%")
    return by_plain_serial(tx, holds_its_characters, col(Bearing.id) != bearing.id).get(plain, [])


def lookalike_of(tx: Transaction, bearing: Bearing) -> Lookalike | None:
    return lookalike_among(tx, _lookalike_ids(tx, bearing))


def _was_fit(tx: Transaction, bearing_ids: Collection[int]) -> dict[int, bool]:
    """Tell by id whether the summary, which does not yet show this change, has nothing against the ring."""
    c = table_of(BearingSummary).c
    columns = c.bearing_id, c.site_id, c.scrapped, c.removal_cause, c.end_of_life_from, c.reasons
    return {
        it.bearing_id: not (
            it.scrapped
            or it.removal_cause in SPENT
            or (it.end_of_life_from or date.max) <= tx.today(it.site_id)
            or any(reason["code"] == ReasonCode.HAZARD for reason in it.reasons)
        )
        for it in tx.session.execute(select_columns(*columns).where(c.bearing_id.in_(bearing_ids)))
    }


def doubt_lookalikes(tx: Transaction, rings: Iterable[histories.BearingHistory]) -> None:
    """Where this change makes a removed ring unfit, mark each lookalike that may be it, fitted again.

    Call it before the summaries are replaced. A lookalike that has none yet was asked about as it was added.
    """
    unfit = {
        it.bearing.id: it
        for it in rings
        if it.installations and not it.fitted and why_unfit(it.assessment, tx.today(it.bearing.site_id))
    }
    newly = [unfit[id_] for id_, was_fit in _was_fit(tx, unfit).items() if was_fit] if unfit else []
    for ring in newly:
        for id_ in _was_fit(tx, _lookalike_ids(tx, ring.bearing)):
            other, came_out = tx.session.get_one(Bearing, id_), ring.installations[-1].span[1]
            if not other.resembles and all(came_out <= it.span[0] for it in installations_of(tx, id_)):
                other.resembles = ring.bearing.serial
                tx.touched_bearings.add(id_)


def _twins(tx: Transaction) -> list[list[int]]:
    return [ids for ids in by_plain_serial(tx).values() if len(ids) > 1]


def unfit_twins(tx: Transaction) -> set[int]:
    """The ids of the rings that should not run, and have nearly the serial of another."""
    return set(unfit_among(tx, [id_ for ids in _twins(tx) for id_ in ids]))


def doubt_successors(tx: Transaction, first_new_id: int, unfit_before: set[int]) -> list[Bearing]:
    """Mark, and return, each bearing that was first fitted after an unfit lookalike was taken off.

    A file can condemn the one or register the other, so this is known only once its records count.
    Where it did neither, the doubt has been settled or stands already.
    """
    doubted, unfit = [], unfit_twins(tx)
    for ids in (it for it in _twins(tx) if unfit.intersection(it)) if unfit else ():
        spans = {id_: [row.span for row in installations_of(tx, id_)] for id_ in ids}
        for id_ in (it for it in ids if spans[it]):
            bearing = tx.session.get_one(Bearing, id_)
            others = set(ids) - {id_} - (set() if id_ >= first_new_id else unfit_before)
            before = [it for it in others if spans[it] and spans[it][-1][1] <= spans[id_][0][0]]
            if not bearing.resembles and (found := lookalike_among(tx, before)):
                bearing.resembles = found.serial
                tx.touched_bearings.add(id_)
                doubted.append(bearing)
    return doubted


def _ask(tx: Transaction, question: str, about: str) -> None:
    tx.questions.append(Surprising(question, "confirmed", about=f"ring-{about}"))


def admit_serial(tx: Transaction, bearing: Bearing, tick: str | None) -> None:
    """Query a serial that may be an unfit ring's. Where nobody can be asked, the bearing keeps the doubt."""
    if not (found := lookalike_of(tx, bearing)):
        return
    if tick is None:
        bearing.resembles = found.serial
    else:
        _ask(tx, lookalike_in_words(*found), f"like-{plain_serial(found.serial).encode().hex()}")


def admit_ring(
    tx: Transaction, bearing: Bearing, tick: str | None, *, goes_in: bool, refurbished: bool, reason: str
) -> None:
    """Judge a ring, before the change that puts it into a machine or calls it refurbished."""
    if refurbished and not reason.strip():
        raise Refused("Say what was done to the ring, and by whom.", "refurbished_reason")
    unfit = unfit_among(tx, [bearing.id]).get(bearing.id, [])
    lifted = lifted_by_refurbishing(unfit) if refurbished else []
    if alarms_among(lifted) and not tx.actor.qualified:
        advice = "Only a qualified person may call it refurbished."
        raise Refused(f"{unfit_in_words(bearing.serial, lifted[0])} {advice}", "refurbished")
    gravest = next((why for why in unfit if goes_in and why not in lifted), None)
    if gravest is Unfit.HAZARD:
        advice = "A qualified person must decide that anew first."
        raise Refused(f"{unfit_in_words(bearing.serial, gravest)} {advice}", see=Named("bearing", bearing.id))
    if gravest and tick is not None:
        _ask(tx, fitted_in_words(bearing.serial, gravest), f"{gravest}-{bearing.id}")

"""A correction or withdrawal is no way round a qualified person's decision."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from schemas.errors import Forbidden
from tracker.core.transaction import Transaction
from tracker.rules.findings.findings import END_OF_LIFE, findings_of
from tracker.store import histories, records


def _standing(tx: Transaction, bearing_id: int) -> dict[tuple[str, str], str]:
    """What only a qualified person may end, each with the words for ending it."""
    found = histories.load(tx.session, [bearing_id])
    history = found.bearings[bearing_id]
    # End of life follows the measurements, so a mistyped one can be put right until someone has ruled on it.
    return {
        ("finding", each.key): f"close the finding “{each.title}”"
        for each in findings_of(history.assessment, tx.today(history.bearing.site_id))
        if each.is_open and (each.key != END_OF_LIFE or each.latest)
    } | {("stop", stop.record_id): "lift a tag-out" for stops in found.stops.values() for stop in stops}


@contextmanager
def findings_kept(tx: Transaction, record_id: str) -> Iterator[None]:
    """Refuses a change to the record, by anyone unqualified, that closes a finding or lifts a tag-out."""
    versions = [] if tx.actor.qualified else records.versions(tx.session, record_id)
    with standing_kept(tx, [each.bearing_id for each in versions[-1:] if each.bearing_id]):
        yield


@contextmanager
def standing_kept(tx: Transaction, bearing_ids: Iterable[int]) -> Iterator[None]:
    standing = {id_: _standing(tx, id_) for id_ in bearing_ids}
    yield
    for bearing_id, before in standing.items():
        after = _standing(tx, bearing_id) if before else {}
        if ended := [words for key, words in before.items() if key not in after]:
            raise Forbidden(f"That would {ended[0]}, which only a qualified person may do.")

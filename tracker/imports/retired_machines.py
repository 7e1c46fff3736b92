"""Telling whoever imports rows for a retired machine."""

from collections.abc import Iterable

from reports.admission_words import objection_in_words
from tracker.rules.admission import retired_query
from tracker.rules.facts import RecordFacts
from tracker.rules.retirement import last_turn


def warning_if_retired(name: str, records: Iterable[RecordFacts]) -> str:
    gone, _ = last_turn(records)
    return objection_in_words(retired_query(name, gone)) if gone else ""

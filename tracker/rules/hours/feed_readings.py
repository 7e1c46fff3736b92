"""Whether a feed's meter value is a reading, a lag, or something for a person to look at."""

from collections.abc import Collection

from schemas.telematics import FeedOutcome
from tracker.rules.hours.readings import HOURS_A_DAY, ROUNDING_H, MeterValue, marks_of, new_contradictions


def judge(accepted: list[MeterValue], from_feeds: Collection[str], value: MeterValue) -> FeedOutcome:
    """Decide what becomes of a feed's value. `from_feeds` are the sources of the values no person typed."""
    clashes = new_contradictions(accepted, [*accepted, value])
    if not clashes:
        return FeedOutcome.STORED
    marks, _ = marks_of([*accepted, value])
    hours = {mark.value: mark.hours for mark in marks}
    own = [mark.hours for mark in marks if mark.value.source in from_feeds and mark.day < value.day]
    for clash in clashes:
        other = clash.other(value)
        if not clash.fell or other.source in from_feeds:
            return FeedOutcome.HELD
        if other.day > value.day:
            lags = hours[value] - hours[other] <= ROUNDING_H
        elif own:
            # Behind the person, but the feed's own count has not gone back.
            lags = hours[value] >= own[-1]
        else:
            lags = hours[other] - hours[value] <= HOURS_A_DAY
        if not lags:
            return FeedOutcome.HELD
    return FeedOutcome.LAGS

"""The words for a telematics feed that is not working."""

from typing import assert_never

from reports.words import moment
from schemas.telematics import FeedTrouble, TroubleCode

_MOST_NAMED = 5


def trouble_text(trouble: FeedTrouble) -> str:
    """Say what is wrong, in sentences that follow one which names the feed."""
    match trouble.code:
        case TroubleCode.FAILED:
            return trouble.fault
        case TroubleCode.SILENT:
            return f"It has given nothing since {moment(trouble.since)}."
        case TroubleCode.UNLISTED:
            more = len(trouble.machines) - _MOST_NAMED
            names = ", ".join(trouble.machines[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")
            return f"It has not listed {names} since {moment(trouble.since)}."
        case _:
            assert_never(trouble.code)

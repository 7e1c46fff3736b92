"""The standing with which a document opens."""

from collections.abc import Iterator

from reports import standing_words
from reports.pdf import blocks
from reports.pdf.blocks import Block, TextLine, Tone, small
from schemas.standing import ReasonCode, Standing, StandingReason
from schemas.units import day_text
from tracker.documents.dossier_data import Dossier

_TONES: dict[Standing, Tone] = {
    Standing.STOP: "bad",
    Standing.ATTEND: "caution",
    Standing.UNKNOWN: "unknown",
    Standing.GOOD: "good",
}


def _lines(about: Dossier, reason: StandingReason) -> Iterator[TextLine]:
    sentence, action = standing_words.placed_sentence(reason), standing_words.action(reason)
    if reason.code.standing is Standing.GOOD:
        yield small(f"Note: {sentence}")
        return
    yield f"{sentence} {action}." if action else sentence
    if reason.code is ReasonCode.OUT_OF_SERVICE:
        yield from (small(f"{day_text(stop.day)}. {stop.why}") for stop in about.stops)


def standing(about: Dossier, remark: str = "") -> Block:
    """How the bearing stands on the day that the document is made, and why."""
    report = about.view.standing
    return blocks.notice(
        _TONES[report.standing],
        f"Standing on {day_text(about.view.today)}: {report.label}",
        blocks.styled(standing_words.meaning(report.standing), "strong"),
        *(line for reason in (*report.reasons, *about.restrictions) for line in _lines(about, reason)),
        small(remark),
    )

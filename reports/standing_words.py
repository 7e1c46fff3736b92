"""Each reason of a standing as a sentence, with the one action that settles it."""

from typing import NamedTuple

from schemas.standing import ReasonCode, Standing, StandingReason
from schemas.tasks import task_label
from schemas.units import day_text


class _Words(NamedTuple):
    sentence: str
    action: str = ""


_C = ReasonCode
_DECIDE = "Have a qualified person decide"
_REPAIR = "Repair it, and have a qualified person check it"
_WORDS = {
    _C.OUT_OF_SERVICE: _Words("The machine is out of service{since}.", "Have a qualified person return it"),
    _C.HAZARD: _Words("“{name}” is ruled a hazard.", "Put it right, and have a qualified person decide"),
    _C.END_OF_LIFE: _Words("The ring is at end of life.", "Replace it, or have a qualified person decide"),
    _C.DUTY_FAILS: _Words("Its duty fails the rating check.", "Accept the duty, or give it up"),
    _C.FINDING_UNDECIDED: _Words("“{name}”{on} waits for a decision.", _DECIDE),
    _C.EVENT_CHECK_DUE: _Words("{task} is due after the {name}{on}.", "Log it"),
    _C.REPAIR_OVERDUE: _Words("“{name}” was to be repaired{by}.", _REPAIR),
    _C.RESTRICTION_LAPSED: _Words("The restriction for “{name}” is due for review{since}.", _DECIDE),
    _C.WEAR_WARNING: _Words("The {about} clearance has used {share} of its limit.", "Plan its replacement"),
    _C.LIFE_WARNING: _Words("It is near its limit of {about}.", "Plan its replacement"),
    _C.RESTRICTED: _Words("Restricted: “{name}”, with a review{on}.", "Keep to it until it is lifted"),
    _C.REPAIR_PENDING: _Words("“{name}” is to be repaired{by}.", _REPAIR),
    _C.MONITOR_LAPSED: _Words("“{name}” was to be looked at again{on}.", _DECIDE),
    _C.WEAR_WATCH: _Words("The {about} clearance is on watch.", "Have a qualified person look at the trend"),
    _C.DUTY_REFERRED: _Words("Its duty must go to the maker.", "Accept the duty, or give it up"),
    _C.EVENT_METER_DUE: _Words("The meter is unread since the return from hire{on}.", "Read the meter"),
    _C.WORK_OVERDUE: _Words("{task} is overdue.", "Log it"),
    _C.BEING_WORKED_OUT: _Words("Its records have changed, and are being worked out.", "Look again shortly"),
    _C.RETIRED: _Words(
        "The machine was retired{on}, and is no longer kept track of.", "Bring it back to use it"
    ),
    _C.NO_BEARING: _Words("No bearing is registered in this position.", "Install a bearing"),
    _C.NOT_INSTALLED: _Words("It is not in a machine."),
    _C.MAY_BE_UNFIT_RING: _Words("It may be {name}, a ring that must not run.", "Say whether it is"),
    _C.ENTRY_HELD: _Words("An entry from a tablet waits for review.", "Review the entry"),
    _C.METER_HELD: _Words("A meter value waits for review.", "Review the meter value"),
    _C.WEAR_UNCERTAIN: _Words("The {about} readings contradict each other.", "Measure again"),
    _C.WEAR_OUT_OF_DATE: _Words("The {about} clearance measured{on} no longer tells its wear.", "Measure it"),
    _C.NO_LIMIT: _Words("There is no wear limit for the {about} clearance.", "Enter the limit"),
    _C.NO_BASELINE: _Words("The {about} clearance has no baseline.", "Measure it"),
    _C.LATE_BASELINE: _Words("Wear before the first {about} test is unknown.", "Enter the as-new value"),
    _C.LIFE_UNKNOWN: _Words("It has a limit on hours or age, which are unknown.", "Enter its installation"),
    _C.DUTY_UNCONFIRMED: _Words("Its duty may have changed with the erection{on}.", "Confirm the duty"),
    _C.METER_NEVER_READ: _Words("The meter has never been read.", "Read the meter"),
    _C.METER_CONTRADICTED: _Words("The meter value{on} contradicts another.", "Correct the wrong one"),
    _C.METER_STUCK: _Words("The meter stopped{on}. Is it stuck, or the machine idle?", "Say which"),
    _C.METER_UNREAD: _Words("The meter has not been read{since}.", "Read the meter"),
    _C.BACK_AT_WORK: _Words(
        "It is greased often for a laid-up machine. Is it back at work?", "Read the meter"
    ),
    _C.USAGE_UNKNOWN: _Words("{task} may be overdue: the hours since are unknown.", "State the hours a week"),
    _C.STATED_HOURS_UNCONFIRMED: _Words("Its hours a week need confirming.", "Confirm the hours"),
    _C.MONITORED: _Words("“{name}” is being monitored."),
    _C.WATCH_SEEN: _Words("The {about} clearance is on watch, and a qualified person has seen it."),
    _C.JUDGED_OTHERWISE: _Words("A qualified person has recorded what it is judged by: {name}"),
    _C.DATED_AHEAD: _Words("A record is dated ahead{on}, and counts for nothing until then.", "Correct it"),
    _C.WORK_DUE: _Words("{task} is due.", "Log it"),
    _C.LAID_UP: _Words("The machine is laid up, so its tasks are paused."),
    _C.HOURS_ESTIMATED: _Words("Its hours are estimated."),
}


_MEANINGS = {
    Standing.STOP: "Do not use it.",
    Standing.ATTEND: "It needs attention.",
    Standing.UNKNOWN: "Its records cannot show that it is fine.",
    Standing.GOOD: "Its records show nothing wrong, and nothing missing.",
}


def _words(reason: StandingReason) -> _Words:
    if reason.code is _C.LIFE_UNKNOWN and reason.about:
        return _Words(
            "It has an age limit, but it came with hours already on it, so its age is unknown.",
            "Have a qualified person judge its age",
        )
    if reason.lacks_a_record:
        return _Words("{task} has no record yet.", "Log it, or its last known date")
    return _WORDS[reason.code]


def meaning(standing: Standing) -> str:
    return _MEANINGS[standing]


def sentence(reason: StandingReason) -> str:
    days = {word: f" {word} {day_text(reason.day)}" if reason.day else "" for word in ("on", "by", "since")}
    share = f"{int(round((reason.share or 0) * 100, 6))} %"
    names = {"about": reason.about, "task": task_label(reason.about), "name": reason.name}
    return _words(reason).sentence.format(**days, **names, share=share)


def placed_sentence(reason: StandingReason) -> str:
    """The sentence, after the serial or the position that it is about, where the reason names one."""
    place = reason.about if reason.code is ReasonCode.NO_BEARING else reason.serial
    return f"{place}: {sentence(reason)}" if place else sentence(reason)


def action(reason: StandingReason) -> str:
    """Empty for a note that asks for nothing."""
    return _words(reason).action

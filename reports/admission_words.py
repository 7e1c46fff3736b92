"""The gate's objections, as their reader is told them."""

from schemas.admission import Code, Objection

METER_ADVICE = "If the meter was replaced, record that first; if the other reading is wrong, correct it."
WORDS = {
    Code.METER_CONTRADICTS: "{} " + METER_ADVICE,
    Code.REPLACEMENT_CONTRADICTS: "{}",
    Code.REPLACEMENT_REPEATED: "This replacement is already recorded, with the same two values.",
    Code.SURPRISING_CLEARANCE: "{}",
    Code.SHORT_BASELINE: (
        "Nothing is entered at {}. This first test is the baseline, "
        "and wear can be measured only at the positions that it has."
    ),
    Code.NO_SUCH_BOLT: "The {} ring has {} bolts, and none is {}.",
    Code.LAY_UP_IN_FUTURE: "Record a lay-up or a return once it has happened.",
    Code.ALREADY_LAID_UP: "{} is already laid up. If the date is wrong, correct that record.",
    Code.NOT_LAID_UP: "{} is not laid up, so there is no return to record.",
    Code.RETURN_BEFORE_LAY_UP: "It cannot return before it was laid up.",
    Code.LAY_UPS_OUT_OF_ORDER: "That date is beyond another lay-up or return. Correct that one first.",
    Code.MACHINE_RETIRED: (
        "{} was retired on {}. This goes into its history, but nothing falls due on it "
        "until a manager brings it back."
    ),
    Code.RETIREMENT_IN_FUTURE: "Record this once it has happened.",
    Code.ALREADY_RETIRED: "{} is already retired.",
    Code.NOT_RETIRED: "{} is not retired.",
    Code.RETIREMENTS_OUT_OF_ORDER: "It was retired or brought back on {}, and this date cannot pass that.",
}


def objection_in_words(objection: Objection) -> str:
    return WORDS[objection.code].format(*objection.values)

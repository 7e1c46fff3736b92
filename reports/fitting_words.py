"""What is said when a ring that should not run is fitted, or registered again."""

from schemas.fitting import Unfit

_STATES = {
    Unfit.HAZARD: "stands as a hazard",
    Unfit.CONDEMNED: "is at end of life",
    Unfit.DAMAGED: "was removed as damaged",
    Unfit.WORN: "was removed as worn out",
    Unfit.SCRAPPED: "was scrapped, sold or sent away",
}


def unfit_in_words(serial: str, why: Unfit) -> str:
    return f"{serial} {_STATES[why]}."


def fitted_in_words(serial: str, why: Unfit) -> str:
    return f"{unfit_in_words(serial, why)} Is this the same ring? A new one needs its own serial."


def lookalike_in_words(serial: str, why: Unfit) -> str:
    return (
        f"A registered ring has nearly this serial: {unfit_in_words(serial, why)} Is this the same ring? "
        "If it is, use that entry, which has its history."
    )


def resembles_in_words(serial: str) -> str:
    return (
        f"It may be {serial}, which is condemned, worn out, damaged, scrapped or a hazard. "
        "Is this the same ring? "
        "Its standing is never good until a manager says, under Edit, that it is another."
    )

"""The sentence that sets a ring's rate of wear against its siblings'."""

from statistics import median

from schemas.units import LengthUnit, hours_text
from schemas.wear import RateComparison

TOO_LITTLE = (
    "There is too little measured over the same running hours to compare its wear with similar rings'."
)
IN_DOUBT = "Its readings are in doubt, so its wear is not compared with similar rings'."


def against_siblings(rates: RateComparison, unit: LengthUnit) -> str:
    own, theirs = ("at least " * it for it in (rates.own_at_least, rates.theirs_at_least))
    start, end = (hours_text(round(it)) for it in (rates.from_h, rates.to_h))
    span = f"From {start} to {end}" if rates.from_h else f"In its first {end}"
    low, middle, high = map(unit.wear, (rates.theirs_mm[0], median(rates.theirs_mm), rates.theirs_mm[-1]))
    others = f"a median of {theirs}{middle} for {len(rates.theirs_mm)} other rings"
    if len(rates.theirs_mm) == 1:
        others = f"{theirs}{middle} for one other ring"
    said = [
        f"{span} it wore {own}{unit.wear(rates.own_mm)} per 1,000 h,",
        f"against {others} of this model over the same hours"
        + ("." if low == high else f" ({low} to {high})."),
        "That is faster than any of them." * rates.is_faster,
        "That is slower than any of them." * rates.is_slower,
        "Its later wear is left out, as too few others were measured that far." * rates.leaves_out_latest,
    ]
    return " ".join(filter(None, said))

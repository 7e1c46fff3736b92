"""From a forecast's hours to its dates, and from those to an order."""

import json
import random
from dataclasses import replace
from datetime import date, timedelta
from itertools import accumulate

import pytest

from reports.outlook_words import headline, order_advice, rests_on
from schemas.duty_records import DutyChange
from schemas.forecast import Forecast, History, Range
from schemas.wear import WearState
from tests.support.duties import duty
from tests.support.paper_yard import PaperYard
from tracker.rules.forecast.replacement import budget_day
from tracker.rules.forecast.spares import Claim, served
from tracker.rules.forecast.usage import usages_of
from tracker.rules.forecast.vacancies import need_left_by

START = date(2020, 1, 1)
NARROW, WIDE = Range(5000, 6000, 7000), Range(5000, 7000, 9001)


def worn(increases=(0.3, 0.6, 0.9, 1.2), hours_a_year=1000, stated=None):
    """A ring with a limit of 2 mm, measured yearly. With stated hours, its machine has no meter."""
    yard = PaperYard(START)
    yard.add_machine(hours_per_week=stated)
    yard.fit(meter=None if stated else 0)
    yard.set_limit(increase=2)
    for year, mm in enumerate([0, *increases]):
        yard.on(START + timedelta(days=365 * year))
        yard.measure(0.4 + mm, meter=None if stated else hours_a_year * year)
    return yard


def given(yard, limit_at):
    """Assess the ring as if the forecast gave these running hours."""
    return replace(yard.assessment(), known={"tilt": (Forecast(limit_at, 0), False)})


def work_a_week(yard, hours, number):
    saved = json.dumps({"duty": duty(500, hours_per_week=hours).model_dump(mode="json")})
    return yard.add(DutyChange(name="Hook", number=number, verdict="pass", saved=saved))


def test_a_range_over_five_times_wide_gives_no_likely_month_and_says_when_to_measure():
    yard = worn()
    it = given(yard, WIDE)
    (series,) = it.condition.series
    said = headline(series, yard.today, date(2024, 6, 9))
    assert "not before December 2024; measure again by June 2024" in said
    assert "ost likely" not in " ".join([said, *rests_on(series)])
    assert (it.need.likely, it.need.dates.median) == (None, date(2026, 12, 30))


def test_a_range_just_five_times_wide_has_its_likely_month():
    yard = worn()
    it = given(yard, Range(5000, 7000, 9000))
    assert "most likely in December 2026" in headline(it.condition.series[0], yard.today)
    assert it.need.likely == date(2026, 12, 30)


def test_a_life_limit_is_a_firm_date_beside_a_wide_forecast():
    yard = worn()
    yard.set_life(hours=6000)
    need = given(yard, WIDE).need
    assert need.likely == date(2025, 12, 30)
    assert "life limit, it is to be replaced in December 2025" in order_advice(need, 6, yard.today)


def test_a_ring_at_warning_keeps_its_cost_however_wide_its_range():
    calm, warned = given(worn(), Range(6000, 9000, 30_000)), given(worn((0.4, 0.8, 1.2, 1.6)), WIDE)
    assert budget_day(calm.need, calm.condition) is None
    assert budget_day(warned.need, warned.condition) == warned.need.dates.low


def test_a_ring_with_only_its_baseline_is_not_to_order():
    yard = worn(())
    yard.later(30).read(300)
    need = given(yard, Range(1000, 2000, 3000)).need
    assert (need.order_by, bool(need.dates.median)) == (None, True)
    assert "nothing to order" in order_advice(need, None, yard.today)


def test_no_order_date_lies_before_the_fitting():
    yard = worn(())
    yard.later(60).measure(2.5, meter=500)
    assert yard.assessment().need.order_by == START


def test_only_an_assumed_lead_time_is_called_assumed():
    need = given(worn(), NARROW).need
    assert ["assumed" in order_advice(need, months, START) for months in (None, 12)] == [True, False]


@pytest.mark.parametrize("stated", [None, 20])
def test_a_lay_up_keeps_the_dates_and_never_makes_the_wear_unknown(stated):
    yard = worn(stated=stated)
    before = given(yard, NARROW).need
    yard.lay_up()
    it = given(yard.later(900), NARROW)
    assert (it.need, it.condition.series[0].untold_from) == (before, None)
    assert "laid up" in headline(it.condition.series[0], yard.today)


@pytest.mark.parametrize("laid_up", [False, True])
def test_a_seasonal_machine_goes_by_its_year_in_every_month(laid_up):
    yard, meter = worn(()), 0
    for month in range(1, 37):
        meter += 300 if 1 <= month % 12 <= 6 else 0
        yard.on(date(2020 + month // 12, month % 12 + 1, 1)).read(meter)
        if laid_up and month % 6 == 0:
            (yard.lay_up if month % 12 else yard.bring_back)(meter)
        if month > 12:
            assert usages_of(yard.meter()).likely == pytest.approx(1800 / 365, rel=0.02)


def test_years_laid_up_are_not_counted_as_use():
    yard = worn()
    yard.lay_up(4000)
    yard.later(800).bring_back(4000)
    yard.later(36).read(4100)
    assert usages_of(yard.meter()).likely == pytest.approx(1000 / 365, rel=0.02)


@pytest.mark.parametrize("by", ["stated hours", "duty", "meter"])
@pytest.mark.parametrize("seed", range(8))
def test_more_hours_a_week_never_give_a_later_date(seed, by):
    def dates(per_week):
        dice = random.Random(seed)
        increases = list(accumulate(round(dice.uniform(0.05, 0.3), 2) for _ in range(dice.randint(2, 5))))
        yard = worn(increases, 2080, stated=40 if by == "stated hours" else None)
        if by == "duty":
            yard.on(yard.today - timedelta(days=400))
            work_a_week(yard, 40, 1)
            yard.later(400)
        days = dice.randint(14, 200)
        yard.later(days)
        if by == "meter":
            yard.read(2080 * len(increases) + days * per_week // 7)
        elif per_week > 40:
            yard.state_hours(per_week) if by == "stated hours" else work_a_week(yard, per_week, 2)
        if dice.random() < 0.3:
            yard.later(dice.randint(1, 30)).lay_up()
        need = yard.assessment().need
        return [day or date.max for day in (need.order_by, *need.dates)]

    before, after = dates(40), dates(120)
    assert after == list(map(min, after, before))
    assert after[2] < before[2]


@pytest.mark.parametrize("seed", range(8))
def test_hours_a_week_that_were_higher_all_along_never_give_a_later_date(seed):
    dice = random.Random(seed)
    increases = list(accumulate(round(dice.uniform(0.05, 0.3), 2) for _ in range(dice.randint(2, 5))))
    siblings = tuple(
        History((0, 4000, 8000, 12_000), (0, mm, 2 * mm, 3 * mm), 2)
        for mm in (dice.uniform(0.2, 0.6) for _ in range(seed % 4))
    )

    def dates(per_week):
        it = worn(increases, stated=per_week).assessment()
        need = replace(it, facts=replace(it.facts, peers={"tilt": (siblings, ())})).need
        return [day or date.max for day in need.dates]

    # Running hours are rounded, which can move a date by a day.
    assert max((now - was).days for now, was in zip(dates(120), dates(40), strict=True)) <= 1


@pytest.mark.parametrize(
    ("last", "is_laid_up", "is_needed"),
    [(2.1, True, True), (1.6, True, True), (1.0, False, True), (1.0, True, False)],
)
def test_an_empty_position_needs_a_ring_unless_a_laid_up_machine_gave_up_a_sound_one(
    last, is_laid_up, is_needed
):
    yard = worn((0.5, last))
    yard.later(10).remove(2010)
    if is_laid_up:
        yard.lay_up()
    it = yard.assessment()
    need = need_left_by(it, it.facts.installations[-1])
    assert bool(need and need.order_by < need.likely <= yard.today) is is_needed


def test_spares_go_to_the_gravest_whatever_the_order_dates():
    claims = [
        Claim(1, 1, WearState.END_OF_LIFE, 1.02, date(2024, 1, 1)),
        Claim.of_vacancy(2, 1, date(2025, 1, 1)),
        Claim(3, 1, WearState.WARNING, 0.8, date(2023, 1, 1)),
        Claim(4, 1, WearState.WATCH, 0.6, date(2020, 1, 1)),
        Claim(5, 1, WearState.NO_BASELINE, 0.1, date(2026, 1, 1)),
        Claim(6, 1, WearState.OK, 0.3),
    ]
    for spares in range(7):
        assert served(reversed(claims), [2, *[1] * spares]) == {it.id for it in claims[:spares]}

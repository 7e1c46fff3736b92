"""What templates can use."""

from collections.abc import Iterable
from enum import StrEnum
from operator import attrgetter
from typing import Any
from urllib.parse import urlencode
from uuid import uuid4

from flask import Flask, g, request
from jinja2 import StrictUndefined
from werkzeug.local import LocalProxy

import catalogue
from catalogue.rating.results import factor_text
from reports import fit_words, order_words, outlook_words, plots, standing_words, wear_words, words
from schemas import bearings, limits, register, units
from schemas.accounts import Role
from schemas.lives import RemovalCause
from schemas.positions import position_label
from schemas.quantities import Unit, unit_for, unit_of
from schemas.standing import Standing
from schemas.tasks import Status, is_own_task, task_label
from schemas.wear import WearState
from tracker.core.config import Config
from tracker.rules.hours.readings import HOURS_A_DAY
from tracker.rules.wear.doubtful_readings import FAR_OFF_RATIO
from tracker.rules.wear.readings import NEAR_ZERO_MM
from tracker.web.core.access import ctx
from tracker.web.core.standing_actions import may_decide_at
from tracker.web.core.standing_lines import reason_lines, whole_machine


def _query(**changed: object) -> str:
    """Return this page's query string with some arguments changed."""
    return "?" + urlencode(
        {name: value for name, value in (request.args.to_dict() | changed).items() if value}
    )


def _pairs(items: Iterable[object], *attributes: str) -> list[Any]:
    """Return the value and label of each item, for a drop-down list."""
    return [attrgetter(*attributes)(item) if attributes else (item, item) for item in items]


def _choices(members: Iterable[StrEnum]) -> list[tuple[str, str]]:
    return [(each.value, getattr(each, "label", each.value.capitalize())) for each in members]


def _unit(name: str) -> Unit | None:
    return unit_of(name, ctx().actor.units)


def _quantity(metric: float, name: str) -> str:
    """Write a value in the user's units. `name` is a metric unit, or a field's name that ends in one."""
    unit = _unit(name)
    return unit.text(metric) if unit else f"{units.figure(metric, 3)} {name}".strip()


def _at_most(metric: float, name: str) -> str:
    return words.at_most(metric, unit_for(name, ctx().actor.units))


def _uses_plots() -> str:
    """Plotly needs inline styles, so only the pages that draw are allowed them."""
    g.plots = True
    return ""


def install(app: Flask, _: Config) -> None:
    environment = app.jinja_env
    environment.undefined = StrictUndefined
    environment.trim_blocks = environment.lstrip_blocks = True
    environment.filters.update(
        day=units.day_text,
        hours=units.hours_text,
        figure=units.figure,
        counted=units.counted,
        moment=words.moment,
        task=task_label,
        position=position_label,
        age=words.age,
        when=words.when,
        due_at=words.due_at,
        share=words.share,
        limit=lambda limit: wear_words.limit_text(limit, ctx().actor.units.length),
        month=units.month_text,
        quarter=words.quarter_text,
        headline=outlook_words.headline,
        order_advice=outlook_words.order_advice,
        order_news=order_words.order_news,
        money=units.money_text,
        lead_time=outlook_words.lead_time,
        rests_on=outlook_words.rests_on,
        sentence=standing_words.sentence,
        placed_sentence=standing_words.placed_sentence,
        meaning=standing_words.meaning,
        choices=_choices,
        pairs=_pairs,
        quantity=_quantity,
        at_most=_at_most,
        margin=words.margin,
        factor=factor_text,
        task_choices=lambda tasks: [(task, task_label(task)) for task in tasks],
    )
    environment.tests["own_task"] = is_own_task
    enums = Role, Status, WearState, units.Units, units.LengthUnit, bearings.BearingKind, bearings.BoltClass
    environment.globals.update(
        {each.__name__: each for each in (*enums, limits.Method, limits.Pattern, register.Whereabouts)},
        me=LocalProxy(lambda: ctx().actor),
        RemovalCause=RemovalCause,
        Standing=Standing,
        reason_lines=reason_lines,
        whole_machine=whole_machine,
        may_decide_at=may_decide_at,
        query=_query,
        unit_of=_unit,
        new_id=uuid4,
        fit_words=fit_words,
        HOURS_A_DAY=HOURS_A_DAY,
        FAR_OFF_RATIO=FAR_OFF_RATIO,
        NEAR_ZERO_MM=NEAR_ZERO_MM,
        USUAL_LEAD_MONTHS=register.USUAL_LEAD_MONTHS,
        uses_plots=_uses_plots,
        sparkline=plots.sparkline,
        catalogue=catalogue,
    )

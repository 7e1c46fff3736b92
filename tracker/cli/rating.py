"""The `rate` and `alternatives` commands."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeVar

import click

from tracker.cli.common import json_option, print_json, print_table

if TYPE_CHECKING:
    from catalogue.rating import MakerData, Rating, Requirement

F = TypeVar("F", bound=Callable[..., Any])
_BALL_DATA = "balls", "contact_angle_deg", "conformance"


def _number(typed: str) -> float | str:
    """Read a number such as 1e3. Other text, such as 1,5, is passed on for validation to read or refuse."""
    try:
        return float(typed)
    except ValueError:
        return typed


def _figure(option: str, field: str, metavar: str, words: str, required: bool = False) -> Callable[[F], F]:
    # Each option is named for the field that it fills, so that a fault leads back to it.
    return click.option(option, field, metavar=metavar, type=_number, required=required, help=words)


@click.command()
@click.argument("model")
@click.option("--maker", default="", help="Use this maker's table.")
@_figure("--axial", "axial_kn", "kN", "Axial load.", required=True)
@_figure("--moment", "moment_knm", "kNm", "Tilting moment; the sign is only a direction.", required=True)
@_figure("--radial", "radial_kn", "kN", "Radial load; the sign is only a direction.")
@_figure("--factor", "factor", "F", "The static factor required, from 1 to 10.")
@click.option("--duty", metavar="CLASS", help="light, middle, heavy or extreme; for loads that carry K.")
@click.option("--application", metavar="NAME", help="Such as 'tower crane'; for plain loads (K = 1).")
@_figure("--balls", "balls", "Z", "Balls in a row.")
@_figure("--contact-angle", "contact_angle_deg", "A", "In degrees, from 45 to 60.")
@_figure("--conformance", "conformance", "F", "Raceway conformance, from 0.52 to 0.54.")
@_figure("--service-factor", "service_factor", "SM", "The service factor of ASME SRB-1.")
@_figure("--hardness-hv", "hardness_hv", "HV", "Raceway hardness. Default: at least 58 HRC.")
@click.option("--bolt-class", metavar="C", help="8.8, 10.9, 12.9 or grade8. Unknown ones are rated as 8.8.")
@_figure("--tooth-force", "tooth_force_kn", "kN", "The pinion's peak force.")
@click.option("--suspended", is_flag=True, help="The load hangs from the bearing.")
@json_option
def rate(model: str, maker: str, as_json: bool, **options: Any) -> None:
    """Check a model against a static load. Give one of --factor, --duty and --application."""
    from catalogue import rating as library
    from tracker.cli.rating_output import print_rating, rating_json
    from tracker.core.config import load_config
    from tracker.services.admin.model_lookup import find_rateable

    given = {name: value for name, value in options.items() if value is not None}

    def fields_of(kind: Any) -> dict[str, Any]:
        return {name: value for name, value in given.items() if name in kind.model_fields}

    with _naming_the_option():
        requirement = _requirement(given)
        load = library.Load(**fields_of(library.Load))
        conditions = library.Conditions(**fields_of(library.Conditions))
        sheet, stored = find_rateable(load_config(), model, maker)
        data = library.MakerData(**stored.model_dump() | fields_of(library.MakerData))
        rating = library.rate(sheet, [load], requirement, conditions, data)
        if given.keys() & _BALL_DATA:
            _refuse_partial_ball_data(rating, data)
    return print_json(rating_json(rating)) if as_json else print_rating(rating)


@click.command()
@click.argument("model")
@click.option("--maker", default="", help="Use this maker's table.")
@json_option
def alternatives(model: str, maker: str, as_json: bool) -> None:
    """List the models that fit in a model's place, and those that are near."""
    from catalogue.rating import what_fits
    from catalogue.rating.maker_data import dimensions_of
    from reports import fit_words
    from schemas.units import Units
    from tracker.core.config import load_config
    from tracker.services.admin.model_lookup import find_added, find_rateable

    config = load_config()
    present = find_rateable(config, model, maker)
    rows: list[dict[str, Any]] = [
        {
            "model": it.model.designation,
            "maker": it.model.maker,
            "fits": it.fit.fits,
            "differences": [fit_words.difference(each, Units.METRIC) for each in it.fit.differences],
            "rating": fit_words.strength(it.strength),
            "notes": [*(fit_words.difference(each, Units.METRIC) for each in it.fit.also), *it.model.doubts],
        }
        for it in what_fits(*present, find_added(config))
    ]
    if as_json:
        return print_json(rows)
    cells = (
        [
            it["model"],
            it["maker"],
            "fits" if it["fits"] else "near",
            it["rating"],
            "; ".join(it["differences"]),
        ]
        for it in rows
    )
    known = dimensions_of(*present).has_bolt_circles
    nothing = (
        "No other model fits or is near."
        if known
        else "Its bolt circles are not known: enter its data sheet."
    )
    print_table(("Model", "Maker", "Fit", "Rating", "Differences"), cells, nothing)
    return click.echo(fit_words.SHORTLIST) if rows else None


def _requirement(given: dict[str, Any]) -> "Requirement":
    from catalogue.rating import by_application, by_duty, by_factor

    readers = {"factor": by_factor, "duty": by_duty, "application": by_application}
    found = [read(given[name]) for name, read in readers.items() if name in given]
    if len(found) != 1:
        raise click.UsageError("Give exactly one of --factor, --duty and --application.")
    return found[0]


def _refuse_partial_ball_data(rating: "Rating", data: "MakerData") -> None:
    """Refuse partial ball data, unless the rest can be assumed, as for a ball bearing of known size."""
    asme = next(each for each in rating.cases[0].checks if each.name == "asme")
    if asme.axial_capacity_kn is None and not all(getattr(data, name) for name in _BALL_DATA):
        raise click.UsageError(f"--balls, --contact-angle and --conformance do not apply. {asme.why_not}")


@contextmanager
def _naming_the_option() -> Iterator[None]:
    from pydantic import ValidationError

    from schemas.errors import Refused
    from schemas.values import problems

    try:
        yield
    except (ValidationError, Refused) as error:
        faults = {error.field: str(error)} if isinstance(error, Refused) else problems(error)
        for param in click.get_current_context().command.params:
            if param.name in faults:
                raise click.BadParameter(faults[param.name], param=param) from None
        raise

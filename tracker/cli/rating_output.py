"""The rating of one load, for scripts and for people."""

from collections.abc import Sequence
from math import floor
from typing import Any

import click

from catalogue.rating import Check, Part, Rating, Step, factor_text
from schemas.units import figure
from tracker.cli.common import print_table


def rating_json(rating: Rating) -> dict[str, Any]:
    model, (case,) = rating.model, rating.cases

    def checks(part: Part) -> dict[str, dict[str, Any]]:
        found = (each for each in case.checks if each.part == part)
        return {each.name.removeprefix(f"{part}_"): _check_json(each) for each in found}

    bolts = checks("bolts")
    known = (ring for ring in bolts.values() if ring["applies"])
    weaker = min(known, key=lambda ring: ring["moment_capacity_knm"], default={})
    return {
        "model": model.designation,
        "maker": model.maker,
        "kind": model.kind,
        "raceway_mm": model.raceway_mm,
        "element_mm": model.element_mm,
        "gear": model.gear,
        "verdict": rating.verdict,
        "governs": rating.governs,
        "required_factor": rating.requirement.factor,
        "max_moment_knm": rating.max_moment_knm,
        "methods": checks("raceway"),
        "bolts": {
            "checked": "bolts" not in rating.unchecked,
            **{name: weaker.get(name) for name in ("moment_capacity_knm", "factor", "passes")},
            **bolts,
        },
        "tooth_force": checks("gear").get("peak"),
        "reasons": rating.reasons,
        "notes": rating.notes,
    }


def _check_json(check: Check) -> dict[str, Any]:
    steps = {name: [step._asdict() for step in getattr(check.working, name)] for name in ("inputs", "steps")}
    return check.model_dump(exclude={"name", "part"}) | {"working": check.working.model_dump() | steps}


def print_rating(rating: Rating) -> None:
    model, (case,) = rating.model, rating.cases
    load, requirement = case.load, rating.requirement
    loads = Step("Fa", load.axial_kn, "kN"), Step("M", load.moment_knm, "kN·m")
    unchecked = "".join(f", {part} not checked" for part in rating.unchecked)
    click.echo(f"{model.designation} ({model.kind.label.lower()}): {rating.verdict.upper()}{unchecked}")
    click.echo(f"{_steps([*loads, Step('Fr', load.radial_kn, 'kN')])}. {requirement.label}.")
    click.echo("\n".join(rating.reasons))
    if rating.max_moment_knm is not None:
        most = figure(floor(rating.max_moment_knm * 10) / 10)
        click.echo(f"The largest moment that passes with these forces is {most} kN·m.")
    click.echo()
    header = "Check", "Capacity kN", "Capacity kN·m", "Factor", "Required", "Result", "Counts"
    print_table(header, map(_row, case.checks), "")
    for check in case.checks:
        working = check.working
        lines = check.why_not, working.formula, _steps(working.inputs), _steps(working.steps)
        click.echo(f"\n{check.title}" + (f" ({working.source})" if working.source else ""))
        unsaid = (each for each in working.assumptions if each not in rating.notes)
        click.echo("\n".join(f"  {line}" for line in (*lines, *unsaid) if line))
    click.echo("\n" + "\n".join(rating.notes))


def _row(check: Check) -> list[object]:
    capacities = check.axial_capacity_kn or check.force_capacity_kn, check.moment_capacity_knm
    return [
        check.title,
        *(each and figure(each) for each in capacities),
        check.factor and factor_text(check.factor),
        check.required and figure(check.required, 3),
        {True: "pass", False: "fail", None: "does not apply"}[check.passes],
        "yes" if check.counts else "no",
    ]


def _steps(steps: Sequence[Step]) -> str:
    return "; ".join(
        f"{label} {figure(value, 1 if unit else 3)} {unit}".strip() for label, value, unit in steps
    )

"""The `standing`, `due`, `wear`, `compliance` and `lives` commands."""

from collections.abc import Iterator
from datetime import date
from typing import Any

import click

from tracker.cli.common import (
    as_of_option,
    caught_up,
    json_option,
    maker_option,
    parse_day,
    print_json,
    print_table,
    site_option,
)


@click.command()
@as_of_option
@json_option
def standing(as_of: date | None, as_json: bool) -> None:
    """List how every position stands and why, worst first."""
    from tracker.queries.fleet import standings

    def rows(item: dict[str, Any]) -> Iterator[list[object]]:
        place = [item["serial"] or "no bearing", item["machine"], item["site"], item["standing"]]
        for reason in item["reasons"] or [{"text": "", "action": ""}]:
            yield [*place, reason["text"], reason["action"] or ""]
            place = [""] * len(place)

    items = standings.standing(caught_up(), as_of)
    if as_json:
        return print_json(items)
    header = "Serial", "Machine", "Site", "Standing", "Why", "What settles it"
    return print_table(header, (row for item in items for row in rows(item)), "No machine is registered.")


@click.command()
@as_of_option
@click.option("--all", "everything", is_flag=True, help="Include the tasks that are ok.")
@json_option
def due(as_of: date | None, everything: bool, as_json: bool) -> None:
    """List what is due, worst first."""
    from schemas.units import as_typed
    from tracker.queries.fleet import answers

    def row(item: dict[str, Any]) -> list[object]:
        meter = None if item["due_meter"] is None else "~" * item["estimated"] + as_typed(item["due_meter"])
        names = (item[name] for name in ("serial", "machine", "site", "task", "status"))
        days = item["due_date"], item["expected_date"]
        last_done = "~" * item["last_done_is_estimated"] + str(item["last_done"] or "no record")
        return [*names, last_done, meter, *days, item["standing"]]

    items = answers.due(caught_up(), as_of, everything=everything)
    if as_json:
        return print_json(items)
    header = "Serial", "Machine", "Site", "Task", "Status", "Last done", "Due meter", "Due date", "Expected"
    return print_table((*header, "Standing"), map(row, items), "Nothing is due.")


@click.command()
@click.argument("serial", default="")
@maker_option
@site_option
@as_of_option
@json_option
def wear(serial: str, maker: str, site: str, as_of: date | None, as_json: bool) -> None:
    """List how worn the installed bearings are, or the one named."""
    from reports.words import share
    from schemas.units import LengthUnit
    from tracker.queries.fleet import answers

    def row(item: dict[str, Any]) -> list[object]:
        lengths = (
            None if item[name] is None else LengthUnit.MM.wear(item[name])
            for name in ("increase_mm", "limit_mm")
        )
        used = None if item["used"] is None else share(item["used"], at_least=item["may_be_more_used"])
        dates = item["limit_date"] or {}
        return [
            item["serial"],
            item["machine"],
            item["method"],
            *lengths,
            used,
            item["state"],
            item["measured_on"],
            dates.get("low"),
            dates.get("median") if item["has_likely_date"] else None,
            item["standing"],
        ]

    items = answers.wear(caught_up(), as_of, serial, maker, site)
    if as_json:
        return print_json(items)
    header: tuple[str, ...] = (
        "Serial",
        "Machine",
        "Method",
        "Increase",
        "Allowed",
        "Used",
        "State",
        "Measured",
    )
    header += "Limit as early as", "Most likely", "Standing"
    return print_table(header, map(row, items), "No bearing is installed.")


@click.command()
@click.option("--from", "start", metavar="DATE", required=True, callback=parse_day, help="The first day.")
@click.option("--to", "end", metavar="DATE", required=True, callback=parse_day, help="The last day.")
@click.option("--site", default="", help="Count only this site.")
@json_option
def compliance(start: date, end: date, site: str, as_json: bool) -> None:
    """Count a period's work by task: done, done on time, and overdue at its end."""
    from tracker.queries.fleet.compliance import compliance as work_done
    from tracker.queries.register import site_id_named

    ctx = caught_up()
    items = work_done(ctx, start, end, site_id_named(ctx, site) if site else None).items()
    if as_json:
        return print_json(items)
    header = "Task", "Done", "On time", "Overdue at the end"
    return print_table(header, (list(item.values()) for item in items), "Nothing was done or scheduled.")


@click.command()
@json_option
def lives(as_json: bool) -> None:
    """List the life that rings have achieved, by maker and model."""
    from schemas.units import hours_text
    from tracker.queries.fleet.lives import lives as achieved

    items = [it.item() for it in achieved(caught_up())]
    if as_json:
        return print_json(items)
    rows = ([*names, hours and hours_text(hours)] for *names, hours in map(dict.values, items))
    return print_table(
        ("Maker", "Model", "Rings", "Worn out", "Median life"), rows, "No ring has been in a machine."
    )

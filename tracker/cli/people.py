"""The `user` commands."""

import sys

import click

from tracker.cli.common import json_option, operator, print_json

_password_option = click.option(
    "--password-stdin", is_flag=True, help="Read the password from standard input."
)


def _password(from_stdin: bool) -> str:
    if from_stdin:
        return sys.stdin.readline(10_000).rstrip("\r\n")
    return str(click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))


@click.group()
def user() -> None:
    """Manage accounts."""


@user.command()
@click.argument("email")
@click.option("--role", required=True, type=click.Choice(["admin", "manager", "technician", "viewer"]))
@click.option(
    "--site", "sites", multiple=True, metavar="NAME", help="Repeat for several. Default: every site."
)
@click.option("--name", default="", help="Shown on their records. Default: the email.")
@click.option("--qualified", is_flag=True, help="A qualified person in the sense of ASME SRB-1.")
@_password_option
@json_option
def add(sites: tuple[str, ...], password_stdin: bool, as_json: bool, **given: object) -> None:
    """Add an account."""
    from schemas.accounts import Access, NewPassword
    from tracker.queries.people import site_ids_named
    from tracker.services.accounts import users

    ctx = operator()
    access = Access.model_validate(given | {"site_ids": site_ids_named(ctx, list(sites))})
    users.add_user(ctx, access, NewPassword(password=_password(password_stdin)))
    if as_json:
        return print_json({"email": access.email, "role": access.role, "sites": sites})
    return click.echo(f"Added {access.email} as {access.role}.")


@user.command()
@click.argument("email")
@_password_option
def password(email: str, password_stdin: bool) -> None:
    """Set a new password, and end the account's logins."""
    from schemas.accounts import NewPassword
    from tracker.services.accounts import users

    users.set_password(operator(), email, NewPassword(password=_password(password_stdin)))
    click.echo(f"The password of {email} is changed.")

"""The `token` commands."""

import click

from tracker.cli.common import json_option, operator, print_json, print_table


@click.group()
def token() -> None:
    """Manage API tokens."""


@token.command()
@click.argument("email")
@click.option("--expires-days", type=int, metavar="N", help="Default: it lasts until it is revoked.")
@click.option("--name", default="", help="What it is for.")
@json_option
def create(email: str, expires_days: int | None, name: str, as_json: bool) -> None:
    """Print a new token with the account's role and sites. It is shown only once."""
    from schemas.accounts import NewToken
    from tracker.services.accounts import tokens

    made = tokens.create(operator(), NewToken(name=name, expires_days=expires_days), email)
    return print_json(made) if as_json else click.echo(made)


@token.command("list")
@click.argument("email", required=False)
@json_option
def list_(email: str | None, as_json: bool) -> None:
    """List everyone's tokens, or one account's."""
    from tracker.services.accounts import tokens

    items = [
        {"id": line.id, "email": line.email, "name": line.name, "made": line.made_at.date()}
        | {"expires": line.expires_at and line.expires_at.date(), "expired": line.expired}
        | {"last_used": line.used_at and line.used_at.date()}
        for line in tokens.list_tokens(operator(), email)
    ]
    if as_json:
        return print_json(items)
    rows = ([*(item | {"expired": "yes" if item["expired"] else ""}).values()] for item in items)
    header = "Id", "Email", "Name", "Made", "Expires", "Expired", "Last used"
    return print_table(header, rows, "There are no tokens.")


@token.command()
@click.argument("token_id", metavar="ID", type=int)
def revoke(token_id: int) -> None:
    """Revoke the token that has this id in `token list`."""
    from tracker.services.accounts import tokens

    tokens.revoke(operator(), token_id)
    click.echo(f"Token {token_id} no longer works.")

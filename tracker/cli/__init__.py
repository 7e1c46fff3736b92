"""The `slewtrack` command. Commands import what they need when they run, so that `--help` is instant."""

import os
from typing import Any

import click

from tracker.cli import (
    answers,
    data,
    forecasting,
    importing,
    manuals,
    people,
    rating,
    reminding,
    reporting,
    serving,
    tokens,
)


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise
        except OSError as error:
            raise click.ClickException(f"{error.filename or 'System error'}: {error.strerror}.") from error
        except Exception as error:
            from pydantic import ValidationError

            from schemas.errors import Refused
            from schemas.values import problems

            if isinstance(error, ValidationError):
                faults = (
                    f"{name.replace('_', ' ')}: {fault}".lstrip(": ")
                    for name, fault in problems(error).items()
                )
                raise click.ClickException("; ".join(faults)) from error
            if isinstance(error, Refused):
                raise click.ClickException(str(error)) from error
            raise


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="slewtrack")
def main() -> None:
    """Maintenance and inspection tracker for slewing ring bearings."""
    # The forecast's arrays are small, so numpy's threads would only cost memory and time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


for _command in (
    serving.serve,
    importing.import_,
    importing.withdraw_import,
    answers.standing,
    answers.due,
    answers.wear,
    answers.compliance,
    answers.lives,
    rating.rate,
    rating.alternatives,
    manuals.manuals,
    forecasting.forecast,
    reporting.report,
    reporting.enquiry,
    reporting.export,
    reminding.remind,
    people.user,
    tokens.token,
    data.backup,
    data.restore,
    data.check,
):
    main.add_command(_command)

"""Progress on standard error, for work that turns out to be long."""

from time import monotonic

import click

QUIET_S = 2.0


class ProgressLines:
    """Prints progress as whole lines, so that it reads as well in a log as on a terminal."""

    def __init__(self) -> None:
        self._last = monotonic()

    def __call__(self, stage: str, done: int, total: int) -> None:
        if monotonic() - self._last >= QUIET_S:
            self._last = monotonic()
            click.echo(f"{stage}: {done:,} of {total:,}", err=True)

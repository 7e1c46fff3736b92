"""Calling a service or a query in a process of its own, which opens the database for itself."""

from collections.abc import Callable
from contextlib import closing
from functools import partial
from typing import TypeVar

from schemas.accounts import Actor
from tracker.core import subprocess_worker
from tracker.core.config import Config
from tracker.core.context import Clock, Context
from tracker.services.admin.startup import open_context

T = TypeVar("T")


def call(ctx: Context, service: Callable[[Context], T], limit_s: float | None = None) -> T:
    """Run the service as the same user, in the way of `subprocess_worker.call`."""
    return subprocess_worker.call(partial(_serve, ctx.config, ctx.clock, ctx.actor, service), limit_s)


def _serve(config: Config, clock: Clock, actor: Actor, service: Callable[[Context], T]) -> T:
    with closing(open_context(config, clock)) as ctx:
        return service(ctx.acting_as(actor))

"""One frequent tick runs every job. Each is safe to repeat, and to run on several nodes at once."""

import logging
import os
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from threading import Lock

from apscheduler.schedulers.background import BackgroundScheduler

from tracker.core.context import OPERATOR, Context
from tracker.imports.uploads import ownership
from tracker.notify import reminders
from tracker.services.admin import backups, forecast_updates
from tracker.telematics import polling

TICK_S = 15
FIRST_AFTER = timedelta(seconds=3)
"""The first tick waits this long, so that a server that forks its workers has done so."""
JOBS: dict[str, Callable[[Context], object]] = {
    "forecasts": forecast_updates.catch_up,
    reminders.JOB: reminders.remind,
    polling.JOB: polling.poll_due,
    "uploads": ownership.forget_old,
    backups.JOB: backups.daily,
}
HELD_BACK = {backups.JOB: timedelta(minutes=2)}
"""These jobs wait longer for their first tick, since a server that has just started is busy."""


class Ticker:
    def __init__(self, ctx: Context) -> None:
        self._ctx = ctx.acting_as(OPERATOR)
        self._lock = Lock()
        self._process: int | None = None
        self._scheduler = BackgroundScheduler(timezone=UTC)

    def start(self) -> None:
        """Start the jobs, once in each process: threads do not survive a server's fork."""
        if self._process == os.getpid():
            return
        with self._lock:
            if self._process != os.getpid():
                self._process, self._scheduler = os.getpid(), BackgroundScheduler(timezone=UTC)
                # A tick that is skipped, as its job is busy or the server is stopping, is no fault.
                # A job's own errors are logged by the executor.
                logging.getLogger("apscheduler.scheduler").setLevel(logging.CRITICAL)
                always = {"seconds": TICK_S, "misfire_grace_time": None, "coalesce": True}
                for name, job in JOBS.items():
                    first = datetime.now(UTC) + HELD_BACK.get(name, FIRST_AFTER)
                    self._scheduler.add_job(
                        job, "interval", [self._ctx], name=name, next_run_time=first, **always
                    )
                self._scheduler.start()

    def stop(self) -> None:
        if self._scheduler.running:
            self._scheduler.shutdown()

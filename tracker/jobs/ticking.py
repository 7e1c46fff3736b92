"""One frequent tick runs every job. Each is safe to repeat, and to run on several nodes at once."""

import logging
import os
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from threading import Lock

from apscheduler.schedulers.background import BackgroundScheduler

from schemas.errors import Unavailable
from tracker.core.context import OPERATOR, Context
from tracker.imports.uploads import ownership
from tracker.notify import reminders
from tracker.services.admin import backups, forecast_updates, wrong_clock
from tracker.services.bulk import runs
from tracker.telematics import polling

TICK_S = 15
FIRST_AFTER = timedelta(seconds=3)
"""The first tick waits this long, so that a server that forks its workers has done so."""
JOBS: dict[str, Callable[[Context], object]] = {
    "clock": wrong_clock.put_right,
    "storage": lambda ctx: ctx.database.fault(),
    "forecasts": forecast_updates.catch_up,
    reminders.JOB: reminders.remind,
    polling.JOB: polling.poll_due,
    "uploads": ownership.forget_old,
    "changes to many": runs.resume,
    backups.JOB: backups.daily,
}
HELD_BACK = {backups.JOB: timedelta(minutes=2)}
"""These jobs wait longer for their first tick, since a server that has just started is busy."""
CLOCK_WAS_SET = timedelta(minutes=3)
"""No tick is ever this far from now, unless the clock has been set since it was planned."""
_log = logging.getLogger(__name__)


class _Scheduler(BackgroundScheduler):  # type: ignore[misc]
    """APScheduler waits for a time of day, so a clock that is put back a year would stop it for a year."""

    def _process_jobs(self) -> float:
        now = datetime.now(UTC)
        for job in self.get_jobs():
            if abs(job.next_run_time - now) > CLOCK_WAS_SET:
                job.modify(next_run_time=now)
        wait_s: float | None = super()._process_jobs()
        return TICK_S if wait_s is None else min(wait_s, TICK_S)


class Ticker:
    """Runs each job in a thread of its own, so that one that fails or hangs holds up no other."""

    def __init__(self, ctx: Context) -> None:
        self._ctx = ctx.acting_as(OPERATOR)
        self._lock = Lock()
        self._process: int | None = None
        self._scheduler = _Scheduler(timezone=UTC)
        self._faults: dict[str, type[Exception]] = {}

    def _run(self, name: str) -> None:
        """Run a job once. A fault that lasts is logged when it begins and when it ends."""
        try:
            JOBS[name](self._ctx)
        except Exception as error:
            if self._faults.get(name) is not type(error):
                said = "The %s job failed, and is tried again every %s seconds: %s"
                _log.error(said, name, TICK_S, error, exc_info=not isinstance(error, Unavailable))
            self._faults[name] = type(error)
        else:
            if self._faults.pop(name, None):
                _log.info("The %s job works again.", name)

    def start(self) -> None:
        """Start the jobs, once in each process: threads do not survive a server's fork."""
        if self._process == os.getpid():
            return
        with self._lock:
            if self._process != os.getpid():
                self._process, self._scheduler = os.getpid(), _Scheduler(timezone=UTC)
                # A tick that is skipped, as its job is busy or the server is stopping, is no fault.
                logging.getLogger("apscheduler").setLevel(logging.CRITICAL)
                always = {"seconds": TICK_S, "misfire_grace_time": None, "coalesce": True}
                for name in JOBS:
                    first = datetime.now(UTC) + HELD_BACK.get(name, FIRST_AFTER)
                    self._scheduler.add_job(self._run, "interval", [name], next_run_time=first, **always)
                self._scheduler.start()

    def stop(self) -> None:
        """Start no more jobs, and wait for those that are running."""
        if self._scheduler.running:
            self._scheduler.shutdown()

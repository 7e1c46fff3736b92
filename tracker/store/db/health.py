"""Whether anything can be saved. A trial decides, and the log is told when the answer changes."""

import logging
from collections.abc import Callable
from threading import Lock
from time import monotonic

TRY_EVERY_S = 2.0
LONGEST_TRIAL_S = 20.0
_log = logging.getLogger(__name__)


class Health:
    """`trial` is told whether to be thorough. It returns the fault, "" for none, or None if it can't tell."""

    def __init__(self, trial: Callable[[bool], str | None]) -> None:
        self._trial = trial
        self._fault = ""
        self._is_in_doubt = False
        self._tried_at = float("-inf")
        self.forget_threads()

    def forget_threads(self) -> None:
        self._trying, self._noting = Lock(), Lock()
        self._trial_began: float | None = None

    def fault(self) -> str:
        """Say why nothing can be saved, or nothing. One caller makes a trial, and no other waits for it."""
        if monotonic() - self._tried_at >= TRY_EVERY_S or (self._is_in_doubt and not self._fault):
            if self._trying.acquire(blocking=False):
                try:
                    self._try()
                finally:
                    self._trial_began = None
                    self._trying.release()
            elif (began := self._trial_began) and monotonic() - began > LONGEST_TRIAL_S:
                self.note("it does not answer")
        return self._fault

    def _try(self) -> None:
        self._tried_at = self._trial_began = monotonic()
        if (found := self._trial(self._is_in_doubt or bool(self._fault))) is not None:
            self._is_in_doubt = False
            self.note(found)

    def doubt(self) -> None:
        """Something failed, so find out at once whether everything would."""
        self._is_in_doubt = True
        self.fault()

    def hope(self) -> None:
        """Something worked, so a fault may be over. A small save can fit where most do not."""
        if self._fault:
            self._tried_at = float("-inf")

    def note(self, fault: str) -> None:
        with self._noting:
            if fault and not self._fault:
                _log.error("Nothing can be saved: the database cannot be used (%s).", fault)
            elif self._fault and not fault:
                _log.warning("The database can be used again.")
            self._fault = fault

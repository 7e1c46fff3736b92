"""The ways a request is turned down. Each message is written for the person who made it."""


class Refused(Exception):
    """The input cannot be accepted. `field` names the input at fault, where there is one."""

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field


class NotFound(Refused):
    """There is no such thing, or it belongs to a site that the user may not see."""


class Forbidden(Refused):
    """The user's role does not allow it."""


class Conflict(Refused):
    """It clashes with something stored in the meantime."""


class Surprising(Refused):
    """It looks like a slip or has grave consequences, and is stored once the user confirms it."""

    _MARK = "asked-"

    def __init__(self, message: str, field: str = "", about: str = "doubt") -> None:
        super().__init__(message, field)
        self.mark = self._MARK + about
        """The value of the box that confirms it, so that a tick for one question answers no other."""

    def is_answered_by(self, tick: str) -> bool:
        """A tick that no page made, such as a script's plain `true`, answers any question."""
        return tick == self.mark if tick.startswith(self._MARK) else bool(tick)


class Throttled(Refused):
    """Too many attempts."""


class Unavailable(Refused):
    """The database is locked, full, damaged or out of reach."""


_STATUS = {Forbidden: 403, NotFound: 404, Conflict: 409, Throttled: 429, Unavailable: 503}


def status_of(error: Refused) -> int:
    """The HTTP status that answers this refusal."""
    return _STATUS.get(type(error), 422)

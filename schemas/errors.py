"""The ways a request is turned down. Each message is written for the person who made it."""

from collections.abc import Sequence
from typing import Literal, NamedTuple


class Named(NamedTuple):
    """What a refusal is about. A page links to it, so name only what the user may see."""

    kind: Literal["record", "bearing", "machine", "installation", "site", "type", "model"]
    id: int | str


class Refused(Exception):
    """The input cannot be accepted. `field` names the input at fault, where there is one."""

    def __init__(self, message: str, field: str = "", *, see: Named | None = None) -> None:
        super().__init__(message)
        self.field = field
        self.see = see


class NotFound(Refused):
    """There is no such thing, or it belongs to a site that the user may not see."""


class Forbidden(Refused):
    """The user's role does not allow it."""


class Conflict(Refused):
    """It clashes with something stored in the meantime."""


class Surprising(Refused):
    """It looks like a slip or has grave consequences, and is stored once the user confirms it."""

    _MARK = "asked-"

    def __init__(self, message: str | Sequence[str], field: str = "", about: str = "doubt") -> None:
        self.doubts = (message,) if isinstance(message, str) else tuple(dict.fromkeys(message))
        super().__init__(" ".join(self.doubts), field)
        self.mark = self._MARK + about
        """The value of the box that confirms it, so that a tick for one question answers no other."""

    @classmethod
    def together(cls, questions: Sequence["Surprising"]) -> "Surprising":
        """Several questions as one, whose tick answers each of them."""
        whole = cls([doubt for it in questions for doubt in it.doubts], questions[0].field)
        whole.mark = " ".join(dict.fromkeys(it.mark for it in questions))
        return whole

    def is_answered_by(self, tick: bool | str) -> bool:
        """A tick that no page made, such as a script's plain `true`, answers any question."""
        if isinstance(tick, str) and tick.startswith(self._MARK):
            return set(self.mark.split()) <= set(tick.split())
        return bool(tick)

    def mark_after(self, tick: str) -> str:
        """The value of its box where an earlier one was ticked. What that one confirmed stays confirmed."""
        earlier = (it for it in tick.split() if it.startswith(self._MARK))
        return " ".join(dict.fromkeys([*self.mark.split(), *earlier]))


class Throttled(Refused):
    """Too many attempts."""


class Unavailable(Refused):
    """The database is locked, full, damaged or out of reach."""


_STATUS = {Forbidden: 403, NotFound: 404, Conflict: 409, Throttled: 429, Unavailable: 503}


def status_of(error: Refused) -> int:
    """The HTTP status that answers this refusal."""
    return _STATUS.get(type(error), 422)

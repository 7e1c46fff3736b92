"""Reading bolt numbers as a fitter types them."""

import re
from typing import NamedTuple

from schemas.inspections import MOST_BOLTS

_DASH = re.compile(r"\s*(?:[-–—]|to)\s*", re.IGNORECASE)
_RUN = re.compile("([0-9]{1,4})(?:-([0-9]{1,4}))?")
MOST_MARKED = 500


class BoltList(NamedTuple):
    numbers: tuple[int, ...]
    unread: tuple[str, ...]
    """The words that are neither a bolt's number nor a rising run of them."""


def read_bolt_list(typed: str) -> BoltList:
    """Read numbers and runs. A run that falls is not read, since it could go either way round the ring.

    >>> read_bolt_list("17, 1 - 3; 9-7")
    BoltList(numbers=(1, 2, 3, 17), unread=('9-7',))
    """
    numbers: set[int] = set()
    unread = []
    for word in dict.fromkeys(re.findall(r"[^\s,;.]+", _DASH.sub("-", " ".join(typed.split())))):
        run = _RUN.fullmatch(word)
        if run and 1 <= (first := int(run[1])) <= (last := int(run[2] or first)) <= MOST_BOLTS:
            numbers.update(range(first, last + 1))
        else:
            unread.append(word)
    return BoltList(tuple(sorted(numbers)), tuple(unread))

"""Faults that someone reports."""

from typing import Literal

from schemas.photos import Photos
from schemas.values import Reason, Value


class FaultReport(Value):
    """Noise, shock or anything else that anyone on site may report at once."""

    kind: Literal["fault"] = "fault"
    what: Reason
    tag_out: bool = False
    photos: Photos = ()

    def __str__(self) -> str:
        return f"Fault reported{', machine tagged out' if self.tag_out else ''}: {self.what}"

"""An invented fleet with years of history, for a first look at Slewtrack."""

from tracker.services.demo.filling import fill

__all__ = ["fill"]

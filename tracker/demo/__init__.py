"""An invented fleet with years of history, for a first look at Slewtrack."""

from tracker.demo.builder import fill

__all__ = ["fill"]

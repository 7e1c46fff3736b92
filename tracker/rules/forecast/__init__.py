"""When wear will reach its limit."""

from schemas.forecast import Forecast, History, Range


def forecast(
    history: History, siblings: tuple[History, ...] = (), cousins: tuple[History, ...] = (), *, steps: int = 0
) -> Forecast | None:
    """The mean rate so far, carried on. None where there is nothing to rest on, or the limit is reached."""
    times, wear, limit = history.times, history.wear, history.limit
    if limit is None or not times or wear[-1] >= limit or times[-1] <= times[0]:
        return None
    rate = max(wear[-1] - wear[0], 0) / (times[-1] - times[0])

    def when(level: float) -> Range:
        if not rate:
            return Range(2 * times[-1] - times[0], None, None)
        left = (level - wear[-1]) / rate
        return Range(times[-1] + left / 2, times[-1] + left, times[-1] + left * 2)

    levels = [wear[-1] + (limit - wear[-1]) * step / steps for step in range(1, steps + 1)]
    return Forecast(when(limit), 0, tuple((level, when(level)) for level in levels))


def is_accelerating(history: History, siblings: tuple[History, ...] = ()) -> bool:
    """Whether the latest rate is over three times the mean rate before it."""
    times, wear = history.times, history.wear
    if len(times) < 4:
        return False
    return (wear[-1] - wear[-2]) * (times[-2] - times[0]) > 3 * (wear[-2] - wear[0]) * (times[-1] - times[-2])

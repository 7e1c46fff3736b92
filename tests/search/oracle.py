"""What the books show about a ring, by sums that anyone could do on paper.

Where the books can be read in two ways, the kinder one is taken. So whatever is found here is beyond doubt.
"""

from datetime import timedelta
from itertools import groupby
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

WARNING_SHARE = 0.75
EVERY_HOURS = {"regrease": 100, "bolt_check": 500}
EVERY_MONTHS = {"regrease": 3, "inspection": 12, "clearance": 12}
DUST = 1e-6
RULINGS = "wear_decision", "verdict", "finding_decision", "kept_alarm"


class Trouble(NamedTuple):
    stops: bool
    """Whether the standing must be `stop`. Otherwise it must only not be `good`."""
    what: str


class Mark(NamedTuple):
    day: object
    meter: float
    hours: float
    """With all that the machine's earlier meters had counted."""


def marks_of(books, machine_id):
    """The accepted meter values. Those of a day on which the meter was replaced are left out."""
    records = [it for it in books.live(machine_id=machine_id, held=False) if it.meter is not None]
    every_change = [it for it in records if "old_meter" in it.detail]
    changes = {(it.meter, it.detail["old_meter"]): it for it in reversed(every_change)}.values()
    values = [(it.day, it.meter) for it in records]
    for row in (it for it in books.installations if it.machine_id == machine_id):
        values += [(row.installed_on, row.meter_at_install), (row.removed_on, row.meter_at_removal)]
    return sorted(
        Mark(day, meter, meter + sum(it.detail["old_meter"] - it.meter for it in changes if it.day < day))
        for day, meter in values
        if day and meter is not None and all(day != it.day for it in every_change)
    )


def _hours_between(marks, first, last):
    """The least that a machine ran between some time on the first day and the end of the last."""
    start = [it for it in marks if it.day == first] or [it for it in marks if it.day > first][:1]
    end = [it.hours for it in marks if it.day <= last]
    return max(0, max(end) - max(it.hours for it in start)) if start and end else 0


def _settings(books, fitted, topic, key):
    """Those that apply, the nearest level first."""
    machine = next(it for it in books.machines if it.id == fitted.machine_id)
    model_id = books.bearing(fitted.bearing_id).model_id
    levels = ("bearing", fitted.bearing_id), ("machine", machine.id), ("machine_type", machine.type_id)
    found = {
        (it.level, it.target_id): it.value for it in books.settings if (it.topic, it.key) == (topic, key)
    }
    return [found[it] for it in (*levels, ("model", model_id)) if it in found]


def _limit(books, fitted, topic, keys, part):
    nearest = (
        next((it[part] for it in _settings(books, fitted, topic, key) if part in it), 0) for key in keys
    )
    return max(nearest) or float("inf")


def _readings(tests, position, end):
    """At one position, on the first (0) or last (-1) day of these tests. None where a test left it out."""
    same_day = [it.detail["points"].get(position) for it in tests if it.day == tests[end].day]
    return [it[0] for it in same_day] if all(same_day) else None


def wear(books, fitted, today):
    rows = books.installations_of(fitted.bearing_id)
    rows = rows[max((index for index, it in enumerate(rows) if it.refurbished), default=0) :]
    stays = [{it.id for it in stay} for _, stay in groupby(rows, key=lambda it: it.machine_id)]
    every = [it for it in books.live(bearing_id=fitted.bearing_id, kind="clearance") if it.day <= today]
    for method in "tilt", "radial":
        tests = [it for it in every if it.detail.get("method", "tilt") == method]
        for position in "0", "180":
            increase = last = 0
            for stay in stays:
                here = [it for it in tests if it.installation_id in stay]
                first, latest = _readings(here, position, 0), _readings(here, position, -1)
                increase += max(0, min(latest) - max(first)) if first and latest else 0
                last = min(latest or [0])
            used = increase / _limit(books, fitted, "limit", (method, ""), "increase")
            if used > WARNING_SHARE + DUST:
                yield Trouble(used > 1 - DUST and last > 0, f"{method} has used {used:.0%} at {position}°")
            if last >= _limit(books, fitted, "limit", (method, ""), "absolute"):
                yield Trouble(True, f"{method} reads {last} at {position}°, past its absolute limit")


def _warning_before_the_last_test(books, fitted, today):
    """One lower reading does not end a warning, unless a qualified person has decided so."""
    own = books.live(bearing_id=fitted.bearing_id)
    tests = [it for it in own if it.kind == "clearance"]
    if len(tests) < 3 or tests[-2].day == tests[-1].day or any(it.kind in RULINGS for it in own):
        return []
    earlier = books.amended(without=tests[-1])
    return [Trouble(False, f"before the last test {it.what}") for it in wear(earlier, fitted, today)]


def _life(books, fitted, today):
    rows = books.installations_of(fitted.bearing_id)
    if any(it.refurbished or not it.installed_on for it in rows):
        return
    hours = books.bearing(fitted.bearing_id).prior_hours + sum(
        _hours_between(
            marks_of(books, it.machine_id), it.installed_on, (it.removed_on or today) - timedelta(1)
        )
        for it in rows
    )
    if hours >= _limit(books, fitted, "life", [""], "hours"):
        yield Trouble(True, f"it has run {hours} h, past its life")
    years = _limit(books, fitted, "life", [""], "years")
    if relativedelta(today, rows[0].installed_on).years >= years:
        yield Trouble(True, f"it is over {years} years old")


def _last_done(books, fitted, task):
    def is_that_task(record):
        done = record.detail.get("task", record.kind)
        return task == {"bolts_replaced": "bolt_check"}.get(done, done)

    days = [it.day for it in books.live(installation_id=fitted.id) if is_that_task(it)]
    return max(days, default=fitted.installed_on)


def _work(books, fitted, today):
    marks = marks_of(books, fitted.machine_id)
    lay_ups = books.live(machine_id=fitted.machine_id, kind="lay_up")
    if lay_ups and any(it.detail["laid_up"] for it in lay_ups if it.day == lay_ups[-1].day):
        if _hours_between(marks, lay_ups[-1].day + timedelta(14), today) <= 24:
            return
    elif lay_ups and today - lay_ups[-1].day < timedelta(45):
        return
    for task, every_h in EVERY_HOURS.items():
        if (last := _last_done(books, fitted, task)) and _hours_between(marks, last, today) > every_h + DUST:
            yield Trouble(False, f"{task} is overdue by the meter since {last}")
    decisions = books.live(bearing_id=fitted.bearing_id, kind="wear_decision")
    for task, months in EVERY_MONTHS.items():
        if task == "clearance" and any(it.detail["matter"] == "unmeasurable" for it in decisions):
            continue
        if (last := _last_done(books, fitted, task)) and last + relativedelta(months=months) < today:
            yield Trouble(False, f"{task} is overdue by the calendar since {last}")


def _bad_news(books, fitted):
    records = books.live(bearing_id=fitted.bearing_id)
    decided = "".join(it.detail["finding"] for it in records if it.kind == "finding_decision")
    # A report that was held and is stored later is the same finding, and the same tag-out.
    decided += "".join(id_ for it in records if it.id in decided for id_ in it.detail.get("visits", ()))
    for it in records:
        if (it.kind == "fault" or it.detail.get("loose_bolts")) and it.id not in decided:
            yield Trouble(False, f"nobody has decided on the fault of {it.day}")
    returned = {id_ for it in books.live(kind="return_to_service") for id_ in it.detail["covers"]}
    returned |= {id_ for it in books.records if it.id in returned for id_ in it.detail.get("visits", ())}
    for it in books.live(machine_id=fitted.machine_id, kind="fault"):
        if it.detail.get("tag_out") and it.id not in returned:
            yield Trouble(True, f"it was tagged out on {it.day}")


def _events(books, fitted, today):
    for it in books.live(machine_id=fitted.machine_id, kind="event"):
        if (fitted.installed_on or it.day) < it.day <= today:
            later = (each for each in books.live(bearing_id=fitted.bearing_id) if each.day >= it.day)
            if not any(each.detail.get("task") in ("bolt_check", "bolts_replaced") for each in later):
                yield Trouble(False, f"the bolts are unchecked since the event of {it.day}")


def troubles(books, fitted, today):
    """All that the books hold against the ring in this installation."""
    return [
        *wear(books, fitted, today),
        *_warning_before_the_last_test(books, fitted, today),
        *_life(books, fitted, today),
        *_work(books, fitted, today),
        *_bad_news(books, fitted),
        *_events(books, fitted, today),
    ]

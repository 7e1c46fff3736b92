"""The lines of a mail, each with its site and its place in the order."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any, NamedTuple
from urllib.parse import urlencode

from reports import standing_words, words
from schemas.findings import FindingState
from schemas.mail import MailLine, Section, Tone
from schemas.register import Whereabouts
from schemas.standing import Standing, StandingReport
from schemas.tasks import Deadline, Status, task_label
from schemas.units import day_text, figure, hours_text, month_text
from schemas.wear import WearState
from tracker.notify.fleet_snapshot import FleetSnapshot
from tracker.rules.forecast.spares import Claim, is_spare, served
from tracker.store.summaries.summary_rows import Values

MOST_LINES = 15
MOST_REASONS = 3
LONGEST_NOTE = 200


class DigestItem(NamedTuple):
    """A candidate for a line of mail. It is cheap to make, since thousands are sorted to send a few."""

    order: Any
    site_id: int
    head: str
    text: str
    path: str

    @property
    def line(self) -> MailLine:
        return MailLine(head=self.head, text=self.text, path=self.path)


def section(title: str, items: Iterable[DigestItem], tone: Tone, rest_at: str) -> Section | None:
    """Make a section of the worst items, with a count of those left out."""
    found = sorted(items)
    rest = len(found) - MOST_LINES
    more = MailLine(head=f"And {figure(rest)} more", path=rest_at) if rest > 0 else None
    lines = tuple(item.line for item in found[:MOST_LINES])
    return (
        Section(title=f"{title} ({figure(len(found))})", lines=lines, tone=tone, more=more) if found else None
    )


def about(bearing: Values, order: Any, text: str, page: str = "") -> DigestItem:
    head = f"{bearing['machine'] or 'In store'} · {bearing['serial']}"
    return DigestItem(order, bearing["site_id"], head, text, f"/bearings/{bearing['bearing_id']}{page}")


def task(fleet: FleetSnapshot, bearing: Values, deadline: Deadline) -> DigestItem:
    when = words.when(deadline, fleet.todays[bearing["site_id"]])
    order = min(fleet.state(bearing).rank, WearState.NO_LIMIT.rank), deadline.due_from or date.max
    text = f"{task_label(deadline.task)}: {when[0].lower()}{when[1:]}"
    return about(bearing, order, text, f"/log?{urlencode({'task': deadline.task})}")


def tasks(fleet: FleetSnapshot, status: Status) -> Iterator[DigestItem]:
    return (task(fleet, it, due) for it, due, found in fleet.tasks if found is status and due.last_done)


def unrecorded(fleet: FleetSnapshot) -> Iterator[DigestItem]:
    """Yield one line for each bearing, however many of its tasks have no record."""
    by_bearing = defaultdict(list)
    for bearing, deadline, status in fleet.tasks:
        if deadline.last_done is None:
            by_bearing[bearing["bearing_id"]].append((status, task_label(deadline.task).lower()))
    for id_, found in by_bearing.items():
        worst = min((status for status, _ in found), key=lambda status: status.rank)
        names = ", ".join(sorted(name for _, name in found))
        yield about(
            fleet.bearings[id_], worst.rank, f"{worst.capitalize()}, with no record yet: {names}", "/log"
        )


def wear(fleet: FleetSnapshot, bearing: Values) -> DigestItem:
    state, used, measured_on = fleet.state(bearing), bearing["used"], bearing["measured_on"]
    standing = fleet.standing(bearing).standing
    facts = [
        ""
        if used is None or state is WearState.UNCERTAIN
        else f"{words.share(used, at_least=bearing['at_least'])} of its limit used",
        f"measured {day_text(measured_on)}" if measured_on else "never measured",
    ]
    text = f"{state.label}: {', '.join(filter(None, facts))}"
    if state is WearState.OK and standing is not Standing.GOOD:
        text = f"{standing.label}, for other reasons. Its wear alone is {text}"
    return about(bearing, state.rank, text)


def standing(machine: Values, report: StandingReport) -> DigestItem:
    """Describe a machine that is not good by its gravest reasons, and what settles the first."""
    reasons = [it for it in report.reasons if it.code.standing is not Standing.GOOD]
    said, serial = [], ""
    for it in reasons[:MOST_REASONS]:
        said += [f"{it.serial}:"] if it.serial not in ("", serial) else []
        said.append(standing_words.sentence(it))
        serial = it.serial
    said += [f"And {len(reasons) - MOST_REASONS} more."] if len(reasons) > MOST_REASONS else []
    said += (
        [f"Next: {action[0].lower()}{action[1:]}."] if (action := standing_words.action(reasons[0])) else []
    )
    order = reasons[0].code.rank, -(reasons[0].share or 0)
    return _machine(machine, order, " ".join([f"{report.standing.label}.", *said]))


def finding(row: Values, state: FindingState, site_id: int) -> DigestItem:
    """Describe a finding. Someone at the bearing's new site is not told the machine that it left."""
    head = " · ".join(filter(None, [site_id == row["site_id"] and row["machine"], row["serial"]]))
    note = row["note"] if len(row["note"]) <= LONGEST_NOTE else f"{row['note'][:LONGEST_NOTE]}…"
    text = f"{state.label}: {row['title']}" + (f". {note}" if note else "")
    return DigestItem(state.rank, site_id, head, text, f"/bearings/{row['bearing_id']}/findings/{row['key']}")


def findings(fleet: FleetSnapshot) -> Iterator[DigestItem]:
    for row, state in fleet.findings():
        if state is not FindingState.MONITOR:
            yield from (finding(row, state, id_) for id_ in {row["site_id"], row["bearing_site_id"]})


def _machine(row: Values, order: Any, text: str, page: str = "") -> DigestItem:
    return DigestItem(order, row["site_id"], row["name"], text, f"/machines/{row['machine_id']}{page}")


def stopped(fleet: FleetSnapshot) -> Iterator[DigestItem]:
    for row in fleet.machines:
        if since := row["out_since"]:
            yield _machine(
                row, since, f"Out of service since {day_text(since)}. {row['out_why'][:LONGEST_NOTE]}"
            )


def meters(fleet: FleetSnapshot) -> Iterator[DigestItem]:
    for row in fleet.machines:
        today = fleet.todays[row["site_id"]]
        if row["unread_from"] and row["unread_from"] <= today:
            last = (
                row["read_on"]
                and f"Last read {words.age(row['read_on'], today)}, at {hours_text(row['meter'])}"
            )
            yield _machine(row, row["unread_from"], last or "Never read", "/meter")
        elif row["held"]:
            yield _machine(row, today, "A meter value waits for review")


def duties(fleet: FleetSnapshot) -> Iterator[DigestItem]:
    for bearing in fleet.troubled:
        if verdict := bearing["duty_alert"]:
            yield about(
                bearing,
                verdict,
                "Its duty fails the check" if verdict == "fail" else "Its duty must go to the maker",
            )


def orders(fleet: FleetSnapshot) -> Iterator[DigestItem]:
    """Yield the rings to order now. A site counts only its own spares: its readers may see no others."""
    claims, spare_models = defaultdict(list), defaultdict(list)
    for row in fleet.bearings.values():
        if (row["order_by"] or date.max) <= fleet.todays[row["site_id"]]:
            claim = Claim(row["bearing_id"], row["model_id"], row["order_by"], row["replace_median"])
            claims[row["site_id"]].append(claim)
        elif is_spare(Whereabouts(row["whereabouts"]), fleet.state(row), fleet.standing(row)):
            spare_models[row["site_id"]].append(row["model_id"])
    for site_id, its in claims.items():
        for id_ in {it.bearing_id for it in its} - served(its, spare_models[site_id]):
            row = fleet.bearings[id_]
            needed = (
                "now"
                if row["replace_low"] <= fleet.todays[site_id]
                else f"by {month_text(row['replace_low'])}"
            )
            text = f"{row['model']}: may be needed {needed}, and the site has no spare for it"
            yield about(row, row["order_by"], text)._replace(path="/replacements")

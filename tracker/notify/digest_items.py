"""The lines of a mail, each with its site and its place in the order."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from datetime import date
from typing import Any, NamedTuple
from urllib.parse import urlencode

from reports import outlook_words, standing_words, words
from reports.feeds import trouble_text
from reports.order_words import order_news
from schemas.findings import FindingState
from schemas.mail import MailLine, Section, Tone
from schemas.names import name_order
from schemas.register import Whereabouts
from schemas.standing import Standing, StandingReport
from schemas.tasks import Deadline, Status, task_label
from schemas.telematics import FeedTrouble
from schemas.units import day_text, figure, hours_text, month_text
from schemas.wear import WearState
from tracker.notify.fleet_snapshot import FleetSnapshot
from tracker.rules.forecast.spares import Claim, is_spare, needs_spare, served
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
    cause: str = ""
    machine_id: int = 0

    @property
    def line(self) -> MailLine:
        return MailLine(head=self.head, text=self.text, path=self.path, cause=self.cause)


def in_order(items: Iterable[DigestItem]) -> list[DigestItem]:
    """Sort the worst first, and equals by site and name."""
    return sorted(items, key=lambda it: (it.order, it.site_id, name_order(it.head), it))


def section(title: str, items: Iterable[DigestItem], tone: Tone, rest_at: str) -> Section | None:
    """Make a section of the worst items, with a count of those left out."""
    found = in_order(items)
    rest = len(found) - MOST_LINES
    more = MailLine(head=f"And {figure(rest)} more", path=rest_at) if rest > 0 else None
    lines = tuple(item.line for item in found[:MOST_LINES])
    return (
        Section(title=f"{title} ({figure(len(found))})", lines=lines, tone=tone, more=more) if found else None
    )


def about(bearing: Values, order: Any, text: str, page: str = "") -> DigestItem:
    head = f"{bearing['machine'] or 'In store'} · {bearing['serial']}"
    path = f"/bearings/{bearing['bearing_id']}{page}"
    return DigestItem(order, bearing["site_id"], head, text, path, machine_id=bearing["machine_id"] or 0)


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
    share = words.UNKNOWN if used is None else words.share(used, at_least=bearing["may_be_more_used"])
    facts = [
        "" if share == words.UNKNOWN or state is WearState.UNCERTAIN else f"{share} of its limit used",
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
    told = dict.fromkeys([*reasons[:MOST_REASONS], *report.restrictions])
    for it in told:
        said += [f"{it.serial}:"] if it.serial not in ("", serial) else []
        said.append(standing_words.sentence(it))
        serial = it.serial
    said += [f"And {len(reasons) - len(told)} more."] if len(reasons) > len(told) else []
    said += (
        [f"Next: {action[0].lower()}{action[1:]}."] if (action := standing_words.action(reasons[0])) else []
    )
    order = reasons[0].code.rank, -(reasons[0].share or 0)
    return _machine(machine, order, " ".join([f"{report.standing.label}.", *said]))


def finding(row: Values, state: FindingState, site_id: int) -> DigestItem:
    """Describe a finding. Someone at the bearing's new site is not told the machine that it left."""
    head = " · ".join(filter(None, [site_id == row["site_id"] and row["machine"], row["serial"]]))
    is_whole = row["review_on"] or len(row["note"]) <= LONGEST_NOTE
    note = row["note"] if is_whole else f"{row['note'][:LONGEST_NOTE]}…"
    text = f"{state.label}: {row['title']}" + (f". {note}" if note else "")
    path = f"/bearings/{row['bearing_id']}/findings/{row['key']}"
    machine_id = row["machine_id" if site_id == row["site_id"] else "fitted_in"]
    return DigestItem(state.rank, site_id, head, text, path, machine_id=machine_id or 0)


def findings(fleet: FleetSnapshot) -> Iterator[DigestItem]:
    for row, state in fleet.findings():
        if state is not FindingState.MONITOR:
            yield from (finding(row, state, id_) for id_ in {row["site_id"], row["bearing_site_id"]})


def _machine(row: Values, order: Any, text: str, page: str = "") -> DigestItem:
    id_ = row["machine_id"]
    return DigestItem(order, row["site_id"], row["name"], text, f"/machines/{id_}{page}", machine_id=id_)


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


def feed(trouble: FeedTrouble, cause: str = "") -> DigestItem:
    """Describe a feed that is not working. It may concern several sites, so the item names none."""
    path = f"/settings/telematics/{trouble.feed_id}"
    return DigestItem(trouble.since, 0, trouble.feed_name, trouble_text(trouble), path, cause)


def _order(fleet: FleetSnapshot, row: Values, claim: Claim) -> DigestItem:
    if "installation_id" in row:
        needed = "needed now, as its position is empty"
    elif claim.state is WearState.END_OF_LIFE:
        needed = "needed now"
    elif row["replace_low"] <= fleet.todays[row["site_id"]]:
        needed = "may be needed now"
    else:
        needed = f"may be needed by {month_text(row['replace_low'])}"
    lead = outlook_words.lead_time(fleet.lead_months[row["model_id"]])
    text = f"{row['model']}: {needed}, and no spare is left for it. Lead time {lead}"
    return DigestItem(
        claim.gravity, row["site_id"], f"{row['machine']} · {row['serial']}", text, "/replacements"
    )


def _needed_on(row: Values) -> date | None:
    day: date | None = row["needed_on" if "installation_id" in row else "replace_low"]
    return day


def deliveries(fleet: FleetSnapshot) -> Iterator[DigestItem]:
    """Yield the orders that cannot be relied on."""
    rows = [*fleet.vacancies, *fleet.bearings.values()] if fleet.orders else []
    needed = {(row["machine_id"], row["bearing_id"]): _needed_on(row) for row in rows}
    for key, it in fleet.orders.items():
        today = fleet.todays[it.site_id]
        if it.trouble(needed.get(key), today):
            head, text = f"{it.machine} · {it.serial}", order_news(it, needed.get(key), today)
            yield DigestItem(it.detail.expected_on, it.site_id, head, text, "/replacements")


def orders(fleet: FleetSnapshot, site_ids: Collection[int]) -> Iterator[DigestItem]:
    """Yield the rings to order now, as the plan shows them to someone who sees these sites."""
    claims = {
        Claim.of_vacancy(row["installation_id"], row["model_id"], row["order_by"]): row
        for row in fleet.vacancies
        if row["site_id"] in site_ids
    }
    spare_models = []
    for id_, row in fleet.bearings.items():
        if row["site_id"] not in site_ids:
            continue
        where, state = Whereabouts(row["whereabouts"]), fleet.state(row)
        if where is Whereabouts.INSTALLED:
            claims[Claim(id_, row["model_id"], state, row["used"], row["order_by"])] = row
        elif is_spare(where, state, fleet.standing(row), row["model"], row["removal_cause"]):
            spare_models.append(row["model_id"])
    awaited = {
        claim: fleet.orders.get((row["machine_id"], row["bearing_id"])) for claim, row in claims.items()
    }
    wanting = (
        it
        for it, row in claims.items()
        if needs_spare(awaited[it], _needed_on(row), fleet.todays[row["site_id"]])
    )
    have_one = served(wanting, spare_models)
    for claim, row in claims.items():
        is_due = (claim.order_by or date.max) <= fleet.todays[row["site_id"]]
        if is_due and claim.id not in have_one and not awaited[claim]:
            yield _order(fleet, row, claim)

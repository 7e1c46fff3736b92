"""Writing digests, alerts, escalations and weekly summaries. Each is None if there is nothing to say."""

import re
from collections import Counter
from collections.abc import Collection, Iterable
from datetime import date, timedelta
from functools import cache, cached_property

from schemas.accounts import Role
from schemas.mail import Letter, MailLine, Section, Tone
from schemas.names import by_name
from schemas.register import Whereabouts
from schemas.standing import Standing
from schemas.tasks import Status
from schemas.telematics import FeedTrouble
from schemas.units import counted, day_text, figure
from schemas.wear import WearState
from tracker.core.assignees import Assignees, Whose
from tracker.notify import digest_items
from tracker.notify.digest_items import DigestItem, section
from tracker.notify.fleet_snapshot import WORRYING, FleetSnapshot
from tracker.notify.recipients import Reader
from tracker.queries.fleet.compliance import jobs_at

# Title, its word in the subject, tone, and where the rest of a cut list is. Decisions and money come first.
_PARTS: dict[str, tuple[str, str, Tone, str]] = {
    "stopped": ("Out of service", "out of service", "bad", "/due"),
    "findings": ("Open findings", "open findings", "bad", "/findings"),
    "orders": ("Replacements to order", "to order", "caution", "/replacements"),
    "deliveries": ("Orders to chase", "to chase", "caution", "/replacements"),
    "duties": ("Duties to decide", "duties to decide", "caution", "/bearings?duty=open"),
    "feeds": ("Hours are not coming in", "feed faults", "caution", "/settings/telematics"),
    "changed": ("Wear state changed", "changed in wear", "caution", "/bearings?sort=wear"),
    "overdue": ("Overdue", "overdue", "bad", "/due?status=overdue"),
    "due": ("Due", "due", "caution", "/due?status=due"),
    "unrecorded": ("No record yet", "with no record", "plain", "/due"),
    "meters": ("Meters to read", "meters to read", "plain", "/machines?unread=1"),
}
_TO_DECIDE = "stopped", "findings", "orders", "deliveries", "duties"
_JOBS = "stopped", "findings", "overdue", "due", "unrecorded", "meters"
_OWN = {Whose.OWN_MACHINE: "Your machines: ", Whose.OWN_SITE: "Your site: "}


class Writer:
    """Writes the letters of one pass of the reminder job, gathering what they share only once."""

    def __init__(self, fleet: FleetSnapshot) -> None:
        self.fleet, self._assignees = fleet, Assignees(fleet.tx)
        self._orders = cache(lambda site_ids: digest_items.in_order(digest_items.orders(fleet, site_ids)))
        self._jobs = cache(lambda start, end: list(jobs_at(fleet.tx, list(fleet.todays), start, end)))

    @cached_property
    def _items(self) -> dict[str, list[DigestItem]]:
        it = self.fleet
        found = {
            "stopped": digest_items.stopped(it),
            "findings": digest_items.findings(it),
            "deliveries": digest_items.deliveries(it),
            "duties": digest_items.duties(it),
            "overdue": digest_items.tasks(it, Status.OVERDUE),
            "due": digest_items.tasks(it, Status.DUE),
            "unrecorded": digest_items.unrecorded(it),
            "meters": digest_items.meters(it),
        }
        return {name: digest_items.in_order(items) for name, items in found.items()}

    def _items_and_orders(self, reader: Reader) -> dict[str, list[DigestItem]]:
        """What is to be ordered depends on the reader, who counts the spares of every site that they see."""
        return self._items | {"orders": self._orders(frozenset(filter(reader.actor.sees, self.fleet.todays)))}

    def _items_for(
        self, reader: Reader, site_ids: list[int], items: Iterable[DigestItem]
    ) -> list[DigestItem]:
        """Keep the items at these sites, and drop links to forms that the reader may not open.

        Each item names its site if the reader has several.
        """
        sites, wanted, found = self.fleet.tx.all_sites, set(site_ids), {}
        for item in items:
            if item.site_id in wanted:
                if len(reader.site_ids) > 1:
                    item = item._replace(head=f"{item.head} · {sites[item.site_id].name}")
                if not reader.actor.may(Role.TECHNICIAN):
                    item = item._replace(path=re.sub(r"/(log|meter)\b.*", "", item.path))
                found[item.path, item.text, item.head if item.path == "/replacements" else ""] = item
        return list(found.values())

    def _feeds(self, reader: Reader, site_ids: list[int]) -> dict[str, FeedTrouble]:
        """Keep the troubles at these sites. One that names no site is for those who see every site."""
        sees_all = bool(site_ids) and reader.actor.site_ids is None
        return {
            key: it
            for key, it in self.fleet.feeds.items()
            if (set(it.site_ids) & set(site_ids) if it.site_ids else sees_all)
        }

    def _sites(self, site_ids: list[int]) -> str:
        names = [self.fleet.tx.all_sites[id_].name for id_ in site_ids]
        return ", ".join(names) if len(names) <= 3 else counted(len(names), "site")

    def _sections(self, parts: dict[str, list[DigestItem]], whose: str = "") -> tuple[Section, ...]:
        found = (
            section(whose + title, parts.get(name, ()), tone, rest)
            for name, (title, _, tone, rest) in _PARTS.items()
        )
        return tuple(filter(None, found))

    def _take_own(self, reader: Reader, parts: dict[str, list[DigestItem]]) -> list[Section]:
        """Move the reader's jobs to sections of their own, where they crowd out no other line."""
        split: dict[Whose, dict[str, list[DigestItem]]] = {it: {name: [] for name in _JOBS} for it in Whose}
        for name in _JOBS:
            for item in parts[name]:
                own = self._assignees.by_machine.get(item.machine_id, "")
                split[self._assignees.whose(reader.actor.email, item.site_id, own)][name].append(item)
        parts |= split[Whose.OTHERS]
        return [it for whose, title in _OWN.items() for it in self._sections(split[whose], title)]

    def _standings(self, reader: Reader) -> Counter[Standing]:
        sites = set(reader.site_ids)
        return Counter(report.standing for it, report in self.fleet.standings if it["site_id"] in sites)

    @cached_property
    def _not_good(self) -> list[DigestItem]:
        return [
            digest_items.standing(*it) for it in self.fleet.standings if it[1].standing is not Standing.GOOD
        ]

    def _lead(self, reader: Reader) -> tuple[Section, ...]:
        """How many machines have each standing, and then the gravest of them with their reasons."""
        counts = self._standings(reader)
        lines = tuple(
            MailLine(head=it.label, text=counted(counts[it], "machine"), path=f"/machines?standing={it}")
            for it in Standing
            if counts[it]
        )
        tone: Tone = "bad" if counts[Standing.STOP] else "caution"
        gravest = section(
            "Gravest first", self._items_for(reader, reader.site_ids, self._not_good), tone, "/"
        )
        total = Section(title="Standing", lines=lines, tone=tone if gravest else "plain")
        return tuple(filter(None, [total if lines else None, gravest]))

    def digest(self, reader: Reader, day: date, changed: list[DigestItem]) -> Letter | None:
        every = self._items_and_orders(reader) | {"changed": changed}
        parts = {name: self._items_for(reader, reader.site_ids, every.get(name, ())) for name in _PARTS}
        if reader.actor.may(Role.MANAGER):
            parts["feeds"] = [digest_items.feed(it) for it in self._feeds(reader, reader.site_ids).values()]
        else:
            parts["duties"] = []
        counts = [_count(len(items), _PARTS[name][1]) for name, items in parts.items() if items]
        standings = self._standings(reader)
        if not (counts or standings[Standing.STOP] or standings[Standing.ATTEND]):
            return None
        lead = [f"{figure(standings[it])} {it}" for it in Standing if standings[it]]
        own = self._take_own(reader, parts)
        to_decide = self._sections({name: parts.pop(name) for name in _TO_DECIDE})
        standing = self._lead(reader)
        return Letter(
            subject=f"Slewing rings: {'; '.join(filter(None, map(', '.join, (lead, counts[:3]))))}",
            intro=f"{self._sites(reader.site_ids)}, {day_text(day)}.",
            sections=(*standing[:1], *own, *to_decide, *standing[1:], *self._sections(parts)),
            button=MailLine(head="Open the work list", path="/due"),
            why="This digest comes only when there is something to say.",
        )

    def alert(self, reader: Reader, urgent: list[DigestItem]) -> Letter | None:
        items = digest_items.in_order(self._items_for(reader, reader.alerted_site_ids, urgent))
        if not (found := section("Needs attention now", items, "bad", "/")):
            return None
        subject = (
            f"{items[0].head}: {items[0].text}"
            if len(items) == 1
            else f"{figure(len(items))} things need attention now"
        )
        return Letter(
            subject=f"Alert: {subject if len(subject) < 100 else subject[:99] + '…'}",
            sections=(found,),
            button=MailLine(head="Open the fleet page", path="/"),
            why="Alerts go to a site's managers and qualified persons, and cannot be turned off.",
        )

    def feed_alert(self, reader: Reader, keys: Collection[str]) -> Letter | None:
        mine = self._feeds(reader, reader.managed_site_ids)
        if not (items := [digest_items.feed(it, key) for key, it in mine.items() if key in keys]):
            return None
        return Letter(
            subject=f"Alert: hours are not coming in from {', '.join(by_name({it.head for it in items}))}",
            intro="Work may be due sooner than shown. Read the meters by hand until this is mended.",
            sections=self._sections({"feeds": items}),
            why="A site's managers are told once. It stays in their digest while it lasts.",
        )

    def escalation(self, reader: Reader, overdue: list[DigestItem], days: int) -> Letter | None:
        items = self._items_for(reader, reader.managed_site_ids, overdue)
        if not (found := section("Still not done", items, "bad", "/due?status=overdue")):
            return None
        return Letter(
            subject=f"Escalation: {counted(len(items), 'task')} still not done",
            intro=f"Overdue for {counted(days, 'day')} or more, or held up for a month by an unread meter.",
            sections=(found,),
            button=MailLine(head="Open the work list", path="/due"),
            why="Each task is escalated once, to its site's managers.",
        )

    def _done_on_time(self, reader: Reader, day: date) -> MailLine:
        """Count the work of the seven days before this one."""
        start, end = day - timedelta(days=7), day - timedelta(days=1)
        jobs = [job for site_id, job in self._jobs(start, end) if site_id in reader.site_ids]
        text = f"{figure(sum(it.on_time for it in jobs))} of {counted(len(jobs), 'job')}"
        path = f"/compliance?from={start}&to={end}"
        return MailLine(head="Done on time last week", text=text if jobs else "no work recorded", path=path)

    def summary(self, reader: Reader, day: date) -> Letter | None:
        fleet, sites = self.fleet, set(reader.site_ids)
        mine = [it for it in fleet.bearings.values() if it["site_id"] in sites]
        fitted = [it for it in mine if it["whereabouts"] == Whereabouts.INSTALLED]
        if not (lead := self._lead(reader)):
            return None
        states = Counter(map(fleet.state, fitted))
        wear = [
            MailLine(
                head="Under its warning level" if state is WearState.OK else state.label,
                text=counted(states[state], "bearing"),
                path=f"/bearings?where=installed&state={state}",
            )
            for state in WearState
            if states[state]
        ]
        every = self._items_and_orders(reader)
        parts = {name: self._items_for(reader, reader.site_ids, items) for name, items in every.items()}
        work = [
            MailLine(head=_PARTS[name][0], text=figure(len(it)), path=_PARTS[name][3])
            for name, it in parts.items()
        ]
        worn = [digest_items.wear(fleet, it) for it in fitted if fleet.state(it) in WORRYING]
        nearest = section(
            "Worn most, or in doubt",
            self._items_for(reader, reader.site_ids, worn),
            "caution",
            "/bearings?sort=wear",
        )
        tables = (
            *lead,
            Section(title="Wear alone", lines=tuple(wear)),
            Section(title="Work", lines=(*work, self._done_on_time(reader, day))),
        )
        return Letter(
            subject=f"Weekly fleet summary, {day_text(day)}",
            intro=f"{counted(len(fitted), 'bearing')} in service at {self._sites(reader.site_ids)}.",
            sections=(*tables, *filter(None, [nearest]), *self._sections({"orders": parts["orders"]})),
            button=MailLine(head="Open the fleet page", path="/"),
            why="This summary comes on Mondays.",
        )


def _count(number: int, what: str) -> str:
    one = {
        "open findings": "open finding",
        "duties to decide": "duty to decide",
        "meters to read": "meter to read",
        "feed faults": "feed fault",
    }
    return f"{figure(number)} {one.get(what, what) if number == 1 else what}"

"""A firm with a few cranes: the truth about them, its people, and their Slewtrack."""

from copy import deepcopy
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property
from itertools import count

from schemas.accounts import Actor, NewToken
from schemas.errors import Refused, Surprising, Unavailable
from schemas.limits import LimitSetting
from tests.search.alarms import Alarms
from tests.search.books import Books
from tests.search.truth import LIMIT_MM, Machine, Ring
from tests.support import feeds
from tests.support.visitor import PASSWORD, Visitor
from tests.support.yard import BALL, ROLLER, Yard
from tracker.core.context import NOBODY, OPERATOR
from tracker.services.accounts import tokens
from tracker.services.admin import forecast_updates
from tracker.services.register import settings
from tracker.telematics import overview, polling, units
from tracker.web.app import build_app

ROLES = {
    "technician": ("technician", False),
    "other technician": ("technician", False),
    "manager": ("manager", False),
    "other manager": ("manager", False),
    "qualified technician": ("technician", True),
    "qualified manager": ("manager", True),
}
FLEET = (
    ("CR-1", "Deck crane", BALL, 12, 2000, 0.45),
    ("CR-2", "Deck crane", BALL, 6, 9000, 0.25),
    ("TC-1", "Tower crane", BALL, 6, None, 0.2),
    ("KEPT", "Yard crane", ROLLER, 4, 500, 0.01),
)
"""Name, type, the ring's model, hours a day, meter, and wear in 1,000 h. The last is kept well."""


@dataclass(frozen=True)
class Person:
    name: str
    actor: Actor
    token: str = ""


@dataclass
class Deed:
    """One thing that one person did, or tried to."""

    what: str
    who: Person
    at: datetime
    confirmed: bool = False
    """They were asked a question at a form, and ticked the box."""
    rules_on: set = field(default_factory=set)
    """The alarms that it sets out to close."""
    sets_aside: bool = False
    """It drops a held entry, or the bad news in one."""
    deferred: bool = False
    entry: object = None
    refusal: str = ""
    wrote: set = field(default_factory=set)

    def __str__(self):
        end = f" REFUSED: {self.refusal[:150]}" if self.refusal else " (confirmed)" * self.confirmed
        return f"{self.at:%Y-%m-%d %H:%M} {self.who.name}: {self.what}{end}"


@dataclass
class Firm:
    """The first day: new rings, greased and measured, under their manual's limit."""

    people: dict
    machines: list
    site_id: int
    feed_id: int
    began: datetime

    @classmethod
    def found(cls, ctx, clock, vendor):
        yard = Yard(ctx, clock).on("2025-11-30")
        people = {"command line": Person("command line", OPERATOR)}
        for name, (role, qualified) in ROLES.items():
            theirs = yard.as_a(role, qualified=qualified).ctx
            people[name] = Person(name, theirs.actor, tokens.create(theirs, NewToken()))
        machines = []
        for name, type_, model, hours_a_day, meter, wear in FLEET:
            id_ = yard.add_machine(name, type_, hours_per_week=None if meter else 7 * hours_a_day)
            ring = Ring(f"SB-{name}", yard.fit(f"SB-{name}", model, meter), wear)
            limit = LimitSetting(increase=LIMIT_MM, source="Invented manual")
            settings.set_limit(ctx, *yard.target("machine_type"), None, limit)
            yard.log("regrease", meter=meter)
            yard.measure(ring.gauge(yard.today), meter)
            machines.append(Machine(name, id_, hours_a_day, meter, ring))
        vendor.gives(feeds.page(*(feeds.machine(it.name, it.meter) for it in machines if it.meter)))
        feed_id, ids = vendor.set_up(ctx), {it.name: it.id for it in machines}
        polling.try_out(ctx, feed_id)
        listed = overview.view_feed(ctx, feed_id).page.items
        units.confirm(ctx, feed_id, [(it.id, ids[it.unit.equipment_id]) for it in listed])
        return cls(people, machines, yard.site, feed_id, clock())


class World:
    def __init__(self, firm, ctx, clock, vendor, tally, watch):
        """`watch` is called with the world and each deed, once it is done."""
        self.firm, self.ctx, self.clock, self.vendor = firm, ctx, clock, vendor
        self.alarms, self.tally, self._watch = Alarms(), tally, watch
        clock.now = firm.began
        *self.machines, self.kept = deepcopy(firm.machines)
        self.rings = [it.ring for it in self.machines]
        self.books, self.story, self.numbers = Books(ctx), [], count(1)
        self._visitors = {}

    @property
    def today(self):
        return self.clock().date()

    def person(self, name):
        return self.firm.people[name]

    def wait(self, days=0, minutes=0):
        def passes(_):
            until = (self.clock() + timedelta(days, minutes=minutes)).date()
            for day in (self.today + timedelta(it) for it in range((until - self.today).days)):
                for machine in *self.machines, self.kept:
                    machine.work_through(day)
            self.clock.advance(days=days, minutes=minutes)
            self._visitors.clear()

        return self.do(f"waits {days} days and {minutes} minutes", self.person("command line"), passes)

    def do(self, what, who, act, **known):
        """Do one deed, and check all that must hold after it. Only a refusal in words may stop it."""
        deed = Deed(what, who, self.clock(), **known)
        self.story.append(deed)
        try:
            act(deed)
        except Refused as error:
            if isinstance(error, Unavailable) or not str(error).strip():
                raise
            deed.refusal = str(error)
        before, self.books = self.books, Books(self.ctx)
        deed.wrote = self.books.changed_since(before)
        assert not (deed.refusal and deed.wrote), f"It was refused, yet stored {deed.wrote}"
        if not deed.refusal:
            self._watch(self, deed)
        return deed

    def at_a_form(self, what, who, save, *, agrees=True, **known):
        """Call a service as its form does. `save` gets a context, and whether a doubt has been confirmed."""

        def act(deed):
            ctx, tick = self.ctx.acting_as(who.actor), ""
            if who.actor is OPERATOR:
                return save(ctx, True)
            while True:
                try:
                    return save(ctx.confirming(tick), deed.confirmed)
                except Surprising as question:
                    if question.mark == tick:
                        raise AssertionError(f"Ticking the box does not answer: {question}") from None
                    if not agrees:
                        raise
                    tick, deed.confirmed = question.mark, True

        return self.do(what, who, act, **known)

    def run_the_tick(self):
        self.do("runs the tick", self.person("command line"), lambda _: forecast_updates.catch_up(self.ctx))

    @cached_property
    def app(self):
        app = build_app(self.ctx.acting_as(NOBODY))
        app.testing = True
        return app

    def browser_of(self, who):
        if who.name not in self._visitors:
            visitor = self._visitors[who.name] = Visitor(self.app)
            login = visitor.get("/login").values().to_dict() | {
                "email": who.actor.email,
                "password": PASSWORD,
            }
            assert visitor.client.post("/login", data=login).status_code in (302, 303)
            visitor.login = visitor.client.get("/outbox/token").json
        return self._visitors[who.name]

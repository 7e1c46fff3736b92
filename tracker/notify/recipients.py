"""Who gets which mail, and when their morning is."""

import hmac
from dataclasses import dataclass
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

from sqlmodel import col, select

from schemas.accounts import Actor, Role
from schemas.errors import NotFound
from schemas.mail import Frequency, MailChoices, MailKind, MailTiming
from tracker.core.context import OPERATOR, Context
from tracker.core.people import actors_of
from tracker.core.transaction import Transaction
from tracker.services.gate import changes
from tracker.store.tables import MailChoice, Meta, Site, User

_TIMING = "mail_timing"


@dataclass(frozen=True)
class Reader:
    id: int
    actor: Actor
    choices: MailChoices
    site_ids: list[int]
    managed_site_ids: list[int]
    """Where a site has no manager, its administrators stand in, so that alerts and digests reach someone."""
    now: datetime
    """The time at the reader's home site."""

    @property
    def alerted_site_ids(self) -> list[int]:
        return self.site_ids if self.actor.qualified else self.managed_site_ids


def _choices(role: str, row: MailChoice | None, *, stands_in: bool = False) -> MailChoices:
    if row:
        return MailChoices.model_validate(row.model_dump(exclude={"user_id"}))
    daily = stands_in or role in (Role.TECHNICIAN, Role.MANAGER)
    return MailChoices(frequency=Frequency.DAILY if daily else Frequency.NONE, summary=role == Role.MANAGER)


def readers(tx: Transaction) -> list[Reader]:
    rows = {row.user_id: row for row in tx.session.exec(select(MailChoice))}
    actors = actors_of(tx, tx.session.exec(select(User).where(col(User.active))).all())
    managers = [actor for actor in actors.values() if actor.role is Role.MANAGER]
    unmanaged = {id_ for id_ in tx.all_sites if not any(actor.sees(id_) for actor in managers)}
    found = []
    for id_, actor in actors.items():
        site_ids = sorted(filter(actor.sees, tx.all_sites))
        stands_in = [it for it in site_ids if it in unmanaged] if actor.role is Role.ADMIN else []
        is_first = actor.role is Role.ADMIN and not tx.all_sites
        choices = _choices(actor.role, rows.get(id_), stands_in=bool(stands_in) or is_first)
        home = choices.home_site_id if choices.home_site_id in site_ids else next(iter(site_ids), None)
        now = tx.now.astimezone(ZoneInfo(tx.all_sites[home].time_zone) if home else UTC)
        found.append(
            Reader(id_, actor, choices, site_ids, site_ids if actor.role is Role.MANAGER else stands_in, now)
        )
    return found


def reader(tx: Transaction, user_id: int | None) -> Reader:
    if found := next((each for each in readers(tx) if each.id == user_id), None):
        return found
    raise NotFound("There is no such active account.")


def own(ctx: Context) -> Reader:
    with ctx.read() as tx:
        return reader(tx, tx.actor.id)


def choose(ctx: Context, choices: MailChoices) -> None:
    with ctx.write(Role.VIEWER) as tx:
        if choices.home_site_id:
            tx.get(Site, choices.home_site_id)
        tx.session.merge(MailChoice(user_id=tx.get(User, tx.actor.id or 0).id, **choices.model_dump()))


def unsubscribe_token(ctx: Context, user_id: int, kind: str) -> str:
    claim = f"{user_id}.{kind}"
    proof = hmac.new(ctx.secret().encode(), f"unsubscribe {claim}".encode(), "sha256").hexdigest()[:24]
    return f"{claim}.{proof}"


def unsubscribing(ctx: Context, token: str) -> tuple[int, MailKind]:
    user_id, kind, *_ = [*token.split("."), ""]
    if (
        user_id.isascii()
        and user_id.isdigit()
        and len(user_id) < 10
        and kind in (MailKind.DIGEST, MailKind.SUMMARY)
    ):
        expected = unsubscribe_token(ctx, int(user_id), kind)
        if hmac.compare_digest(expected.encode(), token.encode()):
            return int(user_id), MailKind(kind)
    raise NotFound("This link is not whole. Sign in, and choose your mail on your account page.")


def unsubscribe(ctx: Context, token: str) -> None:
    user_id, kind = unsubscribing(ctx, token)
    with ctx.acting_as(OPERATOR).write(Role.ADMIN) as tx:
        choices = _choices(tx.get(User, user_id).role, tx.session.get(MailChoice, user_id)).model_dump()
        choices |= {"frequency": Frequency.NONE} if kind is MailKind.DIGEST else {"summary": False}
        tx.session.merge(MailChoice(user_id=user_id, **choices))


def timing(tx: Transaction) -> MailTiming:
    stored = tx.session.get(Meta, _TIMING)
    return MailTiming.model_validate_json(stored.value) if stored else MailTiming()


def set_timing(ctx: Context, given: MailTiming, seen: str | None = None) -> None:
    """Change when mail is sent. `seen` is the timing that the user's form showed, as JSON."""
    with ctx.write(Role.ADMIN) as tx:
        tx.actor.require_every_site("change when mail is sent")
        if (stored := timing(tx)) != given:
            changes.require_as_seen(seen, stored.model_dump_json())
        tx.session.merge(Meta(name=_TIMING, value=given.model_dump_json()))

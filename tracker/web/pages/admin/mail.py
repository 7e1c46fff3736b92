"""The mail page, each person's choices, and unsubscribing."""

from contextlib import suppress

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from schemas.accounts import Role
from schemas.errors import Refused, Unavailable
from schemas.mail import Delivery, MailChoices, MailTiming
from schemas.mail_setup import PRESETS, MailAddresses, MailSecrets, MailServer, MailSignIn
from tracker.core.mail_setup import with_stored_mail
from tracker.notify import overview, recipients, setting_up
from tracker.queries.register import list_sites
from tracker.web.core.access import ctx, needs, public
from tracker.web.core.safety import CSRF
from tracker.web.forms.form import Form, done, page_number

pages = Blueprint("mail", __name__)


@pages.app_template_global()
def mail_trouble() -> str:
    # The page that says that the database is down must not need it.
    with suppress(Unavailable):
        return overview.trouble(ctx()) if ctx().actor.may(Role.ADMIN) else ""
    return ""


@pages.route("/settings/mail", methods=["GET", "POST"])
@needs(Role.ADMIN)
def index() -> ResponseReturnValue:
    view = overview.view_mail(ctx(), page_number())
    form = Form(**view.timing.model_dump())
    if form.submitted:
        with form.attempt():
            recipients.set_timing(ctx(), form.read(MailTiming), form["seen"] or None)
            return done("Saved.", "mail.index")
    config = with_stored_mail(ctx()).config
    return form.render(
        "mail/index.html",
        view=view,
        sender=config.sender[1],
        base_url=config.base_url,
        fixed=setting_up.set_by_environment(ctx()),
    )


@pages.route("/settings/mail/setup", methods=["GET", "POST"])
@needs(Role.ADMIN)
def setup() -> ResponseReturnValue:
    stored, preset = setting_up.read(ctx()), PRESETS.get(request.args.get("preset", ""))
    server = MailServer().model_dump() | preset.fields if preset else stored.server.model_dump()
    form = Form(**server, **stored.addresses.model_dump())
    if form.submitted:
        with form.attempt(MailServer, MailAddresses):
            typed = form.read(MailServer), form.read(MailSecrets), form.read(MailAddresses)
            setting_up.save(ctx(), *typed, form.seen)
            if with_stored_mail(ctx()).config.smtp_url:
                return done("Saved. Send a test mail to see that it works.", "mail.index")
            return done("Saved. There is no mail server, so no mail is sent.", "mail.index")
    return form.render(
        "mail/setup.html",
        stored=stored,
        preset=preset,
        presets=PRESETS,
        ways=list(MailSignIn),
        fixed=setting_up.set_by_environment(ctx()),
    )


def _outcome(state: str, address: str, fault: str) -> ResponseReturnValue:
    if state == Delivery.WAITING and not fault:
        return done(f"The mail to {address} has not been taken yet. See Deliveries in a while.", "mail.index")
    if state != Delivery.SENT:
        raise Refused(f"The mail to {address} was not sent. {fault}")
    return done(f"The mail server took the mail to {address}.", "mail.index")


@pages.post("/settings/mail/test")
@needs(Role.ADMIN)
def test() -> ResponseReturnValue:
    mail = overview.send_test(ctx())
    return _outcome(mail.state, mail.address, mail.fault)


@pages.route("/settings/mail/<int:mail_id>", methods=["GET", "POST"])
@needs(Role.ADMIN)
def logged(mail_id: int) -> ResponseReturnValue:
    if request.method == "POST":
        mail = overview.try_again(ctx(), mail_id)
        return _outcome(mail.state, mail.address, mail.fault)
    mail, letter = overview.read_mail(ctx(), mail_id)
    return render_template("mail/logged.html", mail=mail, letter=letter)


@pages.get("/settings/mail/digests/<int:user_id>")
@needs(Role.ADMIN)
def digest(user_id: int) -> str:
    reader, letter = overview.preview(ctx(), user_id)
    return render_template("mail/digest.html", reader=reader, letter=letter)


@pages.get("/account/digest")
@needs(Role.VIEWER)
def own_digest() -> str:
    reader, letter = overview.preview(ctx())
    return render_template("mail/digest.html", reader=reader, letter=letter)


@pages.route("/account/mail", methods=["GET", "POST"])
@needs(Role.VIEWER)
def choices() -> ResponseReturnValue:
    reader = recipients.own(ctx())
    form = Form(**reader.choices.model_dump())
    if form.submitted:
        with form.attempt():
            recipients.choose(ctx(), form.read(MailChoices))
            return done("Saved.", "mail.choices")
    own_sites = sorted(list_sites(ctx(), closed=True), key=lambda site: site.id)
    return form.render("mail/choices.html", reader=reader, sites=own_sites)


@pages.route("/unsubscribe/<token>", methods=["GET", "POST"])
@public
def unsubscribe(token: str) -> str:
    """Mail readers post here with no session (RFC 8058). Link scanners only look, which changes nothing."""
    _, kind = recipients.unsubscribing(ctx(), token)
    if request.method == "POST":
        recipients.unsubscribe(ctx(), token)
    return render_template("mail/unsubscribe.html", kind=kind)


CSRF.exempt(unsubscribe)

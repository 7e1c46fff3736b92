"""Delivery against servers that behave as the large providers do."""

import ssl
import threading
import time
from contextlib import closing
from datetime import UTC, datetime, timedelta

import pytest
import trustme
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from sqlmodel import select

from schemas.accounts import Role
from schemas.errors import Forbidden
from schemas.mail import Letter, MailKind
from schemas.mail_setup import PRESETS, MailAddresses, MailSecrets, MailServer
from tests.notify.providers import USER, Provider, TokenAddress
from tests.notify.test_mail_pages import press, visitor
from tracker.core.config import Config
from tracker.core.mail_setup import with_stored_mail
from tracker.notify import oauth, outbox, reminders, setting_up, smtp
from tracker.notify.refusals import Concerns, concerns
from tracker.services.accounts.password_links import why_no_mail
from tracker.store.outbox import queue_mail
from tracker.store.tables import Mail, Meta, User

pytestmark = pytest.mark.filterwarnings("ignore:Requiring AUTH", "ignore:Session.login_data")
SECRET = "s3cret/p@ss"


@pytest.fixture
def post(tmp_path):
    post = Provider(tmp_path)
    yield post
    post.acknowledge.set()
    post.stop()


@pytest.fixture
def tokens():
    with closing(TokenAddress()) as address:
        yield address


@pytest.fixture
def alert(yard):
    yard.add_user("admin")

    def queue(kind=MailKind.ALERT):
        with yard.ctx.write(Role.ADMIN) as tx:
            user = tx.session.exec(select(User)).first()
            queue_mail(tx.session, tx.now, user.id, kind, Letter(subject=kind))

    return queue


def stored(ctx, table):
    with ctx.read() as tx:
        return tx.session.exec(select(table)).all()


def until(condition):
    for _ in range(3000):
        if condition():
            return
        time.sleep(0.01)
    pytest.fail("It did not happen.")


def with_oauth(ctx, post, tokens, **more):
    given = {"token_url": tokens.url, "client_id": "rings", "client_secret": SECRET} | more
    url = post.url("smtp+starttls", "rings%40example.com@")
    return post.configured(ctx, smtp_url=url, **{f"smtp_oauth_{name}": it for name, it in given.items()})


def test_a_refusal_is_final_only_if_it_says_that_it_concerns_this_mail():
    answers = {
        Concerns.THE_ACCOUNT: [("mail", "5.4.5 Limit"), ("mail", "5.2.252 Denied"), ("sender", "No")],
        Concerns.THIS_MAIL: [("address", "5.1.1 Who?"), ("address", "No such user"), ("mail", "5.3.4 Big")],
        Concerns.EITHER: [
            *(("mail", it) for it in ("5.2.0 SendAsDenied", "5.2.2 mailbox full", "Failed", "")),
            *(("address", it) for it in ("5.7.1 Relaying denied", "relay not permitted")),
            ("address", "5.7.1 Mailbox unavailable"),
            ("address", "Mailbox unavailable: relay access denied"),
            ("address", "5.1.1 Sender address rejected: User unknown"),
        ],
    }
    for meant, said in answers.items():
        assert [each for each in said if concerns(*each) is not meant] == []


def test_alerts_outlast_an_error_of_the_account_and_the_fault_is_reported(ctx, post, alert, caplog):
    post.start()
    alert(), alert()
    for post.after_data in "550 5.4.5 Daily limit", "554 5.2.0 SendAs", "554 5.2.252 No", "554 5.2.2 Full":
        done = reminders.remind(post.configured(ctx), now=True)
        assert (done.refused, done.waiting) == (0, 2)
        assert post.after_data in done.fault
        assert post.after_data in caplog.text
    post.after_data = "550 5.7.30 Basic authentication is not supported"
    assert "OAuth" in reminders.remind(post.configured(ctx), now=True).fault
    post.after_data = None
    assert reminders.remind(post.configured(ctx), now=True).sent == 2


def test_a_slow_server_gets_each_mail_once_and_holds_up_nothing(ctx, clock, post, alert, monkeypatch):
    monkeypatch.setattr(outbox, "JOB_WAITS_S", 0.01)
    monkeypatch.setattr(smtp, "TIME_OUT_S", 1.5)
    monkeypatch.setattr(outbox, "RENEWED_EVERY_S", 0.02)
    post.start()
    post.acknowledge.clear()
    alert()
    node = post.configured(ctx)
    assert outbox.deliver(node) == {}
    assert post.arrived.wait(30)
    assert [it.daemon for it in threading.enumerate() if it.name == "mail"] == [True]
    for _ in range(5):
        clock.advance(minutes=2)
        until(lambda: stored(ctx, Mail)[0].claimed_until == clock() + outbox.CLAIM_LASTS)
        assert outbox.deliver(node, everything=True) == {}
    time.sleep(smtp.TIME_OUT_S)
    post.acknowledge.set()
    until(lambda: stored(ctx, Mail)[0].state == "sent")
    assert len(post.mails) == 1


def test_an_acknowledgement_has_a_time_limit_of_its_own(ctx, post, alert, monkeypatch):
    post.start()
    alert()
    monkeypatch.setattr(smtp, "ACKNOWLEDGED_WITHIN_S", 0.2)
    post.acknowledge.clear()
    assert "did not acknowledge" in reminders.remind(post.configured(ctx), now=True).fault


def test_a_new_alert_overtakes_the_mail_that_waits(ctx, post, alert):
    post.start()
    alert(MailKind.TEST), alert(MailKind.TEST)
    post.on_mail = lambda: len(post.mails) == 1 and alert()
    outbox.deliver(post.configured(ctx), everything=True)
    assert [mail["Subject"] for mail in post.mails] == ["test", "alert", "test"]


def test_the_greeting_is_a_whole_name_and_a_421_keeps_its_reason(ctx, post, alert, monkeypatch):
    post.start()
    monkeypatch.setattr("socket.gethostname", lambda: "localhost.localdomain")
    for base_url, sender in ("https://rings.example.com", ""), ("http://yard", USER), ("http://yard", ""):
        alert()
        assert outbox.deliver(post.configured(ctx, base_url=base_url, mail_from=sender)) == {"sent": 1}
    assert post.greetings == ["rings.example.com", "example.com", "[127.0.0.1]"]
    alert()
    post.turns_away = lambda name: True
    assert "EHLO rings.example.com (421 4.7.0 Try again" in reminders.remind(post.configured(ctx)).fault


def test_a_plainly_made_authority_is_trusted_where_python_is_strict(ctx, post, alert, monkeypatch):
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name.from_rfc4514_string("CN=Invented authority")
    # Like that of `openssl req -x509`, it has no key usage.
    plain = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now - timedelta(1), now + timedelta(1))
        .add_extension(x509.BasicConstraints(ca=True, path_length=None), critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .sign(key, hashes.SHA256())
        .public_bytes(serialization.Encoding.PEM)
    )
    as_pem = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    trustme.CA.from_pem(plain, key.private_bytes(*as_pem)).issue_cert("127.0.0.1").configure_cert(post.tls)
    post.ca_file.write_bytes(plain)
    post.start("smtps")
    usual = ssl.create_default_context

    def strict(**options):
        context = usual(**options)
        context.verify_flags |= ssl.VERIFY_X509_STRICT
        return context

    monkeypatch.setattr(ssl, "create_default_context", strict)
    alert()
    assert outbox.deliver(post.configured(ctx, smtp_url=post.url("smtps"))) == {"sent": 1}


def test_client_credentials_sign_in_with_a_token_of_any_length(ctx, post, tokens, alert):
    post.start("smtp+starttls", "unused")
    for post.token in "short", "long" * 140:
        tokens.answer = 200, {"access_token": post.token}
        alert()
        assert outbox.deliver(with_oauth(ctx, post, tokens, scope="mail")) == {"sent": 1}
    asked = {"grant_type": "client_credentials", "client_id": "rings", "client_secret": SECRET}
    assert tokens.asked == [asked | {"scope": "mail"}] * 2


def test_a_replaced_refresh_token_is_kept_sealed_until_another_is_given(ctx, post, tokens, alert):
    post.start("smtp+starttls", "unused")
    for number, given in enumerate(["first", "first", "first", "another"]):
        tokens.answer = 200, {"access_token": post.token, "refresh_token": f"next-{number}"}
        alert()
        assert outbox.deliver(with_oauth(ctx, post, tokens, refresh_token=given)) == {"sent": 1}
    assert [it["refresh_token"] for it in tokens.asked] == ["first", "next-0", "next-1", "another"]
    assert {it["grant_type"] for it in tokens.asked} == {"refresh_token"}
    assert "next-" not in str(stored(ctx, Meta))


def test_without_a_good_token_mail_waits_and_no_secret_is_told(ctx, post, tokens, alert, monkeypatch, caplog):
    post.start("smtp+starttls", "unused")
    alert()
    node = with_oauth(ctx, post, tokens)

    def fault(node=node):
        assert outbox.deliver(node, everything=True)["sent"] == 0
        (mail,) = stored(ctx, Mail)
        assert mail.state == "waiting"
        return mail.fault

    for tokens.answer, words in [
        ((401, {"error": "invalid_client", "error_description": SECRET}), "Check the client ID"),
        ((500, SECRET), "gave no token (HTTP 500)"),
        ((200, {"access_token": "two\r\nlines"}), "gave no token"),
        ((200, {"access_token": "expired"}), f"token for {USER} (535 5.7.3 Authentication unsuccessful: …)"),
    ]:
        assert words in fault()
    assert "needs SLEWTRACK_SMTP_OAUTH_CLIENT_ID" in fault(with_oauth(ctx, post, tokens, client_id=""))
    post.start("smtp", "unused")
    assert "does not offer STARTTLS" in fault()
    monkeypatch.setattr(oauth, "TIME_OUT_S", 0.1)
    tokens.answer = None
    assert "did not answer" in fault()
    tokens.close()
    assert "could not be reached" in fault()
    assert "invalid_client" in caplog.text
    assert SECRET not in caplog.text + repr(node.config)
    with pytest.raises(ValueError, match="must start with https"):
        Config(smtp_oauth_token_url="http://login.example.com/token")


def test_an_administrator_sets_up_mail_with_no_restart(ctx, post, tokens, alert):
    node = post.configured(ctx, smtp_url="", base_url="")
    admin = visitor(node, "admin")

    def save(**typed):
        return admin.get("/settings/mail").click("Set up mail").submit(**typed)

    def tested():
        return press(admin.get("/settings/mail"), "/settings/mail/test").text

    server = {"host": "127.0.0.1", "port": str(post.port), "sign_in": "password", "user": USER}
    assert "Password is needed" in save(**server).text
    for scheme in "smtp+starttls", "smtps":
        post.start(scheme, SECRET)
        save(**server, scheme=scheme, password=SECRET)
        assert "took the mail" in tested()

    assert "Saved" in save(mail_from="Yard <yard@example.com>", base_url="https://rings.example.com/").text
    for changed in {"host": "localhost"}, {"port": "1"}, {"scheme": "smtp"}:
        assert "must be entered again" in save(**changed).text
    assert "s3cret" not in str(admin.get("/settings/mail/setup").soup) + str(stored(ctx, Meta))
    alert()
    done = reminders.remind(node)
    assert (done.sent, post.mails[-1]["From"], why_no_mail(node)) == (1, "Yard <yard@example.com>", "")
    assert "mail page" not in admin.get("/").text

    save(sign_in="client", token_url=tokens.url, client_id="rings", client_secret=SECRET)
    assert "took the mail" in tested()
    assert "must be entered again" in save(token_url=f"{tokens.url}/other").text
    save(host="", user="")
    assert "Mail is not set up" in admin.get("/").text


def test_the_environment_wins_and_the_page_says_so(ctx, post, tokens, alert):
    server = MailServer(host="127.0.0.1", port=post.port, sign_in="password", user=USER)
    setting_up.save(ctx, server, MailSecrets(password=SECRET), MailAddresses(mail_from=USER))
    node = post.configured(ctx, base_url="http://localhost")
    assert with_stored_mail(node).config == node.config.model_copy(update={"mail_from": USER})
    page = visitor(node, "admin").get("/settings/mail/setup")
    assert "set by SLEWTRACK_SMTP_URL in the environment" in page.text
    assert {"host", "base_url"}.isdisjoint(page.values())
    page.submit(mail_from="")
    assert setting_up.read(ctx).server == server
    unused = post.configured(ctx, smtp_url="", smtp_oauth_token_url=tokens.url, smtp_oauth_client_secret="x")
    assert not with_stored_mail(unused).config.uses_oauth


def test_an_administrator_of_one_site_cannot_set_up_mail(yard):
    yard.add_site("Elsewhere")
    limited = yard.as_a("admin", [yard.site]).ctx
    with pytest.raises(Forbidden):
        setting_up.read(limited)
    with pytest.raises(Forbidden):
        setting_up.save(limited, MailServer(), MailSecrets(), MailAddresses())


def test_presets_are_valid_but_for_the_tenant_and_a_host_is_only_a_host():
    assert MailServer(**PRESETS["gmail"].fields).url("") == "smtp+starttls://smtp.gmail.com:587"
    assert MailServer(**PRESETS["relay"].fields).port == 25
    with pytest.raises(ValueError, match=r"1 validation error(?s:.*)tenant's ID"):
        MailServer(**PRESETS["microsoft"].fields)
    assert MailServer(**PRESETS["microsoft"].fields | {"sign_in": "password"}).token_url == ""
    for host in "example.com:25", "smtp://example.com", "me@example.com", "a b", "[::1", "a..b":
        with pytest.raises(ValueError, match="must be a name"):
            MailServer(host=host)

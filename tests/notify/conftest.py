import socket
import ssl
from dataclasses import replace
from email import message_from_bytes, policy

import pytest
import trustme
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from tracker.core.config import Config
from tracker.notify import reminders

BASE = "https://rings.example.com/a-rather-long-path-to/slewtrack"


class Post:
    """A real SMTP server on loopback, which can be stopped and told to refuse."""

    def __init__(self, folder):
        self.mails, self.refusals, self.on_mail, self.server = [], {}, None, None
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        authority, self.ca_file = trustme.CA(), folder / "authority.pem"
        authority.cert_pem.write_to_path(self.ca_file)
        self.tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        authority.issue_cert("127.0.0.1").configure_cert(self.tls)

    def start(self, scheme="smtp", password=None):
        self.stop()
        options = {
            "smtp": {},
            "smtp+starttls": {"tls_context": self.tls},
            "smtps": {"ssl_context": self.tls},
        }[scheme]
        if password:
            options |= {"auth_required": True, "auth_require_tls": False}
            options["authenticator"] = lambda *given: AuthResult(
                success=given[-1].password == password.encode(), handled=False
            )
        self.server = Controller(
            self, hostname="127.0.0.1", port=self.port, server_hostname="localhost", **options
        )
        self.server.start()

    def stop(self):
        if self.server:
            self.server.stop()
        self.server = None

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if address not in self.refusals:
            envelope.rcpt_tos.append(address)
        return self.refusals.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        mail = message_from_bytes(envelope.content, policy=policy.default)
        mail.recipients, mail.raw = envelope.rcpt_tos, envelope.content
        mail.text, mail.html = (mail.get_body([kind]).get_content() for kind in ("plain", "html"))
        self.mails.append(mail)
        if self.on_mail:
            self.on_mail()
        return "250 OK"

    def url(self, scheme="smtp", login=""):
        return f"{scheme}://{login}127.0.0.1:{self.port}"

    def to(self, who, subject=""):
        return [
            it
            for it in self.mails
            if it.recipients == [f"{who}@example.com"] and it["Subject"].startswith(subject)
        ]

    def configured(self, ctx, **settings):
        given = {"smtp_url": self.url(), "smtp_ca_file": self.ca_file, "base_url": BASE} | settings
        return replace(ctx, config=Config(data=ctx.config.data, **given))


@pytest.fixture
def post(tmp_path):
    post = Post(tmp_path)
    post.start()
    yield post
    post.stop()


@pytest.fixture
def tick(ctx, post):
    return lambda **options: reminders.remind(post.configured(ctx), **options)


@pytest.fixture
def overdue(ring):
    """A technician, and greasing that is 20 h overdue, at noon on a Tuesday."""
    ring.add_user("technician")
    ring.on("2025-12-09").read(2120)
    return ring

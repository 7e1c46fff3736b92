"""One connection to the mail server, with its failures in words."""

import re
import smtplib
import socket
import ssl
from base64 import b64encode
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from schemas.mail import SmtpServer
from tracker.notify.refusals import Concerns, Step, concerns

TIME_OUT_S = 20.0
ACKNOWLEDGED_WITHIN_S = 600.0
"""A server may take this long to take a mail (RFC 5321, 4.5.3.2.6). Giving up sooner would send it twice."""
_LOGIN_NEEDED, _SIGNED_IN, _GO_ON = 530, 235, 334
_LONGEST_COMMAND = 510
_DOMAIN = re.compile(r"([a-z\d-]+\.)+(?!local(host|domain)?$)[a-z][a-z\d-]*", re.IGNORECASE | re.ASCII)
_PASSWORDS_ARE_OFF = re.compile(r"\b5\.7\.(30|139)\b")


class ServerFault(Exception):
    """Nothing can be sent until the server, or the way to it, is mended."""


class MailFault(Exception):
    """This mail was not taken. Others may be."""

    def __init__(self, words: str, *, for_good: bool) -> None:
        super().__init__(words)
        self.for_good = for_good


def _reply(code: int, text: bytes | str) -> str:
    words = text.decode(errors="replace") if isinstance(text, bytes) else text
    said = " ".join("".join(it if it.isprintable() else " " for it in words).split())[:300]
    advice = "; Microsoft 365 may want OAuth in place of a password" if _PASSWORDS_ARE_OFF.match(said) else ""
    return f"{code} {said}{advice}"


def _speaks_tls(server: SmtpServer, context: ssl.SSLContext) -> bool:
    try:
        with socket.create_connection((server.host, server.port), TIME_OUT_S / 4) as plain:
            context.wrap_socket(plain, server_hostname=server.host).close()
    except OSError as error:
        return isinstance(error, ssl.SSLCertVerificationError)
    return True


def _in_words(error: OSError, server: SmtpServer, context: ssl.SSLContext, *, greeted: bool) -> str:
    where = f"{server.host} port {server.port}"
    match error:
        case ssl.SSLCertVerificationError():
            advice = "If your own authority signed it, name that in SLEWTRACK_SMTP_CA_FILE."
            return f"The certificate of {where} is not trusted: {error.verify_message.rstrip('.')}. {advice}"
        case ssl.SSLError() if server.scheme == "smtps":
            return f"{where}: this port does not speak TLS from the start. Use STARTTLS (smtp+starttls://)."
        case smtplib.SMTPResponseException():
            return f"{where} answered {_reply(error.smtp_code, error.smtp_error)}."
        case socket.gaierror():
            return f"The name {server.host} could not be looked up."
        case ConnectionRefusedError():
            return f"{where} refused the connection: no mail server is listening there."
        case smtplib.SMTPServerDisconnected() if not greeted and server.scheme != "smtps":
            if _speaks_tls(server, context):
                return f"{where}: this port expects TLS from the start. Choose that (smtps://)."
    if isinstance(error, TimeoutError) or "timed out" in str(error):
        return f"{where} did not answer within {TIME_OUT_S:g} seconds."
    return f"The connection to {where} failed: {str(error.strerror or error).rstrip('.')}."


def _greet(client: smtplib.SMTP, names: Sequence[str]) -> None:
    """Give the first whole domain name, or else this end's address: some servers turn away a bare name."""
    own = client.sock.getsockname()[0] if client.sock else ""
    name = next(filter(_DOMAIN.fullmatch, names), f"[IPv6:{own}]" if ":" in own else f"[{own}]")
    code, text = client.ehlo(name)
    # An old server knows only HELO. One that hangs up has already said why.
    if code >= 500:
        with suppress(smtplib.SMTPServerDisconnected):
            code, text = client.helo(name)
    if code != 250:
        raise ServerFault(f"The mail server turned away the greeting EHLO {name} ({_reply(code, text)}).")


def _base64(text: str) -> str:
    return b64encode(text.encode()).decode()


def _authenticate(client: smtplib.SMTP, mechanism: str, proof: str) -> tuple[int, bytes]:
    command = f"AUTH {mechanism} {proof}"
    if len(command) <= _LONGEST_COMMAND:
        code, text = client.docmd(command)
    else:
        code, text = client.docmd(f"AUTH {mechanism}")
        if code == _GO_ON:
            code, text = client.docmd(proof)
    # XOAUTH2 refuses with a challenge, and gives its reason once that is answered with an empty line.
    return client.docmd("") if code == _GO_ON else (code, text)


def _log_in(client: smtplib.SMTP, server: SmtpServer, token: str) -> None:
    if not client.has_extn("auth"):
        advice = "Try STARTTLS (smtp+starttls://)" if server.scheme == "smtp" else "Leave out the user name"
        raise ServerFault(f"{server.host} offers no login on this connection. {advice}.")
    if token and "XOAUTH2" not in client.esmtp_features["auth"].upper().split():
        raise ServerFault(f"{server.host} does not offer OAuth (XOAUTH2) on this connection.")
    text: bytes | str
    secret = token or server.password
    proof = _base64(f"user={server.user}\1auth=Bearer {token}\1\1" if token else f"\0{server.user}\0{secret}")
    try:
        # smtplib logs in with ASCII only, though PLAIN is defined on UTF-8.
        if token or not (server.user + secret).isascii():
            code, text = _authenticate(client, "XOAUTH2" if token else "PLAIN", proof)
        else:
            code, text = client.login(server.user, secret)
    except smtplib.SMTPAuthenticationError as error:
        code, text = error.smtp_code, error.smtp_error
    if code not in (_SIGNED_IN, 503):
        # A server may quote the line that it did not like.
        said = text.decode(errors="replace") if isinstance(text, bytes) else text
        for hidden in (proof, _base64(secret), secret) if secret else ():
            said = said.replace(hidden, "…")
        what = f"the token for {server.user}" if token else "the user name or password"
        raise ServerFault(f"{server.host} port {server.port} refused {what} ({_reply(code, said)}).")


class SmtpConnection:
    def __init__(self, client: smtplib.SMTP) -> None:
        self._client = client

    @property
    def is_open(self) -> bool:
        return self._client.sock is not None

    def send(self, sender: str, to: str, message: bytes) -> None:
        step: Step
        text: bytes | str
        try:
            self._client.sendmail(sender, [to], message)
            return
        except smtplib.SMTPSenderRefused as error:
            step, code, text = "sender", error.smtp_code, error.smtp_error
        except smtplib.SMTPRecipientsRefused as error:
            step, (code, text) = "address", next(iter(error.recipients.values()))
        except smtplib.SMTPResponseException as error:
            step, code, text = "mail", error.smtp_code, error.smtp_error
        except OSError as error:
            self._client.close()
            if "timed out" in str(error):
                waited = f"{ACKNOWLEDGED_WITHIN_S / 60:g} minutes"
                raise ServerFault(f"The mail server did not acknowledge a mail within {waited}.") from error
            raise MailFault(f"The connection broke during the mail: {error}.", for_good=False) from error
        said = _reply(code, text)
        if code < 500:
            raise MailFault(f"The mail server put off the {step} ({said}).", for_good=False)
        if code == _LOGIN_NEEDED:
            raise ServerFault(f"The mail server wants a login or STARTTLS first ({said}).")
        about = concerns(step, said.partition(" ")[2])
        if about is Concerns.THE_ACCOUNT:
            raise ServerFault(f"The mail server refuses the sender {sender} ({said}).")
        raise MailFault(f"The mail server refused the {step} ({said}).", for_good=about is Concerns.THIS_MAIL)


def _wait_up_to(client: smtplib.SMTP, seconds: float) -> None:
    if client.sock:
        client.sock.settimeout(seconds)


def tls_context(ca_file: Path | None) -> ssl.SSLContext:
    try:
        context = ssl.create_default_context(cafile=ca_file)
    except OSError as error:
        raise ServerFault(f"SLEWTRACK_SMTP_CA_FILE cannot be read: {error.strerror or error}.") from error
    # From Python 3.13 this flag refuses an authority made with a plain `openssl req -x509`, for its form.
    # The chain, the dates and the host's name are verified without it.
    context.verify_flags &= ~ssl.VERIFY_X509_STRICT
    return context


@contextmanager
def connect(
    server: SmtpServer, ca_file: Path | None, own_names: Sequence[str], token: str
) -> Iterator[SmtpConnection]:
    """Connect and log in, with the token if there is one.

    STARTTLS is never skipped, and certificates are always verified.
    """
    context = tls_context(ca_file)
    client: smtplib.SMTP | None = None
    try:
        try:
            where = server.host, server.port, socket.gethostname()
            if server.scheme == "smtps":
                client = smtplib.SMTP_SSL(*where, timeout=TIME_OUT_S, context=context)
            else:
                client = smtplib.SMTP(*where, timeout=TIME_OUT_S)
            _greet(client, own_names)
            if server.scheme == "smtp+starttls":
                if not client.has_extn("starttls"):
                    raise ServerFault(f"{server.host} port {server.port} does not offer STARTTLS.")
                client.starttls(context=context)
                _greet(client, own_names)
            if server.user:
                _log_in(client, server, token)
        except OSError as error:
            raise ServerFault(_in_words(error, server, context, greeted=client is not None)) from error
        _wait_up_to(client, ACKNOWLEDGED_WITHIN_S)
        yield SmtpConnection(client)
    finally:
        if client:
            with suppress(OSError):
                _wait_up_to(client, TIME_OUT_S / 4)
                client.quit()
            client.close()

"""One connection to the mail server, with its failures in words."""

import smtplib
import socket
import ssl
from base64 import b64encode
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from schemas.mail import SmtpServer

TIME_OUT_S = 20.0
_LOGIN_NEEDED = 530


class ServerFault(Exception):
    """Nothing can be sent until the server, or the way to it, is mended."""


class MailFault(Exception):
    """This mail was not taken. Others may be."""

    def __init__(self, words: str, *, for_good: bool) -> None:
        super().__init__(words)
        self.for_good = for_good


def _reply(code: int, text: bytes | str) -> str:
    words = text.decode(errors="replace") if isinstance(text, bytes) else text
    return f"{code} {' '.join(''.join(it if it.isprintable() else ' ' for it in words).split())[:300]}"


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
            return f"{where}: this port does not speak TLS from the start. Use smtp+starttls:// or smtp://."
        case smtplib.SMTPAuthenticationError():
            return f"{where} refused the user name or password ({_reply(error.smtp_code, error.smtp_error)})."
        case smtplib.SMTPResponseException():
            return f"{where} answered {_reply(error.smtp_code, error.smtp_error)}."
        case socket.gaierror():
            return f"The name {server.host} could not be looked up."
        case ConnectionRefusedError():
            return f"{where} refused the connection: no mail server is listening there."
        case smtplib.SMTPServerDisconnected() if not greeted and server.scheme != "smtps":
            if _speaks_tls(server, context):
                return f"{where}: this port expects TLS from the start. Use smtps://."
    if isinstance(error, TimeoutError) or "timed out" in str(error):
        return f"{where} did not answer within {TIME_OUT_S:g} seconds."
    return f"The connection to {where} failed: {str(error.strerror or error).rstrip('.')}."


def _log_in(client: smtplib.SMTP, server: SmtpServer) -> None:
    if not client.has_extn("auth"):
        advice = "Try smtp+starttls://" if server.scheme == "smtp" else "Leave out the user name"
        raise ServerFault(f"{server.host} offers no login on this connection. {advice}.")
    if (server.user + server.password).isascii():
        client.login(server.user, server.password)
        return
    # smtplib logs in with ASCII only, though PLAIN is defined on UTF-8.
    code, text = client.docmd(
        "AUTH", "PLAIN " + b64encode(f"\0{server.user}\0{server.password}".encode()).decode()
    )
    if code != 235:
        raise smtplib.SMTPAuthenticationError(code, text)


class SmtpConnection:
    def __init__(self, client: smtplib.SMTP) -> None:
        self._client = client

    @property
    def is_open(self) -> bool:
        return self._client.sock is not None

    def send(self, sender: str, to: str, message: bytes) -> None:
        text: bytes | str
        try:
            self._client.sendmail(sender, [to], message)
            return
        except smtplib.SMTPSenderRefused as error:
            what, code, text = "sender", error.smtp_code, error.smtp_error
        except smtplib.SMTPRecipientsRefused as error:
            what, (code, text) = "address", next(iter(error.recipients.values()))
        except smtplib.SMTPResponseException as error:
            what, code, text = "mail", error.smtp_code, error.smtp_error
        except OSError as error:
            self._client.close()
            raise MailFault(f"The connection broke during the mail: {error}.", for_good=False) from error
        said = _reply(code, text)
        if code == _LOGIN_NEEDED:
            raise ServerFault(f"The mail server wants a login or STARTTLS first ({said}).")
        if what == "sender" and code >= 500:
            raise ServerFault(
                f"The mail server refuses the sender {sender} ({said}). See SLEWTRACK_MAIL_FROM."
            )
        raise MailFault(
            f"The mail server {'refused' if code >= 500 else 'put off'} the {what} ({said}).",
            for_good=code >= 500,
        )


@contextmanager
def connect(server: SmtpServer, ca_file: Path | None = None) -> Iterator[SmtpConnection]:
    """Connect and log in. STARTTLS is never skipped, and certificates are always verified."""
    try:
        context = ssl.create_default_context(cafile=ca_file)
    except OSError as error:
        raise ServerFault(f"SLEWTRACK_SMTP_CA_FILE cannot be read: {error.strerror or error}.") from error
    client: smtplib.SMTP | None = None
    try:
        try:
            where = server.host, server.port, socket.gethostname()
            if server.scheme == "smtps":
                client = smtplib.SMTP_SSL(*where, timeout=TIME_OUT_S, context=context)
            else:
                client = smtplib.SMTP(*where, timeout=TIME_OUT_S)
            client.ehlo_or_helo_if_needed()
            if server.scheme == "smtp+starttls":
                if not client.has_extn("starttls"):
                    raise ServerFault(f"{server.host} port {server.port} does not offer STARTTLS.")
                client.starttls(context=context)
                client.ehlo()
            if server.user:
                _log_in(client, server)
        except OSError as error:
            raise ServerFault(_in_words(error, server, context, greeted=client is not None)) from error
        yield SmtpConnection(client)
    finally:
        if client:
            with suppress(OSError):
                client.quit()
            client.close()

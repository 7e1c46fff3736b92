import socket

import pytest

from tracker.core.config import Config
from tracker.notify import reminders, smtp

pytestmark = pytest.mark.filterwarnings("ignore:Requiring AUTH", "ignore:Session.login_data")


@pytest.mark.parametrize(
    ("password", "login"), [(None, ""), ("p@ss/1", "me:p%40ss%2F1@"), ("größe", "me:größe@")]
)
@pytest.mark.parametrize("scheme", ["smtp", "smtp+starttls", "smtps"])
def test_each_way_of_connecting_delivers(overdue, post, scheme, password, login):
    post.start(scheme, password)
    done = reminders.remind(post.configured(overdue.ctx, smtp_url=post.url(scheme, login)))
    assert (done.sent, done.fault, len(post.to("technician"))) == (1, None, 1)


@pytest.mark.parametrize(
    ("server", "scheme", "login", "words"),
    [
        (["smtps"], "smtp", "", "this port expects TLS from the start"),
        (["smtps"], "smtp+starttls", "", "this port expects TLS from the start"),
        (["smtp"], "smtps", "", "does not speak TLS from the start"),
        (["smtp"], "smtp+starttls", "", "does not offer STARTTLS"),
        (["smtps", "right"], "smtps", "me:wrong@", "refused the user name or password"),
        (["smtps", "right"], "smtps", "", "wants a login"),
        (["smtp+starttls"], "smtp", "me:wrong@", "offers no login"),
    ],
)
def test_a_failure_is_said_in_words_and_the_mail_waits(
    overdue, post, monkeypatch, server, scheme, login, words
):
    monkeypatch.setattr(smtp, "TIME_OUT_S", 1.5)
    post.start(*server)
    done = reminders.remind(post.configured(overdue.ctx, smtp_url=post.url(scheme, login)))
    assert (done.sent, done.waiting, post.mails) == (0, 1, [])
    assert words in done.fault
    assert "wrong" not in done.fault


@pytest.mark.parametrize("scheme", ["smtp+starttls", "smtps"])
def test_an_untrusted_certificate_gets_nothing(overdue, post, scheme):
    post.start(scheme)
    done = reminders.remind(post.configured(overdue.ctx, smtp_url=post.url(scheme), smtp_ca_file=None))
    assert "is not trusted" in done.fault
    assert post.mails == []


def test_a_silent_server_times_out(overdue, post, monkeypatch):
    monkeypatch.setattr(smtp, "TIME_OUT_S", 0.3)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        url = f"smtp://127.0.0.1:{silent.getsockname()[1]}"
        assert "did not answer" in reminders.remind(post.configured(overdue.ctx, smtp_url=url)).fault


@pytest.mark.parametrize(
    "url", ["mail.example.com", "http://host", "smtp://", "smtp://u:se/cret@host", "smtp://h:x"]
)
def test_a_wrong_address_is_refused(url):
    with pytest.raises(ValueError, match="must look like"):
        Config(smtp_url=url)

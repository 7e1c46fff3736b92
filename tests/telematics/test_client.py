from datetime import UTC, datetime
from threading import Event

import pytest
from pydantic import ValidationError

from schemas.telematics import FeedFault, Secrets, SignIn
from tests.support.feeds import SECRET, machine, mock_feed, page
from tracker.telematics import client, http_calls


def labels(vendor, secret=SECRET, **changed):
    secrets = Secrets(client_secret=secret if vendor.way != "password" else "", password=secret, token=secret)
    pages = client.pages_of(vendor.settings(**changed), secrets, lambda: datetime(2025, 11, 30, tzinfo=UTC))
    return [unit.equipment_id for each in pages for unit in each.units]


@pytest.mark.parametrize("way", list(SignIn))
def test_each_way_signs_in_and_a_wrong_secret_is_not_quoted(vendor, way):
    vendor.way = way
    assert labels(vendor) == ["CR-1"]
    with pytest.raises(FeedFault, match=r"401.*Check the credentials") as caught:
        labels(vendor, "wrong-Zq9")
    assert "Zq9" not in str(caught.value)


def test_a_token_that_runs_out_is_renewed(vendor):
    vendor.way = "client_in_body"
    vendor.gives(iter([(401, {}, b""), page(machine())]).__next__)
    assert (labels(vendor), vendor.asked.count("/token")) == (["CR-1"], 2)


@pytest.mark.parametrize("link", ["{own}/aemp/Fleet/2", "/Fleet/2", "Fleet/2", "2", "{other}/x/fleet/2"])
def test_the_next_page_is_always_asked_of_the_configured_address(vendor, link):
    with mock_feed() as other:
        vendor.gives(page(machine("A"), next=link.format(own=vendor.origin, other=other.origin)))
        vendor.gives(page(machine("B"), next="/aemp/Fleet/1"), 2)
        assert labels(vendor, address=f"{vendor.origin}/aemp/Fleet/1/") == ["A", "B"]
    assert (len(vendor.asked), other.asked) == (2, [])


@pytest.mark.parametrize("second", [page(next="3"), page(machine("A"), next="3"), (404, {}, b"")])
def test_paging_stops_at_an_empty_or_repeated_page(vendor, second):
    vendor.gives(page(machine("A"), next="2"))
    vendor.gives(second, 2)
    assert (labels(vendor), len(vendor.asked)) == (["A"], 2)


def test_a_full_page_without_links_is_followed_by_the_next(vendor):
    vendor.gives(page(*(machine(f"M{number}") for number in range(100))))
    vendor.gives(page(machine("B")), 2)
    assert len(labels(vendor)) == 101


def test_pages_are_capped(vendor, monkeypatch):
    monkeypatch.setattr(client, "MOST_PAGES", 3)
    for number in range(1, 6):
        vendor.gives(page(machine(f"M{number}"), next=str(number + 1)), number)
    with pytest.raises(FeedFault, match="beyond 3 pages"):
        labels(vendor)


def test_no_redirect_or_link_takes_credentials_to_another_port(vendor):
    with mock_feed() as other:
        away = 307, {"Location": f"{other.origin}/aemp/Fleet/1"}, b""
        for reply in away, page(machine(), next=f"{other.origin}/more?cursor=2"):
            vendor.gives(reply)
            with pytest.raises(FeedFault, match="another host or port"):
                labels(vendor)
        vendor.way, vendor.pages["/token"] = "client_in_body", away
        with pytest.raises(FeedFault, match="307"):
            labels(vendor)
    assert other.asked == []


def test_a_redirect_on_the_same_host_and_a_short_wait_are_met(vendor):
    vendor.gives(iter([(429, {"Retry-After": "0"}, b""), (302, {"Location": "/moved"}, b"")]).__next__)
    vendor.pages["/moved"] = page(machine())
    assert labels(vendor) == ["CR-1"]


@pytest.mark.parametrize(
    ("reply", "words", "wait_s"),
    [
        ((403, {}, b""), "maintenance", None),
        ((500, {}, SECRET.encode()), "HTTP 500", None),
        (b"<!DOCTYPE html><html/>", "DOCTYPE", None),
        ((200, {"Content-Length": 99}, b"{"), "broke off", None),
        (b" " * 2000, "sent more than", None),
        ((302, {"Location": "/aemp/Fleet/1"}, b""), "too many times", None),
        ((429, {}, b""), "later", 900),
        ((429, {"Retry-After": "7200"}, b""), "later", 7200),
        ((503, {"Retry-After": "Sun, 30 Nov 2025 01:00:00 GMT"}, b""), "later", 3600),
    ],
    ids=range(9),
)
def test_each_failure_is_named(vendor, monkeypatch, reply, words, wait_s):
    monkeypatch.setattr(http_calls, "LARGEST_PAGE_BYTES", 1000)
    vendor.gives(reply)
    with pytest.raises(FeedFault, match=words) as caught:
        labels(vendor)
    assert (caught.value.wait_s, SECRET in str(caught.value)) == (wait_s, False)


def test_a_silent_server_is_given_up(vendor, monkeypatch):
    monkeypatch.setattr(http_calls, "SILENCE_S", 0.05)
    given_up = Event()
    vendor.gives(lambda: given_up.wait() and None)
    with pytest.raises(FeedFault, match="did not answer"):
        labels(vendor)
    given_up.set()


@pytest.mark.parametrize(
    "address",
    ["http://feed.example", "ftp://feed.example", "https://a:Zq9@feed.example", "https://x.example?Zq9"],
)
def test_an_unsafe_address_is_refused_unquoted(vendor, address):
    for name in "address", "token_address":
        with pytest.raises(ValidationError) as caught:
            vendor.settings(**{name: address})
        assert "Zq9" not in str(caught.value)

from datetime import UTC, datetime
from threading import Event

import pytest
from pydantic import ValidationError

from schemas.telematics import FeedFault, Secrets, SignIn
from tests.support.feeds import SECRET, machine, mock_feed, page
from tracker.telematics import client, http_calls

NOT_FOUND = 404, {}, b""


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


@pytest.mark.parametrize(
    ("second", "calls"),
    [(page(next="3"), 3), (page(machine("A"), next="3"), 2), (NOT_FOUND, 3)],
    ids=range(3),
)
def test_paging_stops_at_a_repeated_page_or_an_empty_one_that_none_follows(vendor, second, calls):
    vendor.gives(page(machine("A"), next="2"))
    vendor.gives(second, 2)
    assert (labels(vendor), len(vendor.asked)) == (["A"], calls)


@pytest.mark.parametrize("told_by", ["first", "prev"])
def test_a_feed_that_counts_from_0_is_read_whole_with_one_call_a_page(vendor, told_by):
    vendor.gives(page(machine("A"), next="1"), 0)
    vendor.gives(page(machine("B"), next="2", **{told_by: "https://elsewhere.invalid/Fleet/0"}), 1)
    vendor.gives(page(machine("C"), next="2"), 2)
    assert (labels(vendor), len(vendor.asked)) == (["A", "B", "C"], 3)
    vendor.gives(NOT_FOUND, 0)
    with pytest.raises(FeedFault, match="Page 0 did not arrive"):
        labels(vendor)
    vendor.gives(vendor.pages["/aemp/Fleet/1"], 0)
    assert labels(vendor) == ["B", "C"]


@pytest.mark.parametrize("beyond", [NOT_FOUND, page()], ids=range(2))
def test_a_small_fleet_may_have_only_a_page_0(vendor, beyond):
    vendor.gives(page(machine("A"), self="0", next="0", last="0"), 0)
    vendor.gives(beyond, 1)
    assert labels(vendor) == ["A"]


@pytest.mark.parametrize(
    ("middle", "last"),
    [
        *((it, last) for it in (NOT_FOUND, (204, {}, b""), page(next="3")) for last in (None, "3")),
        *((it, "3") for it in ((500, {}, b""), b"<Fleet>", page(machine("A")))),
    ],
    ids=range(9),
)
def test_a_missing_middle_page_is_a_fault_and_later_pages_still_arrive(vendor, middle, last):
    for number, reply in enumerate([page(machine("A"), next="2", last=last), middle, page(machine("C"))], 1):
        vendor.gives(reply, number)
    pages = client.pages_of(vendor.settings(), Secrets(token=SECRET), datetime.now)
    assert [next(pages).units[0].equipment_id for _ in range(2)] == ["A", "C"]
    with pytest.raises(FeedFault, match="Page 2 did not arrive"):
        next(pages)


def test_a_last_page_that_the_links_promise_must_arrive(vendor):
    vendor.gives(page(machine("A"), last="2"))
    with pytest.raises(FeedFault, match="Page 2 did not arrive"):
        labels(vendor)


def test_a_link_to_the_same_number_with_a_cursor_is_followed(vendor):
    vendor.gives(page(machine("A"), next="1?after=A"))
    vendor.gives(page(machine("B"), next="1?after=B"), "1?after=A")
    vendor.gives(page(machine("B"), next="1?after=C"), "1?after=B")
    assert labels(vendor) == ["A", "B"]


@pytest.mark.parametrize("typed", ["/aemp/fleet", "/aemp/fleet?page=1"])
@pytest.mark.parametrize("link", [None, "?page=2", "https://elsewhere.invalid/fleet?page=2"])
def test_pages_may_be_numbered_in_the_query_and_need_the_standards_type(vendor, typed, link):
    vendor.only_accepts = "application/iso15143-snapshot+json"
    vendor.pages = {
        "/aemp/fleet?page=1": page(machine("A"), next=link),
        "/aemp/fleet?page=2": page(machine("B")),
    }
    assert labels(vendor, address=vendor.origin + typed) == ["A", "B"]


def test_a_token_address_may_have_a_query(vendor):
    vendor.way = "client_in_body"
    assert labels(vendor, token_address=f"{vendor.origin}/token?p=b2c_1&grant_type=x") == ["CR-1"]
    assert vendor.asked[0] == "/token?p=b2c_1&grant_type=x"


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
    [
        *("http://feed.example", "ftp://feed.example", "https://a:Zq9@feed.example"),
        *("https://x.example?Zq9", "https://x.example?page=1&client_secret=Zq9"),
    ],
)
def test_an_unsafe_address_is_refused_unquoted(vendor, address):
    for name in "address", "token_address":
        with pytest.raises(ValidationError) as caught:
            vendor.settings(**{name: address})
        assert "Zq9" not in str(caught.value)

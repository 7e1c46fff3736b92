from io import BytesIO

import pytest

from schemas.errors import NotFound
from tests.store.test_check import tamper
from tests.support.pictures import UPRIGHT, attach_photo, quarters, sideways
from tracker.queries.photos import load_photos
from tracker.services.admin import audit


def report(visitor, bearing_id, *contents):
    page = visitor.get(f"/bearings/{bearing_id}/report")
    return page.submit(
        what="It knocks", tag_out="True", photos=[(BytesIO(content), "seal.jpg") for content in contents]
    )


def test_a_photo_is_kept_by_the_browser_alone_and_asked_for_each_time(ring, sign_in):
    photo, viewer = attach_photo(ring.ctx, ring.bearing), sign_in("viewer")
    for part, jpeg in ("", photo.jpeg), ("small/", photo.thumbnail):
        url = f"/bearings/{ring.bearing}/photos/{part}{photo.id}.jpg"
        reply = viewer.client.get(url)
        assert (reply.data, reply.headers["Cache-Control"]) == (jpeg, "private, no-cache")
        assert viewer.client.get(url, headers={"If-None-Match": reply.headers["ETag"]}).status_code == 304


def test_a_photo_is_not_reached_through_another_bearing_or_from_another_site(ring, sign_in):
    owner = ring.bearing
    photo = attach_photo(ring.ctx, owner)
    ring.add_machine(site=(site := ring.add_site("South yard")))
    ring.fit(meter=0)
    reply = sign_in("viewer", "South yard").client.get(f"/bearings/{ring.bearing}/photos/{photo.id}.jpg")
    assert reply.status_code == 404
    with pytest.raises(NotFound):
        load_photos(ring.as_a("viewer", [site]).ctx, owner, [photo.id])


def test_a_photo_sent_again_is_stored_once(ring):
    photo = attach_photo(ring.ctx, ring.bearing)
    assert load_photos(ring.ctx, ring.bearing, [attach_photo(ring.ctx, ring.bearing).id]) == [photo]


def test_a_reported_photo_is_shown_upright(ring, sign_in):
    technician = sign_in("technician")
    finding = report(technician, ring.bearing, sideways(), sideways()).soup.select_one(
        "a[href*='/findings/']"
    )
    (image,) = technician.get(finding["href"]).soup.select(".photos img")
    assert quarters(technician.client.get(image["src"]).data) == UPRIGHT


@pytest.mark.parametrize(
    ("contents", "words"),
    [([sideways(), b"<svg/>"], "“seal.jpg” cannot be used. It is an SVG"), ([sideways()] * 7, "at most 6")],
)
def test_a_bad_pick_is_named_and_nothing_is_stored(ring, sign_in, contents, words):
    before = audit.check(ring.ctx).records
    page = report(sign_in("technician"), ring.bearing, *contents)
    assert words in page.problems
    assert "Choose them again" in page.text
    assert audit.check(ring.ctx).records == before


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("DELETE FROM photo", "is missing"),
        ("UPDATE photo SET jpeg = substr(jpeg, 1, 100)", "was altered"),
        ("UPDATE photo SET thumbnail = x'00'", "was altered"),
    ],
)
def test_check_finds_a_photo_that_is_missing_or_altered(ring, sign_in, statement, words):
    report(sign_in("technician"), ring.bearing, sideways())
    assert audit.check(ring.ctx).problems == []
    tamper(ring.ctx, statement)
    (problem,) = audit.check(ring.ctx).problems
    assert words in problem

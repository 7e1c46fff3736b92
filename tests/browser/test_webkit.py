"""What an iPad does differently, as far as its engine shows on Linux."""

from datetime import timedelta
from io import BytesIO
from pathlib import Path

import pytest
from PIL import Image

from tests.browser.webkit import webkit_at
from tests.browser.yards import meters, person, stored
from tests.support import pictures
from tracker.queries.photos import photo_file

SAVE = "form[data-offline] [data-busy]"
NOTE = "Torn at the boom foot"
DRAFT_HOLDS = """new Promise(resolve => indexedDB.open('slewtrack:/').onsuccess = event => {
    const database = event.target.result;
    database.transaction('drafts').objectStore('drafts').getAll().onsuccess =
        ({target}) => resolve(JSON.stringify(target.result).includes(arguments[0]));
    database.close();
})"""
# The real quota is over 2 GB. This stands in for it by aborting every transaction that writes.
FILL_STORAGE = """for (const name of ['put', 'add']) {
    const write = IDBObjectStore.prototype[name];
    IDBObjectStore.prototype[name] = function (...given) {
        const request = write.apply(this, given);
        this.transaction.abort();
        return request;
    };
}"""


@pytest.fixture(scope="module")
def webkit(world, tmp_path_factory):
    with webkit_at(world.url, tmp_path_factory.mktemp("webkit")) as window:
        yield window


@pytest.fixture
def jpeg(tmp_path):
    (path := tmp_path / "ring.jpg").write_bytes(pictures.sideways(1800, 2400))
    return path


def has_photos(webkit, count):
    ready = "document.querySelectorAll('.photos li > :is(canvas, small)').length === arguments[0]"
    webkit.waits_for(f"{ready} && !document.querySelector('input[aria-busy]')", count)


def inspect(webkit, site, *photos):
    webkit.go(f"/bearings/{site.bearing}/log?task=inspection")
    webkit.type("meter", 2100)
    webkit.tap('[name="seals.result"][value="deficient"]')
    webkit.type("seals.note", NOTE)
    for count, photo in enumerate(photos, 1):
        webkit.type("seals.photos", photo)
        has_photos(webkit, count)


def sign_and_save(webkit):
    webkit.tap('[name="signed"]')
    webkit.tap(SAVE)


def stored_photos(webkit, site):
    """Wait for the inspection's page to show its photos, and return each one's width and colours."""
    (line,) = stored(site)
    webkit.go(f"/records/{line.record.id}/inspection")
    links = webkit.waits_for(
        "[...document.querySelectorAll('.photos img')].every(it => it.naturalWidth)"
        " && [...document.querySelectorAll('.photos a')].map(it => it.pathname)"
    )
    files = (photo_file(site.ctx, site.bearing, Path(link).stem, small=False) for link in links)
    return [(Image.open(BytesIO(it)).width, pictures.quarters(it)) for it in files]


def is_saved(webkit):
    webkit.waits_for("!location.pathname.endsWith('/log')")


def test_a_visit_with_a_jpeg_and_a_heic_photo_is_stored_and_a_plot_is_drawn(webkit, site, jpeg):
    webkit.sign_in(person(site))
    assert webkit.run("return isSecureContext") is False
    inspect(webkit, site, jpeg, pictures.HEIC)
    sign_and_save(webkit)
    is_saved(webkit)
    assert stored_photos(webkit, site) == [(1200, pictures.UPRIGHT), (120, pictures.UPRIGHT)]

    webkit.run("navigator.standalone = true")
    webkit.tap(".photos a")
    webkit.waits_for("document.querySelector('dialog[open] img')?.naturalWidth === 1200")
    webkit.tap("dialog button")
    webkit.waits_for("!document.querySelector('dialog')")

    site.set_limit(increase=2)
    site.measure(0.4, meter=2000, day=site.today - timedelta(days=30))
    site.measure(0.6, meter=2100)
    webkit.go(f"/bearings/{site.bearing}")
    webkit.run("document.getElementById('wear').scrollIntoView()")
    webkit.waits_for("document.querySelector('#wear .js-plotly-plot .js-line')?.getBBox().width > 50")


def test_back_over_plain_http_keeps_a_half_filled_inspection_and_its_photo(webkit, site, jpeg):
    webkit.sign_in(person(site))
    inspect(webkit, site, jpeg)
    webkit.run("addEventListener('pageshow', event => sessionStorage.fromCache = event.persisted)")
    webkit.tap('nav a[href$="/machines"]')
    webkit.waits_for("location.pathname === '/machines' && document.readyState === 'complete'")
    webkit.back()
    webkit.waits_for("sessionStorage.fromCache === 'true'")
    webkit.waits_for("document.getElementsByName('seals.note')[0].value === arguments[0]", NOTE)
    has_photos(webkit, 1)
    assert webkit.value("meter") == "2100"

    # The next key must add to the draft, and not replace it.
    webkit.type("seals.note", "!")
    webkit.waits_for(DRAFT_HOLDS, "!")
    webkit.go(f"/bearings/{site.bearing}/log?task=inspection")
    has_photos(webkit, 1)
    assert webkit.value("seals.note").strip("!") == NOTE
    sign_and_save(webkit)
    is_saved(webkit)
    assert (meters(site), stored_photos(webkit, site)) == ([2100], [(1200, pictures.UPRIGHT)])


def test_a_form_opens_with_no_signal_and_its_entry_is_sent_once_there_is_one(webkit, site, jpeg):
    webkit.sign_in(person(site), secure=True)
    webkit.go("/outbox")
    webkit.tap("#send")
    webkit.shows("Ready: ")
    webkit.signal.mode = "none"
    inspect(webkit, site, jpeg)
    assert webkit.run("return 'copyOf' in document.body.dataset")
    sign_and_save(webkit)
    webkit.shows("Kept on this device")
    assert stored(site) == []
    webkit.signal.mode = "good"
    webkit.go("/outbox")
    webkit.shows("Nothing of yours waits.")
    assert (meters(site), stored_photos(webkit, site)) == ([2100], [(1200, pictures.UPRIGHT)])


def test_with_storage_full_nothing_is_said_to_be_kept_and_the_entry_goes_straight_to_the_server(
    webkit, site, jpeg
):
    webkit.sign_in(person(site))
    inspect(webkit, site, jpeg)
    webkit.run(FILL_STORAGE)
    webkit.signal.mode = "none"
    sign_and_save(webkit)
    webkit.shows("Not saved")
    assert ("Kept on this device" in webkit.text(), webkit.value("seals.note")) == (False, NOTE)
    webkit.signal.mode = "good"
    webkit.tap(SAVE)
    is_saved(webkit)
    assert stored_photos(webkit, site) == [(1200, pictures.UPRIGHT)]

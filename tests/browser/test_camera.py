"""Photos and labels, as a tablet's camera meets them."""

from io import BytesIO

import pytest
import segno
from PIL import Image, ImageFilter
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.browser.tablets import sign_in
from tests.conftest import Clock
from tests.support.chromium import CHROMIUM
from tests.support.pictures import UPRIGHT, quarters, saved, sideways
from tests.support.server import serving
from tests.support.yard import BALL, PASSWORD, Yard
from tracker.core.config import Config
from tracker.core.context import OPERATOR
from tracker.services.admin.startup import open_context

SPILLS = """labels => labels.filter(it => it.querySelector('p').offsetHeight > it.offsetHeight - 15
    || it.scrollWidth > it.clientWidth).map(it => it.innerText)"""


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    folder, clock = tmp_path_factory.mktemp("camera"), Clock()
    ctx = open_context(Config(data=folder / "data"), clock).acting_as(OPERATOR)
    yard = Yard(ctx, clock).on("2025-11-30")
    yard.add_machine("CR-1")
    yard.fit("SB-1", meter=2000)
    for letters in 5, 12, 13, 18, 25, 33, 40, 50, 64, 90, 120:
        yard.add_machine("W" * letters, site=yard.add_site("M" * letters))
        yard.fit("W" * letters, meter=0)
    yard.add_user("admin")
    ctx.close()
    with serving(folder) as server:
        yield server.url


@pytest.fixture
def page(new_page, url):
    page = new_page()
    sign_in(page, url, "admin@example.com", PASSWORD)
    return page


def picked(content, name="photo.jpg"):
    return {"name": name, "mimeType": "image/jpeg", "buffer": content}


def photographed(png):
    """Askew, a little blurred, and on grey steel."""
    label = Image.open(BytesIO(png)).convert("RGB").resize((750, 431))
    scene = Image.new("RGB", (1280, 720), "grey")
    scene.paste(label.rotate(12, Image.Resampling.BICUBIC, expand=True, fillcolor="grey"), (200, 60))
    return scene.filter(ImageFilter.GaussianBlur(1.2))


def label_of_machine(page, url):
    page.goto(f"{url}/machines/1/label")
    return photographed(page.locator(".qr-label").screenshot())


def test_a_sideways_phone_photo_is_shrunk_on_the_tablet_and_ends_upright(page, url):
    page.goto(f"{url}/bearings/1/report")
    page.locator("[name=what]").fill("It knocks")
    page.get_by_label("Tag the machine out").check()
    field = page.locator("[data-photos]")
    field.set_input_files(picked(b"not a picture", "notes.jpg"))
    expect(page.get_by_text("“notes.jpg” cannot be shown")).to_be_visible()
    field.set_input_files(picked(sideways(3000, 4000)))
    expect(page.locator(".photos canvas")).to_have_count(1)
    expect(field).not_to_have_attribute("aria-busy", "true")
    assert field.evaluate("it => it.files.length") == 2
    page.get_by_role("button", name="Remove photo 1").click()
    assert field.evaluate("it => createImageBitmap(it.files[0]).then(p => [p.width, p.height])") == [
        1200,
        1600,
    ]
    page.locator("form.form button.primary").click()
    page.locator("a[href*='/findings/']").first.click()
    page.wait_for_function("() => document.querySelector('.photos img')?.naturalWidth")
    assert quarters(page.locator(".photos img").first.screenshot()) == UPRIGHT


def test_photos_over_the_count_are_left_out_and_it_says_so(page, url):
    page.goto(f"{url}/bearings/1/report")
    page.locator("[data-photos]").set_input_files([picked(sideways(), f"{n}.jpg") for n in range(7)])
    expect(page.get_by_text("At most 6 photos fit here, so 1 was left out.")).to_be_visible()
    expect(page.locator(".photos canvas")).to_have_count(6)


def test_a_photo_of_a_label_opens_the_visit_form(page, url):
    photo = saved(label_of_machine(page, url))
    page.get_by_role("link", name="Scan").click()
    expect(page.get_by_text("Take a photo of the label instead")).to_be_visible()
    page.get_by_label("Take a photo of the label").set_input_files(picked(photo))
    page.wait_for_url(f"{url}/bearings/1/log")


def test_the_scanner_follows_only_labels_and_only_on_its_own_site(page, url):
    def scan(text):
        page.goto(f"{url}/scan")
        file = BytesIO()
        segno.make_qr(text).save(file, kind="png", scale=8)
        page.get_by_label("Take a photo of the label").set_input_files(picked(file.getvalue()))

    for text in f"{url}/logout", f"{url}/login?next=/m/1", "Part 7/m/1":
        scan(text)
        expect(page.get_by_text("not a Slewtrack label")).to_be_visible()
    scan(url.replace("127.0.0.1", "localhost") + "/old/path/b/1")
    page.wait_for_url(f"{url}/bearings/1/log")


def test_the_live_camera_reads_a_label(page, url, browser, tmp_path):
    (film := tmp_path / "label.mjpeg").write_bytes(saved(label_of_machine(page, url)))
    flags = [f"--use-fake-{part}-for-media-stream" for part in ("ui", "device")]
    with browser.browser_type.launch(
        executable_path=CHROMIUM, args=[*flags, f"--use-file-for-fake-video-capture={film}"]
    ) as filming:
        tablet = filming.new_page(storage_state=page.context.storage_state(), service_workers="block")
        tablet.goto(f"{url}/scan", wait_until="commit")
        tablet.wait_for_url(f"{url}/bearings/1/log")


@pytest.mark.parametrize(("paper", "size_pt"), [("a4", (595, 842)), ("letter", (612, 792))])
def test_twelve_labels_print_on_two_sheets_and_long_names_fit(page, url, paper, size_pt):
    page.goto(f"{url}/labels?for=bearings&paper={paper}")
    page.emulate_media(media="print")
    assert page.locator(".qr-label").evaluate_all(SPILLS) == []
    sheets = PdfReader(BytesIO(page.pdf(prefer_css_page_size=True))).pages
    assert [sheet.extract_text().count(BALL) for sheet in sheets] == [10, 2]
    assert (sheets[0].mediabox.width, sheets[0].mediabox.height) == pytest.approx(size_pt, abs=1.5)

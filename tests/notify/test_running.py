import time

from axe_playwright_python.sync_playwright import Axe

from schemas.mail import MailTiming
from tests.support.server import serving
from tracker.notify import recipients


def test_the_server_sends_by_itself(overdue, post, tmp_path):
    recipients.set_timing(overdue.ctx, MailTiming(hour=0))
    with serving(tmp_path, SLEWTRACK_SMTP_URL=post.url()):
        for _ in range(600):
            if post.mails:
                break
            time.sleep(0.1)
    assert len(post.to("technician")) == 1


def test_the_html_fits_a_phone_and_is_accessible(fleet, yard, post, tick, browser):
    yard.on("2026-11-30").add_user("manager")
    tick()
    assert len(post.mails) == 4
    with browser.new_page(viewport={"width": 360, "height": 700}) as page:
        for mail in post.mails:
            page.set_content(mail.html)
            assert page.evaluate("document.documentElement.scrollWidth") == 360
            assert Axe().run(page).response["violations"] == []

from tests.support.pdfs import THAI, inspect, text_of
from tests.support.visitor import Page

BROWSER = {"Accept": "text/html,*/*;q=0.8"}


def test_a_viewer_gets_both_documents_under_their_own_name(ring, sign_in):
    record_id, viewer = inspect(ring), sign_in("viewer")
    link = viewer.bearing("SB-1").soup.find("a", string="Dossier (PDF)")["href"]
    for url in link, f"/records/{record_id}/inspection.pdf":
        reply = viewer.client.get(url, headers=BROWSER)
        assert (reply.mimetype, reply.headers["Cache-Control"]) == ("application/pdf", "no-store")
        assert "by The viewer" in text_of(reply.data)


def test_another_site_gets_neither(ring, sign_in):
    record_id = inspect(ring)
    ring.add_site("South yard")
    stranger = sign_in("admin", "South yard")
    for url in f"/bearings/{ring.bearing}/dossier.pdf", f"/records/{record_id}/inspection.pdf":
        assert stranger.client.get(url).status_code == 404


def test_a_person_hears_of_a_missing_font_before_the_pdf(yard, sign_in, tmp_path):
    yard.ctx.config.fonts = tmp_path
    url, viewer = f"/bearings/{yard.fit(THAI)}/dossier.pdf", sign_in("viewer")
    page = Page(viewer, viewer.client.get(url, headers=BROWSER))
    assert "Install Noto Sans Thai" in page.text
    anyway = url + page.soup.select_one("main a.primary")["href"]
    for reply in viewer.client.get(anyway, headers=BROWSER), viewer.client.get(url):
        assert "Install Noto Sans Thai" in text_of(reply.data)


def test_the_plan_and_the_bearing_link_to_the_enquiry(ring, sign_in):
    left = ring.view().fitted.id
    ring.later(10).remove(meter=2100)
    viewer, url = sign_in("viewer"), f"/bearings/{ring.bearing}/enquiry.pdf"
    assert viewer.bearing("SB-1").soup.find("a", href=url)
    link = viewer.get("/replacements").soup.find("a", href=f"{url}?installation={left}")
    assert "Please answer The viewer" in text_of(viewer.client.get(link["href"]).data)
    ring.add_site("South yard")
    assert sign_in("admin", "South yard").client.get(url).status_code == 404

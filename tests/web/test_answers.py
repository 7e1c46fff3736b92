"""Answers with consequences are the user's own, and entries from before the question keep their meaning."""

from tests.web.test_outbox import entry, new_records, send


def test_a_report_tags_the_machine_out_only_if_it_says_so(ring, sign_in):
    ring.on("2025-12-10")
    author = sign_in("technician", "North yard")
    form = author.get(f"/bearings/{ring.bearing}/report")
    assert "Reported, without a tag-out." in form.submit(what="As served, by a script").text
    author.get(f"/bearings/{ring.bearing}/report").submit(what="New", no_tag_out="True")
    send(author, entry(ring, "report", what="Old"))
    send(author, entry(ring, "report", what="Old, attended") | {"entry.attended": "True"})
    send(author, entry(ring, "report", what="Old, ticked", tag_out="True"))
    assert {line.detail.what: line.detail.tag_out for line in new_records(ring)} == {
        "As served, by a script": False,
        "New": False,
        "Old": False,
        "Old, attended": False,
        "Old, ticked": True,
    }


def test_a_held_entry_opens_its_finding_for_every_bolt_of_a_run(ring, sign_in):
    ring.on("2025-12-10")
    fields = entry(ring, task="bolt_check", meter="lots", **{"outer.loose": "1-3, x9"})
    assert send(sign_in("technician", "North yard"), fields).json["outcome"] == "held"
    (line,) = new_records(ring)
    assert line.detail.found.bolts[0].loose == (1, 2, 3, 9)


def test_every_fault_of_a_visit_is_shown_at_once_and_nothing_is_stored(ring, sign_in):
    form = sign_in("technician").get(f"/bearings/{ring.on('2025-12-10').bearing}/log")
    typed = {"meter": "lots", "outer.loose": "17-1", "inner.replaced": "1-900", "at.0": "x"}
    page = form.submit(task=["inspection", "bolt_check", "clearance"], **typed)
    assert {link["href"][1:] for link in page.soup.select("#problems a")} == {*typed, "signed"}
    assert new_records(ring) == []


def test_a_ring_stays_at_its_own_site_if_a_script_does_not_say_where_it_goes(ring, sign_in):
    ring.remove(meter=2000)
    form = sign_in("manager").get(f"/bearings/{ring.bearing}/store")
    assert "Saved." in form.submit().text
    assert (ring.view().site.id, ring.view().whereabouts) == (ring.site, "stored")

import pytest

from tests.support.faults import report, states
from tests.web.test_outbox import entry, new_records, send


@pytest.fixture
def ring(yard):
    yard.fit("SB-1", meter=2000, auto_lubricator=True)
    return yard.on("2025-12-10")


def is_dry(ring):
    by_hand = any(it.task == "regrease" for it in ring.view().deadlines)
    assert states(ring) == ["undecided"] * by_hand
    return by_hand


def test_a_check_needs_no_answer_from_a_script_and_a_correction_can_give_it(ring, sign_in):
    form = sign_in("technician").get(f"/bearings/{ring.bearing}/log")
    assert not form.soup.select("[name=delivering][checked]")
    assert "Is grease arriving" in form.submit(task="lubricator_check", delivering="perhaps").problems
    form.submit(task="lubricator_check")
    assert not is_dry(ring)
    (line,) = new_records(ring)
    form = sign_in("manager").get(f"/records/{line.record.id}/correct")
    page = form.submit(delivering="False", reason="The line was dry")
    if page.soup.select("[name=confirmed]"):
        page.submit(confirmed=page.soup.select_one("[name=confirmed]")["value"])
    assert is_dry(ring)


@pytest.mark.parametrize(("meter", "outcome"), [("2010", "stored"), ("lots", "held")])
def test_a_tablets_bad_news_counts_even_while_its_entry_is_held(ring, sign_in, meter, outcome):
    fields = entry(ring, task="lubricator_check", meter=meter, delivering="False")
    assert send(sign_in("technician", "North yard"), fields).json["outcome"] == outcome
    assert is_dry(ring)


@pytest.mark.parametrize(
    ("header", "cell", "delivering"),
    [
        ("result", "Not delivering", False),
        ("delivering", "no", False),
        ("delivering", "yes", True),
        ("result", "Done", None),
    ],
)
def test_a_file_gives_the_answer(ring, header, cell, delivering):
    sheet = f"serial,date,task,{header}\nSB-1,2025-12-10,Lubricator check,{cell}"
    assert (ring.import_csv(sheet).added, ring.import_csv(sheet).added) == (1, 0)
    assert [it.detail.delivering for it in new_records(ring)] == [delivering]
    assert is_dry(ring) is (delivering is False)


def test_a_failed_row_that_an_earlier_release_stored_as_a_fault_is_there_already(ring):
    ring.log("lubricator_check")
    report(ring, "Lubricator check: Failed", tag_out=False)
    assert ring.import_csv("serial,date,task,result\nSB-1,2025-12-10,Lubricator check,Failed").added == 0
    assert states(ring) == ["undecided"]

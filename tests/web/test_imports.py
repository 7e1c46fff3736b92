"""Importing on the web, from the upload to the withdrawal."""

import io
import threading

import pytest
from sqlmodel import select

from reports.tables import Table
from reports.workbook import write_workbook
from schemas.accounts import Role
from tracker.imports.parsing.files.tables import tables_of
from tracker.imports.uploads import background, ownership
from tracker.store.tables import ImportBatch, Record, UploadChunk

CLEAN = "machine,date,meter,colour\nCR-1,2025-11-01,100,red\n"
UNCLEAR = "machine,date,meter\nCR-1,06/07/2025,700\nCR-1,08/09/2025,900\n"


@pytest.fixture
def office(yard, sign_in, monkeypatch):
    monkeypatch.setattr(background, "WAIT_S", 60)
    return sign_in("manager")


def upload(visitor, *texts, name="hours{}.csv"):
    contents = [text if isinstance(text, bytes) else text.encode() for text in texts]
    files = [(io.BytesIO(content), name.format(index or "")) for index, content in enumerate(contents)]
    return visitor.get("/import").submit(files=files)


def stored(ctx, query):
    with ctx.read() as tx:
        return tx.session.exec(query).all()


def readings(ctx):
    live = select(Record).filter_by(kind="reading", current=True, withdrawn=False).order_by(Record.day)
    return [(str(record.day), record.meter) for record in stored(ctx, live)]


def test_a_clean_file_takes_an_upload_and_one_confirm(office, ctx):
    page = upload(office, CLEAN)
    assert "1 row would be added" in page.text
    assert "Columns not used: colour" in page.text
    assert readings(ctx) == []
    assert "1 row added" in page.submit().text
    assert readings(ctx) == [("2025-11-01", 100)]
    assert "Nothing is new" in upload(office, CLEAN).text


def test_an_edited_file_offers_to_correct_its_records(office, ctx):
    hours = "machine,date,meter\nCR-1,2025-10-20,100\nCR-1,2025-11-20,{}\n"
    upload(office, hours.format(300)).submit()
    page = upload(office, hours.format(200))
    offer = page.soup.find("button", string="Correct the records").parent
    page = office.post(offer["action"], {it["name"]: it["value"] for it in offer.select("[name]")})
    assert "1 record would be corrected" in page.text
    assert "1 record corrected" in page.submit().text
    assert readings(ctx) == [("2025-10-20", 100), ("2025-11-20", 200)]


def test_a_second_tap_imports_once(office, ctx):
    page = upload(office, CLEAN)
    assert all("1 row added" in page.submit().text for _ in range(2))
    assert len(stored(ctx, select(ImportBatch))) == 1


def test_an_open_question_has_no_answer_until_given(office, ctx):
    page = upload(office, UNCLEAR)
    assert "06/07/2025" in page.text_of("fieldset")
    assert not page.soup.select("[checked]")
    assert "Choose an answer" in page.submit().problems
    assert "nothing that can be imported" in page.submit(step="import").problems
    page = page.submit(**{"answer-0-0": "mdy"})
    assert "06/07/2025 →read as 7 Jun 2025" in page.text
    page.submit()
    assert readings(ctx) == [("2025-06-07", 700), ("2025-08-09", 900)]


def test_a_column_is_given_another_meaning_which_is_remembered(office, ctx):
    first = upload(office, "machine,date,meter,panel\nCR-1,2025-11-01,100,250\n")
    page = first.click("Change").submit(**{"meaning-3": "meter"})
    assert "The same column is there twice" in page.text
    page = page.click("Change").submit(**{"meaning-2": ""})
    assert "checked again since" in first.submit().text
    assert readings(ctx) == []
    page.submit()
    assert readings(ctx) == [("2025-11-01", 250)]
    page = upload(office, "machine,date,meter,panel\nCR-1,2025-11-09,101,280\n")
    assert "Remembered" in page.text
    page.submit()
    assert readings(ctx)[-1] == ("2025-11-09", 280)
    page = upload(office, "machine,date,meter,panel\nCR-1,2025-11-19,300,999\n")
    afresh = {it["name"]: it["value"] for it in page.soup.select("form:has([value=afresh]) [name]")}
    page = office.post(page.url, afresh)
    assert "Remembered" not in page.text
    page.submit()
    assert readings(ctx)[-1] == ("2025-11-19", 300)


def test_a_sheet_is_skipped_and_taken_back(office):
    page = upload(office, CLEAN, "machine,date,meter\nCR-1,2025-11-02,105\n")
    page = page.click("Change").submit(kind="")
    assert "1 row would be added" in page.text
    assert "2 rows would be added" in page.click("Change").submit(kind="readings").text


def test_another_header_row_and_encoding_are_taken(office):
    text = "machine,date,meter,note\nmachine,date,note,meter\nCR-1,2025-11-01,Привет,100\n"
    page = upload(office, text.encode("cp1251")).click("Change").submit(header_row="2", encoding="cp1251")
    assert "1 row would be added" in page.text
    assert "Привет" in page.text


def test_bad_rows_are_listed_in_pages_and_skipped_only_by_choice(office, ctx):
    page = upload(office, CLEAN + "".join(f"CR-1,2025-11-02,<b>lots{n}</b>,\n" for n in range(60)))
    assert "hours.csv, row 3, column meter <b>lots0</b>" in page.text_of("#listed")
    assert len(office.get(page.url + "?page=2").soup.select("#listed tbody tr")) == 10
    assert len(page.soup.select("#repeated li")) == 1
    assert "rows 3-62, column meter (60 rows)" in page.text_of("#repeated")
    assert "Tick the box" in page.submit().problems
    assert readings(ctx) == []
    result = page.submit(skip_bad="True")
    assert "1 row added, 60 bad rows skipped" in result.text
    download = office.client.get(result.url + "/bad-rows.xlsx").data
    assert "60 problems" in upload(office, download).text


def test_a_clash_between_rows_quotes_the_row(office):
    assert "CR-1 | 2025-11-02 | 9000" in upload(office, CLEAN + "CR-1,2025-11-02,9000,\n").text_of("#listed")


def test_columns_that_mean_nothing_are_named_by_the_user(office):
    page = upload(office, "aa,bb,cc\nCR-1,2025-11-01,100\n")
    assert not page.soup.select("form.form")
    page = page.click("Say how").submit(kind="readings", header_row="1").click("Change")
    named = {"meaning-0": "machine", "meaning-1": "date", "meaning-2": "meter"}
    assert "1 row would be added" in page.submit(**named).text


def test_a_file_that_is_no_table_is_named(office):
    page = upload(office, b"%PDF-1.7", name="scan.pdf")
    assert "scan.pdf It is not a table" in page.text_of("#listed")
    assert not page.soup.select("form.form")
    assert "Choose one or more files" in office.get("/import").submit().problems
    assert "Two files are named" in upload(office, CLEAN, CLEAN, name="same.csv").problems


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_filled_templates_import_without_their_examples(office, suffix):
    filled = {
        "bearings": ["SB-9", "011.45.1250", "CR-1", "", "ball", "2025-01-15", 10, 1.5],
        "readings": ["CR-1", "2025-03-01", 100],
        "work": ["SB-9", "2025-03-01", "Greased"],
        "clearance": ["SB-9", "2025-01-15", 10, "tilt", "mm", 0.3, 0.3, 0.3, 0.3],
    }
    blank, files = [], []
    for kind, row in filled.items():
        blank.append(content := office.client.get(f"/import/templates/{kind}.{suffix}").data)
        if suffix == "csv":
            files.append(content + ",".join(map(str, row)).encode())
        else:
            header, *examples = (cells for _, cells in tables_of(kind, content)[0].rows())
            write_workbook(
                file := io.BytesIO(), [Table(kind, header, [*examples, (row + [""] * 9)[: len(header)]])]
            )
            files.append(file.getvalue())
    assert "The files hold no rows to import" in upload(office, *blank).text
    assert "4 rows added" in upload(office, *files).submit().text


def test_long_work_shows_its_progress_and_says_when_it_has_died(office, clock, monkeypatch):
    go_on, check = threading.Event(), background.check

    def slow(ctx, files, choices, progress):
        progress("Reading", 25, 100)
        go_on.wait(60)
        return check(ctx, files, choices, progress)

    with monkeypatch.context() as patch:
        for name, value in {"check": slow, "WAIT_S": 0, "BEAT_EVERY_S": 0.01}.items():
            patch.setattr(background, name, value)
        page = upload(office, CLEAN)
        assert any("Reading: 25%" in office.get(page.url).text for _ in range(2000))
        assert page.soup.select("noscript meta[http-equiv=refresh]")
        patch.setattr(background, "DEAD_AFTER", -background.DEAD_AFTER)
        stopped = office.get(page.url)
        assert "It stopped before it was finished" in stopped.text
        patch.setattr(background, "check", check)
        patch.setattr(background, "WAIT_S", 60)
        result = stopped.submit().submit()
    go_on.set()
    for thread in threading.enumerate():
        if thread.name.startswith("upload"):
            thread.join()
    assert "1 row added" in office.get(result.url).text


def test_an_upload_is_its_owners_alone_and_goes_after_two_days(office, sign_in, ctx, clock):
    page = upload(office, CLEAN + "CR-1,2025-11-02,lots,\n")
    other = sign_in("admin")
    assert {other.get(page.url + end).status for end in ("", "/sheets/0", "/bad-rows.xlsx")} == {404}
    assert "hours.csv" not in other.get("/import").text
    ownership.forget_old(ctx)
    assert office.get("/import").click("hours.csv").status == 200
    clock.advance(days=2, minutes=1)
    ownership.forget_old(ctx)
    assert stored(ctx, select(UploadChunk)) == []


def test_an_import_is_withdrawn_with_a_reason(office, ctx):
    page = upload(office, CLEAN).submit().click("Withdraw")
    assert "1 reading record" in page.text
    assert "Reason is needed" in page.submit().problems
    assert "Wrong month" in page.submit(reason="Wrong month").text_of("#earlier")
    assert readings(ctx) == []


def test_a_manager_of_another_site_neither_imports_nor_withdraws_here(office, yard, sign_in, ctx):
    url = upload(office, CLEAN).submit().click("Withdraw").url
    yard.add_site("South yard")
    stranger = sign_in(Role.MANAGER, "South yard")
    assert stranger.get(url).status == 404
    assert "Nothing can be added yet" in upload(stranger, "machine,date,meter\nCR-1,2025-11-02,105\n").text

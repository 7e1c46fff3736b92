import csv
import shutil
from contextlib import closing
from datetime import date
from io import BytesIO
from zipfile import ZipFile

from python_calamine import CalamineWorkbook

from reports.tables import cell_text
from tests.support.yard import Yard
from tracker.core.config import Config
from tracker.core.context import OPERATOR
from tracker.imports.uploads import background
from tracker.imports.workbook.exporting import export_workbook
from tracker.queries.paging import PAGE_SIZE
from tracker.services.admin.startup import open_context


def fetched(page, words):
    """The file behind a link."""
    (link,) = (it for it in page.soup.select("main a") if it.get_text() == words)
    return page.visitor.client.get(link["href"])


def rows_of(response):
    return CalamineWorkbook.from_filelike(BytesIO(response.data)).get_sheet_by_index(0).to_python()


def test_every_list_gives_the_same_rows_in_both_kinds_of_file(ring, sign_in):
    ring.log("bolt_check", loose_bolts=True)
    admin = sign_in("admin")
    lists = ["/bearings", "/due", "/machines", "/findings", "/catalogue?q=011.45", "/settings/people"]
    places = [(url, "the list") for url in lists] + [("/settings/changes", "the changes")]
    places += [("/replacements", "the plan"), ("/bearings/1", "the history"), ("/machines/1", "the history")]
    for url, what in places:
        page = admin.get(url)
        text = fetched(page, f"CSV file of {what}").data
        rows = list(csv.reader(text.decode("utf-8-sig").splitlines()))
        cells = rows_of(fetched(page, f"Excel file of {what}"))
        assert text.startswith(b"\xef\xbb\xbf")
        assert len(rows) > 1, url
        assert [list(map(cell_text, row)) for row in cells] == rows, url


def test_an_export_has_every_page_as_filtered_and_only_the_users_sites(yard, sign_in):
    yard.add_site("South yard")
    rows = [f"A{it},011.45.1250,Tower {it},North yard" for it in range(PAGE_SIZE + 1)]
    others = ["B,011.45.1250,Tower B,South yard", "C,011.45.1250,Digger,North yard"]
    yard.import_csv("\n".join(["serial,model,machine,site", *rows, *others]))
    viewer = sign_in("viewer", "North yard")
    for url in "/bearings", "/machines", "/due":
        header, *found = rows_of(
            fetched(viewer.get(f"{url}?q=tower&page=2&status=all"), "Excel file of the list")
        )
        names = {row[header.index("machine")] for row in found}
        assert names == {f"Tower {it}" for it in range(PAGE_SIZE + 1)}, url


def test_dates_and_numbers_are_real_and_text_stays_text(yard, sign_in):
    names = ["+1", "-1", "0012", "=1+1", "@A1", "http://example.com"]
    for name in names:
        yard.add_machine(name)
    yard.read(1234.5)
    response = sign_in("viewer").client.get("/machines/export.xlsx")
    header, *rows = rows_of(response)
    assert {row[0] for row in rows} == {*names, "CR-1"}
    assert [rows[-1][header.index(it)] for it in ("meter", "read_on")] == [1234.5, date(2025, 11, 30)]
    sheet = ZipFile(BytesIO(response.data)).read("xl/worksheets/sheet1.xml").decode()
    assert 'state="frozen"' in sheet
    assert "<f>" not in sheet
    assert "hyperlink" not in sheet


def test_a_manager_downloads_the_workbook(ring, sign_in):
    header, row = rows_of(fetched(sign_in("manager").get("/settings"), "Export workbook"))
    assert list(zip(header, row, strict=True))[:3] == [
        ("serial", "SB-1"),
        ("model", "011.45.1250"),
        ("machine", "CR-1"),
    ]


def test_an_administrator_uploads_the_workbook(sign_in, clock, tmp_path, empty_data, monkeypatch):
    monkeypatch.setattr(background, "WAIT_S", 60)
    with closing(open_context(Config(data=shutil.copytree(empty_data, tmp_path / "other")), clock)) as other:
        yard = Yard(other.acting_as(OPERATOR), clock)
        yard.add_machine()
        yard.fit("SB-1", meter=10)
        export_workbook(yard.ctx, file := BytesIO())

    def upload(visitor):
        return visitor.get("/import").submit(files=[(BytesIO(file.getvalue()), "fleet.xlsx")])

    assert "Only an administrator of every site" in upload(sign_in("manager")).text
    assert "5 rows added" in upload(admin := sign_in("admin")).submit().text
    assert "SB-1" in admin.get("/bearings").text

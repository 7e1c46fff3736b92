import re
from datetime import UTC, datetime
from io import BytesIO

import pytest
from pypdf import PdfReader

from reports.pdf import blocks
from reports.pdf.drawing import as_svg
from reports.pdf.typesetting import Proof
from reports.plots import layout, level_line
from schemas.errors import Refused
from tests.support.pdfs import THAI, pages_of, text_of, write_font


@pytest.fixture
def proof(tmp_path):
    """With no fonts but typst's own, and those that a test adds."""

    def proof(*content, subject="Bearing SB-1", folder=tmp_path):
        at = datetime(2026, 1, 1, tzinfo=UTC)
        return Proof(blocks.Document("Dossier", subject, "", "Made today", at, "a4", content), folder)

    return proof


def test_markup_stays_text(proof):
    typed = '#emph[x] $a^2$ <b>*bold*</b> @ref \\u{41} // #read("main.typ") -- `raw`'
    content = blocks.heading(typed), blocks.notice("bad", typed, typed), blocks.facts({"Note": typed})
    assert text_of(proof(*content).pdf()).count(typed) == 4


def test_latin_greek_and_cyrillic_need_no_font(proof):
    made = proof(blocks.words("Łódź Việt Ωμέγα Подшипник ≥ → −"))
    assert made.warnings == []
    assert "Łódź Việt Ωμέγα Подшипник ≥ → −" in text_of(made.pdf())


def test_a_script_with_no_font_is_named_and_spelt_by_number(proof):
    made = proof(blocks.words(f"seal {THAI}"), subject="軸受")
    thai, chinese = made.warnings
    assert "Thai: U+0E01, U+0E02, U+0E04" in thai
    assert "Install Noto Sans Thai" in thai
    assert "Noto Sans CJK" in chinese
    text = text_of(made.pdf())
    assert "seal[U+0E01][U+0E02][U+0E04]" in text.replace(" ", "")
    assert "Install Noto Sans Thai" in text


def test_it_prints_once_a_font_has_it(proof, tmp_path):
    write_font(tmp_path, THAI + "軸受")
    made = proof(blocks.words(f"{THAI} 軸受"))
    assert made.warnings == []
    assert f"{THAI} 軸受" in text_of(made.pdf())


@pytest.mark.parametrize(
    "odd", ["\0", "\x1b", "\ufeff", "\uffff", "\ue000", "a\u0e31", "👩‍🔧️", "\u202e", "\u0301"]
)
def test_no_character_stops_the_document(proof, odd):
    made = proof(blocks.heading(odd), blocks.words(f"before{odd}\r\n{odd}\nafter"), subject=odd)
    assert "after" in text_of(made.pdf())


def test_a_letter_that_fails_only_beside_another_is_spelt_too(proof, tmp_path):
    write_font(tmp_path, "\u0e01\U0001f3fb")
    made = proof(blocks.words("Ж\U0001f3fb after"))
    assert "Install" in text_of(made.pdf())
    assert made.warnings


def test_a_font_folder_that_is_not_there_is_named(proof, tmp_path):
    with pytest.raises(Refused, match="absent does not exist"):
        proof(folder=tmp_path / "absent")


def test_every_page_has_its_number_its_subject_and_the_tables_header(proof):
    pages = pages_of(proof(blocks.table({"Heading": 0}, [[f"row {n}"] for n in range(150)])).pdf())
    assert len(pages) > 2
    for number, page in enumerate(pages, 1):
        for words in f"Page {number} of {len(pages)}", "Bearing SB-1", "Heading", "Made today":
            assert words in page


def test_unbroken_text_wraps_and_a_note_longer_than_a_page_is_whole(proof):
    pdf = proof(blocks.table({"A": 40, "B": 0}, [["Z" * 3000, "q\n" * 200]])).pdf()
    lines = [line for page in PdfReader(BytesIO(pdf)).pages for line in page.extract_text().splitlines()]
    assert max(line.count("Z") for line in lines) <= 20
    assert (text_of(pdf).count("Z"), text_of(pdf).count("q")) == (3000, 200)


def test_a_long_serial_can_be_searched_for(proof):
    assert "SR22-48205-AB-000123" in text_of(proof(blocks.words("SR22-48205-AB-000123")).pdf())


def test_a_line_is_drawn_at_the_height_of_its_value():
    svg = as_svg({"data": [level_line("Limit <", [0, 900], 2.0, "red", "solid")], "layout": layout("x", "y")})
    label_percent = float(re.search(r'y="([\d.]+)%"[^>]*><text[^>]*"end">2<', svg)[1])
    height = float(re.search(r'viewBox="0 0 \d+ (\d+)" preserveAspectRatio', svg)[1])
    line_y = float(re.findall(r'points="[\d.]+,([\d.]+) [^>]*stroke="red"', svg)[-1])
    assert line_y == pytest.approx(height * label_percent / 100, abs=0.1)
    assert "Limit &lt;" in svg

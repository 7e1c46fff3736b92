import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from catalogue import Model, lookup, models
from schemas.bearings import BearingKind, Gear

MISTYPINGS = {
    "as printed": lambda text: text,
    "lower case and padded": lambda text: f" {text.lower()}\t",
    "spaces": lambda text: " ".join(re.findall(r"\d+|[A-Z]+", text)),
    "hyphens": lambda text: "-".join(re.findall(r"\d+|[A-Z]+", text)),
    "commas": lambda text: text.replace(".", ","),
    "times signs": lambda text: text.replace(".", "×"),
    "x between numbers": lambda text: re.sub(r"(?<=\d)\.", " x ", text),
    "dropped zeros": lambda text: re.sub(r"\b0", "", text),
    "dot after the letters": lambda text: re.sub(r"^([A-Z]+)\.?", r"\1.", text),
    "no dot after the letters": lambda text: re.sub(r"^([A-Z]+)\.", r"\1", text),
    "full width": lambda text: "".join(chr(ord(character) + 0xFEE0) for character in text),
}


@pytest.mark.parametrize("mistype", MISTYPINGS.values(), ids=MISTYPINGS)
def test_every_designation_finds_its_own_row(mistype):
    for row in models():
        found = lookup(mistype(row.designation), row.maker)
        if row.maker:
            assert found == row
        else:
            assert (found.designation, found.listed, found.maker) == (row.designation, True, None)
            assert (found.outer_diameter_mm, found.teeth) == (row.outer_diameter_mm, row.teeth)


def test_every_designation_reads_as_its_row_says():
    for row in models():
        read = lookup(row.designation, "Acme")
        for name in ("series", "kind", "gear", "raceway_mm", "element_mm"):
            assert getattr(read, name) == getattr(row, name), row.designation


@pytest.mark.parametrize(
    ("typed", "canonical", "base"),
    [
        ("14-40-1000-10", "014.40.1000.10", "014.40.1000"),
        ("014.40.1000.10 JB/T 2300-1999", "014.40.1000.10", "014.40.1000"),
        ("131 45 2000 002", "131.45.2000.002", "131.45.2000"),
        ("qwc 1250.40a", "QWC1250.40A", "QW1250.40A"),
        ("QWC1250×40 A G", "QWC1250.40AG", "QW1250.40A"),
        ("QUA1000x32", "QUA1000.32", "QU1000.32"),
        ("swb 1000.20", "SWB1000.20", "SWA1000.20"),
        ("SN1000.20", "SN1000.20", "SNA1000.20"),
    ],
)
def test_options_stay_in_the_name_and_change_no_dimension(typed, canonical, base):
    model = lookup(typed)
    assert model.listed
    assert vars(model) == vars(lookup(base)) | {"designation": canonical}
    assert lookup(model.designation) == model


def test_larger_module_is_another_row():
    assert lookup("QW315.20A").module_mm == 4
    assert lookup("QW315.20").module_mm == 3


@pytest.mark.parametrize("maker", [None, "", " ", "Generic", "unknown"])
def test_unstated_maker_gets_the_weaker_bolt_pattern_and_its_doubt(maker):
    model = lookup("011.25.400", maker)
    assert (model.maker, model.listed, model.outer_bolt_count, model.inner_bolt_count) == (None, True, 20, 20)
    assert "24" in model.doubts[0]


@pytest.mark.parametrize("maker", ["tongli", " TONG LI ", "Tongli Slewing Ring Co., Ltd"])
def test_stated_maker_gets_its_own_bolt_pattern(maker):
    model = lookup("011.25.400", maker)
    assert (model.maker, model.outer_bolt_count, model.doubts) == ("Tongli", 24, ())


def test_figure_that_makers_dispute_is_left_out():
    disputed = [
        row.designation
        for row in models()
        if row.maker == "Tongli" and row.mass_kg and lookup(row.designation, "Jieheng").mass_kg != row.mass_kg
    ]
    masses = {
        name: {lookup(name, maker).mass_kg for maker in ("Tongli", "Jieheng")} - {None} for name in disputed
    }
    assert {lookup(name).mass_kg for name, stated in masses.items() if len(stated) == 2} == {None}


def test_one_makers_gap_is_filled_only_when_the_maker_is_unstated():
    assert lookup("131.45.2000", "Tongli").teeth is None
    assert lookup("131.45.2000").teeth == lookup("131.45.2000", "Jieheng").teeth > 0


def test_catalogue_maker_that_does_not_list_a_size_borrows_it_and_says_so():
    model = lookup("HJW.30.820", "Tongli")
    assert model.listed
    assert model.outer_diameter_mm == lookup("HJW.30.820", "Jieheng").outer_diameter_mm
    assert "Tongli does not list" in model.doubts[-1]


def test_other_maker_gets_only_what_the_designation_says():
    assert lookup("11.45.1250", " Acme ") == Model(
        designation="011.45.1250",
        kind=BearingKind.FOUR_POINT_BALL,
        maker="Acme",
        series="01",
        gear=Gear.EXTERNAL,
        raceway_mm=1250,
        element_mm=45,
    )


@pytest.mark.parametrize(
    ("typed", "kind", "gear", "raceway_mm", "element_mm"),
    [
        ("12.45.1300", "four_point_ball", "external", 1300, 45),
        ("023.40.1500.03", "double_row_ball", "internal", 1500, 40),
        ("110.14.450", "crossed_roller", "none", 450, 14),
        ("134.60.5000", "three_row_roller", "internal", 5000, 60),
        ("232.20.0500", "four_point_ball", "internal", 500, 20),
        ("QND1300.40", "four_point_ball", "internal", 1300, 40),
        ("SNA1700.32", "three_row_roller", "internal", 1700, 32),
        ("HJB.30.900", "crossed_roller", "none", 900, 30),
    ],
)
def test_size_in_no_table_is_read_from_its_designation(typed, kind, gear, raceway_mm, element_mm):
    model = lookup(typed)
    assert (model.kind, model.gear, model.raceway_mm, model.element_mm) == (
        kind,
        gear,
        raceway_mm,
        element_mm,
    )
    assert (model.listed, model.outer_bolt_count) == (False, None)


@pytest.mark.parametrize(
    "text",
    [
        *["", " ", "...", "ball", "011.45", "QW1250", "011.45.1250 or so", "011.45.1250\x00"],
        *["MTE-730", "HS6-25P1Z", "VSA 20 0414 N", "RKS.061.20.0414", "KUD 01234-025"],
        *["061.25.1250.100.11.1504", "062.20.0414.500.01.1503", "011.20.0755", "191.25.1800"],
        *["20Y-25-21200", "110-25-11100", "227-6081", "123-45-6789", "SN 1234-50"],
        *["11.25.2020", "12/30/2000", "21.12.2024", "10-20-1999", "2024-11-25", "11.25.24"],
        *["1250", "11451250", "011451250", "1250.40", "11.45"],
        *["015.45.1250", "233.20.0414", "011.00.1250", "011.45.000", "011.75.200", "QW40.1250", "QWE1250.40"],
    ],
)
def test_anything_else_is_not_guessed_at(text):
    assert lookup(text) is None


def test_very_long_text_is_not_read():
    assert lookup("011.45.1250" + " " * 10_000_000) is None


@given(
    st.from_regex(
        r"(0?[126][0-4]|1[13][0-4]|23[012]|H[SJ][BWN])[-. x]\d[05][-. x]\d{3,4}(\.\d\d|A)?", fullmatch=True
    )
    | st.from_regex(r"[QSL][UWN][A-D]?\.?[0-9]{3,4}[-. x][1-9][05]A?G?", fullmatch=True)
    | st.text()
)
def test_looking_up_a_result_gives_the_same_result(text):
    model = lookup(text)
    assert model is None or lookup(model.designation) == model

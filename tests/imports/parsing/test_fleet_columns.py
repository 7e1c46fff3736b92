"""Every machine and serial here is invented."""

from datetime import date

import pytest

from tests.imports.parsing.test_sheets import outcome, rows
from tracker.imports.parsing.fleet.words import fleet_meaning

DAY = date(2025, 11, 20)


@pytest.mark.parametrize(
    ("meaning", "headers"),
    {
        "last_regrease": "last_regrease|Last lube|Date last greased|Zuletzt geschmiert|"
        "Dernier graissage|上次润滑日期",
        "last_regrease_meter": "Last greased (hrs)|Hours at last grease",
        "last_bolt_check": "Last bolt torque|Letzte Schraubenprüfung|Ultimo controllo bulloni",
        "last_inspection": "Last annual|Last thorough examination|Dernière VGP|"
        "Laatste keuring|Ostatni przegląd",
        "read_on": "read_on|Reading date|Hours as of|Ablesedatum",
        "machine_type": "machine_type|Crane model|Make / Model|Maschinentyp",
        "machine_serial": "Machine S/N|VIN",
        "machine_year": "Year|Baujahr|Year of manufacture|Año",
        "aside": "Next grease|Annual due|Inspection expires|Nächste Prüfung|Hours since greasing",
        "": "Last oil change|Last wire rope inspection|Last service|Last pinion grease|Ring model",
    }.items(),
)
def test_headers(meaning, headers):
    assert {it: fleet_meaning(it) for it in headers.split("|")} == dict.fromkeys(headers.split("|"), meaning)


@pytest.mark.parametrize(
    "header",
    [
        "Unit #,Yard,Make,Model,S/N,Year,Hours,Read on,Last greased,Bolts,Annual,Notes",
        "Name,Site,Manufacturer,Type,Serial no,YOM,SMU,Date,Greased,Bolt check date,Inspection date,Remarks",
        "Kran,Standort,Hersteller,Typ,Seriennummer,Baujahr,Betriebsstunden,Ablesedatum,Letzte Schmierung,"
        "Letzte Schraubenprüfung,Letzte UVV,Bemerkung",
        "Engin,Chantier,Marque,Modèle,N° de série,Année,Heures,Date du relevé,Dernier graissage,"
        "Dernier serrage,Dernière VGP,Remarques",
    ],
)
def test_no_column_of_an_ordinary_sheet_is_lost(header):
    (row,) = rows(f"{header}\nC-1,North,Acme,RT 7,0234,2014,8120,2025-11-28,{DAY},{DAY},{DAY},Leased")
    assert (row.machine, row.site, row.machine_year, row.note) == ("C-1", "North", 2014, "Leased")
    assert (row.machine_maker, row.machine_type, row.machine_serial) == ("Acme", "RT 7", "0234")
    assert (row.maker, row.model, row.serial) == ("", "", "")
    assert row.readings == ((date(2025, 11, 28), 8120),)
    assert row.last_done == tuple((task, DAY, None) for task in ("regrease", "bolt_check", "inspection"))


@pytest.mark.parametrize(
    ("sheet", "ring", "machine"),
    [
        ("Crane,Maker,Model,S/N,Hours\nC-1,Tadano,GR-5,7,10", "", "7"),
        ("Crane,Maker,Model,S/N,Hours\nC-1,Kaydon,X 9,7,10", "7", ""),
        ("Crane,Make,Model,S/N,Hours\nC-1,Tadano,011.45.1250,7,10", "7", ""),
        ("machine,model,serial,meter\nC-1,X 9,7,10", "7", ""),
        ("Crane,S/N,Ring S/N,Hours\nC-1,7,8,10", "8", "7"),
        ("Crane,Crane S/N,S/N,Hours\nC-1,7,8,10", "8", "7"),
        ("serial,model,machine,machine_serial\n8,011.45.1250,C-1,7", "8", "7"),
        ("Crane,Make,Model,S/N\nC-1,Grove,RT 7,7", "", "7"),
    ],
)
def test_whose_serial_it_is(sheet, ring, machine):
    assert [(it.serial, it.machine_serial) for it in rows(sheet)] == [(ring, machine)]


def test_one_answer_settles_whose_they_all_are():
    sheet = "Crane,Manufacturer,Model,S/N,Hours\nC-1,Acme,X 9,7,10"
    assert "Is “S/N”, such as 7, the machine's or the ring's?" in outcome(sheet)[1]
    assert rows(sheet, columns=("Model=machine_type",))[0].machine_serial == "7"
    assert rows(sheet, columns=("Model=model",))[0].serial == "7"


@pytest.mark.parametrize(
    ("header", "cell", "said"),
    [
        ("Last service", "2025-11-20", "holds dates. What are they?"),
        ("Annual", "2199-01-01", "dates still to come"),
        ("Last annual", "2024", "a date or an hour meter?"),
        ("Last greased", "45981", "a date or an hour meter?"),
        ("Clearance (mm)", "2.4", "takes no clearances"),
        ("Machine serial", "3-Mar", "made into a date"),
        ("Ring serial", "2025-03-01", "made into a date"),
    ],
)
def test_what_is_unclear_is_not_guessed(header, cell, said):
    assert said in outcome(f"Crane,Hours,Last bolt check,{header}\nC-1,10,{DAY},{cell}")[1]


def test_the_title_dates_the_hours_and_a_due_date_is_no_work_done():
    (row,) = rows(
        "Cranes as of 20 Nov 2025\nCrane,Hours,Last greased,Next annual\nC-1,8120,8050,2025-01-01\nTotal,8120"
    )
    assert (row.readings, row.last_done) == (((DAY, 8120),), (("regrease", None, 8050),))


@pytest.mark.parametrize(
    "sheet",
    [
        "Crane,Reading date,Hours\nC-1,2025-11-20,10",
        "Crane,Make,Inspection date,Play\nC-1,Grove,2025-11-20,1",
    ],
)
def test_a_log_stays_a_log(sheet):
    assert [it.date for it in rows(sheet)] == [DAY]


def test_headings_sums_and_remarks_are_no_machines():
    body = f"NORTH YARD\nC-1,90,{DAY}\nC-2\nNorth total,90\nTotal 5,70\nHours were read in week 47"
    assert [it.machine for it in rows(f"Crane,Hours,Last greased\n{body}")] == ["C-1", "C-2", "Total 5"]

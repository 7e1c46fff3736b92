import json

import pytest
from click.testing import CliRunner

from catalogue.rating import MakerData
from schemas.accounts import Role
from schemas.register import ModelIn
from tracker.cli import main
from tracker.services.gate.transaction import writing
from tracker.services.register import models

LIGHT = "--axial 100 --moment 10 --factor 1"
PORTAL = "131.45.2000 --axial 1750 --moment 5262.5"


def run(line):
    return CliRunner().invoke(main, ["rate", *line.split()], catch_exceptions=False)


def answer(line):
    result = run(f"{line} --json")
    assert (result.exit_code, result.stderr) == (0, "")
    return json.loads(result.stdout, parse_constant=pytest.fail)


def store(ctx, name, kind, **data):
    with writing(ctx, Role.MANAGER) as tx:
        models.resolve(tx, ModelIn(model=name, kind=kind)).maker_data = MakerData(**data).model_dump_json()


def test_a_failing_bearing_is_a_result_with_the_fixed_fields():
    found = answer(f"{PORTAL} --application portal-crane-grab --bolt-class 10.9")
    fixed = [found[name] for name in ("model", "kind", "raceway_mm", "element_mm", "gear", "verdict")]
    assert fixed == ["131.45.2000", "three_row_roller", 2000, 45, "external", "fail"]
    assert list(found["methods"]) == ["catalogue", "catalogue_linear", "reference_load", "asme"]
    for method in found["methods"].values():
        assert {"applies", "axial_capacity_kn", "moment_capacity_knm", "factor"} <= set(method)
    assert round(found["methods"]["catalogue"]["factor"], 3) == 1.365
    assert (round(found["bolts"]["moment_capacity_knm"]), found["bolts"]["passes"]) == (5727, True)


def test_a_catalogue_model_needs_no_data_folder_and_makes_none(tmp_path):
    assert answer(f"qua1000×32 {LIGHT}")["verdict"] == "pass"
    assert list(tmp_path.iterdir()) == []


def test_no_load_is_still_valid_json():
    assert answer("QUA1000.32 --axial 0 --moment 0 --duty light")["methods"]["catalogue"]["factor"] is None


def test_moment_and_radial_load_may_be_negative_and_written_either_way():
    lines = "--moment 100.5 --radial 10", "--moment -100,5 --radial -1e1"
    first, second = (answer(f"QUA1000.32 --axial 400 --duty heavy {line}") for line in lines)
    assert first == second


def test_ball_data_service_factor_and_hardness_reach_asme():
    given = "--balls 78 --contact-angle 45 --conformance 0.52 --service-factor 1.25 --hardness-hv 600"
    asme = answer(f"QUA1000.32 {LIGHT} {given}")["methods"]["asme"]
    assert (asme["counts"], asme["axial_capacity_kn"]) == (True, pytest.approx(3926 / 1.25 * 0.84375, abs=1))


@pytest.mark.parametrize(("option", "verdict"), [("--suspended", "refer"), ("--tooth-force 323", "fail")])
def test_mounting_and_tooth_force_reach_the_verdict(option, verdict):
    assert answer(f"131.45.2000 {LIGHT} {option}")["verdict"] == verdict


def test_stored_data_is_used_and_options_override_it(ctx):
    store(ctx, "QUA1000.32", "ball", curve=[(0, 50), (5, 0)], balls=78, conformance=0.54)
    found = answer(f"qua1000-32 {LIGHT} --conformance 0.52")
    assert (found["verdict"], round(found["methods"]["asme"]["axial_capacity_kn"])) == ("fail", 3926)


def test_an_own_model_is_rated_and_an_unknown_one_refused(ctx):
    store(ctx, "MTE-730", "ball", raceway_mm=870)
    found = answer(f"mte-730 {LIGHT}")
    assert (found["model"], found["raceway_mm"], found["verdict"]) == ("MTE-730", 870, "refer")
    assert "MTE-731" in run(f"MTE-731 {LIGHT}").stderr


def test_people_get_the_verdict_the_working_and_what_it_is_not():
    text = " ".join(run(f"{PORTAL} --duty heavy").stdout.split())
    assert text.startswith("131.45.2000 (three-row roller): FAIL")
    assert "Linear catalogue formula 15,480 6,880 1.139 1.45 fail yes" in text
    assert "C0 = 0.534·D·d^0.75" in text
    assert text.endswith("This is a static check, and not the maker's approval.")


def test_unchecked_bolts_are_said_beside_the_verdict():
    line = f"011.45.1250 --maker Acme {LIGHT}"
    assert run(line).stdout.splitlines()[0].endswith("PASS, bolts not checked")
    assert (answer(line)["bolts"]["checked"], answer(line)["bolts"]["passes"]) == (False, None)


@pytest.mark.parametrize(
    "bad",
    [
        "--axial nan",
        "--axial -1",
        "--axial 1,200",
        "--moment inf",
        "--moment 1e99",
        "--radial ten",
        "--factor 0.9",
        "--factor nan",
        "--duty light",
        "--application dragline",
        "--balls 0",
        "--balls 78.5",
        "--balls 200",
        "--contact-angle 30",
        "--conformance 0.5",
        "--service-factor 0",
        "--hardness-hv 58",
        "--bolt-class 4.6",
        "--tooth-force -1",
    ],
)
def test_bad_input_names_its_option(bad):
    result = run(f"QUA1000.32 {LIGHT} {bad} --json")
    assert (bool(result.exit_code), result.stdout) == (True, "")
    assert bad.split()[0] in result.stderr.partition("Error")[2]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (PORTAL, "one of --factor, --duty and --application"),
        (f"{PORTAL} --duty brutal", "'--duty'"),
        (f"{PORTAL} --application crane", "'--application'"),
        (f"{PORTAL} --factor 1 --balls 78", "--balls"),
        (f"MTE-730 {LIGHT}", "“MTE-730” is not a designation"),
    ],
)
def test_a_question_that_cannot_be_answered_names_its_cause(line, cause):
    result = run(line)
    assert (bool(result.exit_code), result.stdout) == (True, "")
    assert cause in result.stderr

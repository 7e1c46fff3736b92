import json
import os
import re
import subprocess
from pathlib import Path

import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from tests.support.server import serving
from tests.support.visitor import Visitor
from tracker.api.areas import OPERATIONS
from tracker.api.description import describe

HERE = Path(__file__).parent
CHECKS = [not_a_server_error, checks.status_code_conformance, checks.content_type_conformance]
CHECKS += [checks.response_schema_conformance]
NAMES = "serial", "machine", "model", "site", "task", "date"
EXAMPLES_EACH = int(os.environ.get("API_EXAMPLES", "6"))


def test_generated_requests_get_no_500_and_no_reply_outside_the_description(app, api, places):
    schema = schemathesis.openapi.from_wsgi("/api/v1/openapi.json", app)
    schema.validate()
    # A reply whose reference leads nowhere would pass unchecked.
    referred = set(re.findall(r'#/components/schemas/([^"]+)', json.dumps(describe())))
    assert referred == set(describe()["components"]["schemas"])
    # The WSGI transport asks for gzip, and then cannot read it.
    seen, headers = set(), api.headers | {"Accept-Encoding": "identity"}

    def try_out(operation, mode):
        (ours,) = [it for it in OPERATIONS if f"{it.method} {it.path}" == operation.label]
        example = ours.body.model_json_schema().get("examples", [{}])[0] if ours.body else {}
        sound = {name: example[name] for name in NAMES if name in example}

        @settings(
            max_examples=EXAMPLES_EACH, suppress_health_check=list(HealthCheck), phases=[Phase.generate]
        )
        @given(operation.as_strategy(generation_mode=mode))
        def send(case):
            seen.add(case.call_and_validate(headers=headers, checks=CHECKS).status_code)
            # Made-up names match nothing, so it goes again with real ones, to reach the services.
            case.path_parameters = {name: places[name] for name in case.path_parameters or ()}
            case.query = {
                name: it for name, it in (case.query or {}).items() if name not in ("cursor", "site")
            }
            if isinstance(case.body, dict):
                case.body = {name: it for name, it in case.body.items() if name not in NAMES} | sound
            seen.add(case.call_and_validate(headers=headers, checks=CHECKS).status_code)

        send()

    for each in schema.get_all_operations():
        for mode in schemathesis.GenerationMode:
            try_out(each.ok(), mode)
    assert seen >= {200, 201, 404, 422}


def surface():
    api = describe()
    for path, methods in api["paths"].items():
        for method, operation in methods.items():
            names = [operation["operationId"], *(it["name"] for it in operation["parameters"])]
            yield f"{method.upper()} {path}: {' '.join(names)}"
    for name, shape in api["components"]["schemas"].items():
        yield f"{name}: {' '.join(shape.get('properties') or shape['enum'])}"


def test_the_names_that_scripts_use_are_those_written_down():
    assert list(surface()) == (HERE / "surface.txt").read_text().splitlines()


def test_the_reference_lists_every_operation_and_needs_no_login_or_other_host(app):
    page = Visitor(app).get("/api/v1/docs")
    assert [it.name for it in OPERATIONS if f"{it.method} {it.path}" not in page.text] == []
    assert not re.search(r"(src|href)=.(https?:)?//", page.response.text)
    assert all(page.soup.find(id=link["href"][1:]) for link in page.soup.select("main a[href^='#']"))


def test_every_curl_example_works(api, tmp_path):
    examples = re.findall(r"```sh\n(.*?)```", (HERE.parents[1] / "docs" / "api.md").read_text(), re.DOTALL)
    assert len(examples) > 10
    with serving(tmp_path) as server:
        given = {"PATH": os.environ["PATH"], "SLEWTRACK": server.url, "TOKEN": api.token}
        for example in examples:
            run = subprocess.run(
                ["sh", "-c", example], env=given, capture_output=True, text=True, check=False
            )
            assert (run.returncode, run.stdout[:1]) == (0, "{"), (example, run.stderr)
            assert '"items":[]' not in run.stdout, example

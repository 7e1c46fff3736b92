"""The OpenAPI description, from the models that check what is sent and answered."""

import re
from functools import cache
from inspect import getdoc
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from tracker.api import problems
from tracker.api.areas import AREAS, OPERATIONS
from tracker.api.operations import IN_PATH, STORES_ONCE, Operation

Json = dict[str, Any]
_SCHEMAS = "#/components/schemas/"
_ID = {"type": "integer", "minimum": 1, "maximum": 2**31 - 1}
_ABOUT = (
    "Send a token as `Authorization: Bearer TOKEN`. It has its user's role and sites. "
    "Dates are ISO, lengths mm and meters hours. In a request, an unknown field is refused and null is "
    "the same as left out. Replies may gain fields, and their lists of values may gain values."
)


def _named(name: str) -> str:
    return re.sub(r"^Page\[(\w+)\]$", r"\1Page", name)


class _Generator(GenerateJsonSchema):
    def normalize_name(self, name: str) -> str:
        return super().normalize_name(_named(name))

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def _content(model: type, media_type: str = "application/json") -> Json:
    return {"content": {media_type: {"schema": {"$ref": _SCHEMAS + _named(model.__name__)}}}}


def _parameters(operation: Operation, schemas: Json) -> list[Json]:
    found: list[Json] = [
        {"name": name, "in": "path", "required": True}
        | {"schema": _ID if name.endswith("_id") else {"type": "string", "minLength": 1}}
        for name in IN_PATH.findall(operation.path)
    ]
    for name, field in schemas[operation.query.__name__]["properties"].items():
        # An address has no null.
        shape = field["anyOf"][0] if "anyOf" in field else field
        found.append({"name": name, "in": "query", "description": field["description"], "schema": shape})
    return found


def _responses(operation: Operation) -> Json:
    possible = {
        403: operation.method == "POST",
        404: "{" in operation.path,
        409: operation.statuses is STORES_ONCE,
        413: operation.body is not None,
    }
    problem = _content(problems.Problem, problems.MEDIA_TYPE)
    good = {
        it: {"description": words} | _content(operation.reply) for it, words in operation.statuses.items()
    }
    bad = {
        it: {"description": words} | problem
        for it, words in problems.MEANINGS.items()
        if possible.get(it, True)
    }
    return {str(status): response for status, response in (good | bad).items()}


def _operation(operation: Operation, title: str, schemas: Json) -> Json:
    summary, _, more = (getdoc(operation.handler) or "").partition("\n\n")
    return {
        "operationId": operation.name,
        "tags": [title],
        "summary": summary.removesuffix("."),
        "description": " ".join([*more.split(), f"Least role: {operation.role}."]),
        "parameters": _parameters(operation, schemas),
        **({"requestBody": {"required": True} | _content(operation.body)} if operation.body else {}),
        "responses": _responses(operation),
    }


@cache
def _paths_and_schemas() -> tuple[Json, Json]:
    models: dict[Any, None] = dict.fromkeys(
        [problems.Problem, *(model for each in OPERATIONS for model in each.models)]
    )
    _, found = models_json_schema(
        [(model, "validation") for model in models],
        ref_template=_SCHEMAS + "{model}",
        schema_generator=_Generator,
    )
    paths: Json = {}
    for area in AREAS:
        for each in area.operations:
            paths.setdefault(each.path, {})[each.method.lower()] = _operation(
                each, area.title, found["$defs"]
            )
    queries = {each.query.__name__ for each in OPERATIONS}
    return paths, {name: it | {"title": name} for name, it in found["$defs"].items() if name not in queries}


def describe(base_path: str = "") -> Json:
    paths, schemas = _paths_and_schemas()
    return {
        "openapi": "3.1.0",
        "info": {"title": "Slewtrack", "version": "1", "description": _ABOUT},
        "servers": [{"url": base_path or "/"}],
        "security": [{"token": []}],
        "tags": [{"name": area.title} for area in AREAS],
        "paths": paths,
        "components": {
            "schemas": schemas,
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    }

"""`url_for` for lists, whose rows have hundreds of addresses that differ only in an id."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from flask import Flask, request

_ANY_ID = 9_081_726_354_453_627_180


def quick_url_for(app: Flask) -> Callable[..., str]:
    @lru_cache(maxsize=512, typed=True)
    def around_id(_script_root: str, endpoint: str, /, **values: Any) -> list[str]:
        return app.url_for(endpoint, **values).split(str(_ANY_ID), 1)

    def url_for(endpoint: str, /, **values: Any) -> str:
        name = next(iter(values), "")
        if name not in ("bearing_id", "machine_id") or not isinstance(id_ := values[name], int):
            return app.url_for(endpoint, **values)
        values[name] = _ANY_ID
        return str(id_).join(around_id(request.script_root, endpoint, **values))

    return url_for

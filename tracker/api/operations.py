"""What an operation is. Its routing, its checks and its description all follow from the one statement."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar, get_type_hints

from pydantic import BaseModel

from schemas.accounts import Role
from tracker.api.shapes import Body, Query, Reply

Handler = TypeVar("Handler", bound=Callable[..., Any])
ROOT = "/api/v1"
IN_PATH = re.compile(r"\{(\w+)\}")


@dataclass(frozen=True)
class Operation:
    """The handler takes the context, the path's values, and a `query` or a `body`.

    It returns what fits `reply`, with a status before it if there are several.
    """

    method: str
    path: str
    role: Role
    reply: type[Reply]
    statuses: dict[int, str]
    handler: Callable[..., Any]
    query: type[Query]
    body: type[Body] | None

    @property
    def name(self) -> str:
        return self.handler.__name__

    @property
    def takes_query(self) -> bool:
        return self.query is not Query

    @property
    def models(self) -> list[type[BaseModel]]:
        return [self.reply, self.query, *([self.body] if self.body else [])]


ANSWERS = {200: "The answer."}
ADDS = {201: "Added."}
STORES_ONCE = {201: "Stored.", 200: "This id is already stored with this content. Nothing is new."}


class Area:
    """The operations of one module, under one heading."""

    def __init__(self, title: str) -> None:
        self.title = title
        self.operations: list[Operation] = []

    def get(self, path: str, reply: type[Reply]) -> Callable[[Handler], Handler]:
        return self._add("GET", path, Role.VIEWER, reply, ANSWERS)

    def post(
        self, path: str, role: Role, reply: type[Reply], statuses: dict[int, str]
    ) -> Callable[[Handler], Handler]:
        return self._add("POST", path, role, reply, statuses)

    def _add(
        self, method: str, path: str, role: Role, reply: type[Reply], statuses: dict[int, str]
    ) -> Callable[[Handler], Handler]:
        def add(handler: Handler) -> Handler:
            takes = get_type_hints(handler)
            inputs = takes.get("query", Query), takes.get("body")
            self.operations.append(Operation(method, ROOT + path, role, reply, statuses, handler, *inputs))
            return handler

        return add

"""The bases of what is sent and answered, and the field types that they share."""

from collections.abc import Iterable
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, GetPydanticSchema
from pydantic_core.core_schema import literal_schema

from schemas.values import MOST_HOURS, Value

Hours = Annotated[float, Field(ge=0, le=MOST_HOURS)]
"""Unlike a form's, never read from text."""


class Query(Value):
    model_config = ConfigDict(use_attribute_docstrings=True)


class Body(Value):
    model_config = ConfigDict(strict=True, use_attribute_docstrings=True)

    def given(self, *names: str) -> dict[str, Any]:
        """Null is the same as left out, so that the default applies."""
        return {name: value for name in names if (value := getattr(self, name)) is not None}

    def require_one_of(self, *names: str) -> None:
        if len(self.given(*names)) != 1:
            raise ValueError(f"Give exactly one of {', '.join(names[:-1])} and {names[-1]}.")


class Reply(BaseModel):
    """Only the fields that are named go out, whatever else a service returns."""

    model_config = ConfigDict(from_attributes=True, use_attribute_docstrings=True, defer_build=True)


def example(**fields: Any) -> ConfigDict:
    return ConfigDict(json_schema_extra={"examples": [fields]})


def one_of(words: Iterable[str]) -> GetPydanticSchema:
    """Marks a string that must be one of these."""
    return GetPydanticSchema(lambda *_: literal_schema([str(word) for word in words]))

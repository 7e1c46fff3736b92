"""A page of a long list."""

from dataclasses import dataclass
from typing import Generic, TypeVar

T = TypeVar("T")
PAGE_SIZE = 50


@dataclass(frozen=True)
class Page(Generic[T]):
    items: list[T]
    number: int
    has_more: bool


def window(number: int, size: int = PAGE_SIZE) -> tuple[int, int]:
    """Offset and limit. One row more than fits shows whether there is a next page."""
    return (number - 1) * size, size + 1


def page_of(rows: list[T], number: int, size: int = PAGE_SIZE) -> Page[T]:
    return Page(rows[:size], number, len(rows) > size)

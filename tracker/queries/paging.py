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


def window(number: int | None, size: int = PAGE_SIZE) -> tuple[int, int | None]:
    """Offset and limit. One row more than fits shows whether there is a next page.

    With no page number, here and in the lists, there is one page with everything on it.
    """
    return (0, None) if number is None else ((number - 1) * size, size + 1)


def page_of(rows: list[T], number: int | None, size: int = PAGE_SIZE) -> Page[T]:
    return Page(rows, 1, has_more=False) if number is None else Page(rows[:size], number, len(rows) > size)

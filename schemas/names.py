"""How names are sorted and searched. Whether two are the same name is for `values.fold` alone to say."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import TypeVar

from schemas.values import fold

T = TypeVar("T")
# Unicode does not take these apart into a letter and an accent.
_LETTERS = str.maketrans(dict(zip("łøđðħŧıŋ", "loddhtin", strict=True)) | {"æ": "ae", "œ": "oe", "þ": "th"})
_PART = re.compile(r"\d+|[^\W\d_]+")


def parts_of(name: str) -> list[str]:
    """Split a name into its words and numbers, without case, accents or punctuation.

    >>> parts_of("Żuraw Łódź/CR10")
    ['zuraw', 'lodz', 'cr', '10']
    """
    text = fold(name)
    if not text.isascii():
        bare = (it for it in unicodedata.normalize("NFD", text) if unicodedata.category(it)[0] != "M")
        text = "".join(str(unicodedata.decimal(it, it)) for it in bare).translate(_LETTERS)
    return _PART.findall(unicodedata.normalize("NFC", text))


def search_form(name: str) -> str:
    """Return what a search compares. A name that is all signs is kept, so that it can be found.

    >>> search_form("CR-10"), search_form("#")
    ('cr10', '#')
    """
    return "".join(parts_of(name)) or fold(name)


@lru_cache(maxsize=4096)
def name_order(name: str) -> str:
    """Return a key that sorts names as people count. Only names that are the same share one.

    >>> sorted(["CR-10", "Łódź", "cr 2", "Mast", "CR"], key=name_order)
    ['CR', 'cr 2', 'CR-10', 'Łódź', 'Mast']
    """
    parts = (f"{len(it.lstrip('0')):03}{it.lstrip('0')}" if it.isdecimal() else it for it in parts_of(name))
    return f"{' '.join(parts)}  {fold(name)}" if name else ""


def _name_of(item: object) -> str:
    return str(getattr(item, "name", item))


def by_name(items: Iterable[T], name: Callable[[T], str] = _name_of) -> list[T]:
    """Sort names, or things that have a `name`."""
    return sorted(items, key=lambda it: name_order(name(it)))

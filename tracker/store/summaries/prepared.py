"""Building a statement takes longer than running it, so the pages' statements are built once."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


class _Frozen(dict[Any, Any]):
    def __hash__(self) -> int:  # type: ignore[override]
        return hash(tuple(self.items()))


def _hashable(value: Any) -> Any:
    return _Frozen(value) if isinstance(value, dict) else tuple(value) if isinstance(value, list) else value


def prepared(build: Callable[P, T]) -> Callable[P, T]:
    """Keeps SQL, never its results. A condition is known again only if it is the same object."""
    kept: Any = lru_cache(maxsize=128)(build)

    @wraps(build)
    def built(*args: P.args, **kwargs: P.kwargs) -> T:
        found: T = kept(*map(_hashable, args), **kwargs)
        return found

    return built

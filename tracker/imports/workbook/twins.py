"""Names in an older workbook that differ only in invisible marks or in the kind of hyphen."""

from collections import defaultdict

from schemas.values import fold, fold_case


class Twins:
    """Such names were once different rows. Each stays one, and all but the first get a number."""

    def __init__(self) -> None:
        self._names: dict[tuple[str, str], dict[tuple[str, str], str]] = defaultdict(dict)

    def add(self, name: str, within: str = "") -> str:
        """Return the name to register a row by. `within` is a machine's site or a bearing's maker."""
        known = self._names[fold(name), fold(within)]
        known.setdefault((fold_case(name), fold_case(within)), f" ({len(known) + 1})" if known else "")
        return self.meant(name, within)

    def meant(self, name: str, within: str = "") -> str:
        known = self._names.get((fold(name), fold(within)), {})
        return name + known.get((fold_case(name), fold_case(within)), "")

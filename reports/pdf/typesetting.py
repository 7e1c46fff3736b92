"""Typesetting a document's blocks as an archival PDF, without fetching anything."""

import json
import re
from collections.abc import Callable, Iterator
from datetime import UTC
from functools import cached_property
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, NamedTuple

from reports.pdf import blocks, lettering
from schemas.errors import Refused

if TYPE_CHECKING:
    from typst import Fonts

_LINE_END = re.compile(r"\r\n?|[\v\f\x85\u2028\u2029]")


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _texts(each)


def _changed(value: Any, kind: type, change: Callable[[Any], str]) -> Any:
    if isinstance(value, dict):
        return {name: _changed(each, kind, change) for name, each in value.items()}
    if isinstance(value, list):
        return [_changed(each, kind, change) for each in value]
    return change(value) if isinstance(value, kind) else value


class Printed(NamedTuple):
    kind: str
    subject: str
    warnings: list[str]
    pdf: bytes | None
    """None if the warnings kept it from being typeset."""


class Proof:
    """A document that is ready to be typeset. Until it is first used, it can be sent to another process."""

    def __init__(self, document: blocks.Document, font_folder: Path | None = None) -> None:
        lettering.check_font_folder(font_folder)
        self.document = document
        self._font_folder = font_folder

    @cached_property
    def _fonts(self) -> "Fonts":
        return lettering.find_fonts(self._font_folder)

    @cached_property
    def _data(self) -> Any:
        given = vars(self.document) | {"at": None, "blocks": list(self.document.blocks)}
        return _changed(given, str, lambda text: _LINE_END.sub("\n", text).replace("\t", " "))

    @cached_property
    def _missing(self) -> set[str]:
        return lettering.unprintable(set(_texts(self._data)), self._fonts)

    @property
    def warnings(self) -> list[str]:
        return lettering.font_warnings(self._missing)

    def printed(self, scratch: Path, *, anyway: bool) -> Printed:
        """Check the document against the fonts, and typeset it if none is missing or if asked to `anyway`."""
        pdf = self.pdf(scratch) if anyway or not self.warnings else None
        return Printed(self.document.kind, self.document.subject, self.warnings, pdf)

    def pdf(self, scratch: Path | None = None) -> bytes:
        """Typeset the document. Its pictures are meanwhile kept in a temporary folder, within `scratch`."""
        import typst

        while True:
            try:
                return self._typeset(scratch)
            except typst.TypstError as error:
                # A letter that prints alone can still fail beside another, which chose the font for both.
                more = lettering.refused_in(error.diagnostic, _texts(self._data)) - self._missing
                if not more:
                    raise Refused(f"The document could not be typeset: {error.message}.") from error
                self._missing |= more

    def _typeset(self, scratch: Path | None) -> bytes:
        import typst

        names: dict[bytes, str] = {}
        data = self._data
        if self.warnings:
            told = blocks.notice("caution", "Some characters could not be printed", *self.warnings)
            data = data | {"blocks": [told, *data["blocks"]]}
        data = _changed(data, str, lambda text: lettering.printable(text, self._missing))
        data = _changed(data, bytes, lambda content: names.setdefault(content, f"picture{len(names)}"))
        with TemporaryDirectory(prefix="slewtrack-pdf-", dir=scratch) as folder:
            for content, name in names.items():
                Path(folder, name).write_bytes(content)
            main = Path(folder, "document.typ")
            main.write_bytes(files(__package__).joinpath(main.name).read_bytes())
            return typst.compile(
                main,
                font_paths=self._fonts,
                sys_inputs={"document": json.dumps(data)},
                pdf_standards="a-2b",
                pdf_tags=False,
                timestamp=self.document.at.astimezone(UTC).replace(microsecond=0),
            )

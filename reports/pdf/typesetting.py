"""Typesetting a document's blocks as an archival PDF, without fetching anything."""

import json
import re
from collections.abc import Callable, Iterator
from datetime import UTC
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Lock
from typing import Any

from reports.pdf import blocks, lettering
from schemas.errors import Refused

# A long dossier takes hundreds of megabytes while it is laid out.
_ONE_AT_A_TIME = Lock()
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


class Proof:
    """A document that has been checked against the fonts. `warnings` are known before the slow part."""

    def __init__(self, document: blocks.Document, font_folder: Path | None = None) -> None:
        self.document = document
        self._fonts = lettering.find_fonts(font_folder)
        given = vars(document) | {"at": None, "blocks": list(document.blocks)}
        self._data = _changed(given, str, lambda text: _LINE_END.sub("\n", text).replace("\t", " "))
        self._missing = lettering.unprintable(set(_texts(self._data)), self._fonts)

    @property
    def warnings(self) -> list[str]:
        return lettering.font_warnings(self._missing)

    def pdf(self) -> bytes:
        import typst

        while True:
            try:
                return self._typeset()
            except typst.TypstError as error:
                # A letter that prints alone can still fail beside another, which chose the font for both.
                more = lettering.refused_in(error.diagnostic, _texts(self._data)) - self._missing
                if not more:
                    raise Refused(f"The document could not be typeset: {error.message}.") from error
                self._missing |= more

    def _typeset(self) -> bytes:
        import typst

        names: dict[bytes, str] = {}
        data = self._data
        if self.warnings:
            told = blocks.notice("caution", "Some characters could not be printed", *self.warnings)
            data = data | {"blocks": [told, *data["blocks"]]}
        data = _changed(data, str, lambda text: lettering.printable(text, self._missing))
        data = _changed(data, bytes, lambda content: names.setdefault(content, f"picture{len(names)}"))
        with _ONE_AT_A_TIME, TemporaryDirectory(prefix="slewtrack-pdf-") as folder:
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

"""What a document is made of. Blocks are data for `document.typ`, so no text in them is read as markup."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

from reports.pdf.drawing import as_svg
from reports.plots import Figure
from schemas.units import Units

Tone = Literal["good", "caution", "bad", "unknown", "quiet"]
Block = dict[str, Any]
TextLine = str | dict[str, str]
Cell = TextLine | Sequence[TextLine]
"""A cell is one line or several. Empty lines are left out."""


@dataclass(frozen=True)
class Document:
    kind: str
    subject: str
    lead: str
    made: str
    """When and by whom the document was made, for the foot of every page."""
    at: datetime
    paper: Literal["a4", "us-letter"]
    blocks: Sequence[Block]


def paper_for(units: Units) -> Literal["a4", "us-letter"]:
    return "us-letter" if units is Units.US else "a4"


def styled(text: str, style: Tone | Literal["strong", "small", "struck"]) -> TextLine:
    return text and {"text": text, "style": style}


def small(text: str) -> TextLine:
    return styled(text, "small")


def blank(hint: str = "") -> TextLine:
    """Rule a line to be filled in by hand, with its unit or what belongs on it."""
    return {"text": hint.strip(), "style": "blank"}


def _lines(cell: Cell) -> list[TextLine]:
    return [line for line in ([cell] if isinstance(cell, str | dict) else cell) if line]


def heading(text: str, level: int = 1) -> Block:
    return {"type": "heading", "text": text, "level": level}


def together(*parts: Block) -> Block:
    """Keep blocks on one page. They must be short enough to fit on one."""
    return {"type": "together", "parts": list(parts)}


def contents() -> Block:
    return {"type": "contents"}


def words(*lines: TextLine) -> Block:
    return {"type": "words", "lines": _lines(lines)}


def notice(tone: Tone, title: str, *lines: TextLine) -> Block:
    return {"type": "notice", "tone": tone, "title": title, "lines": _lines(lines)}


def facts(named: Mapping[str, Cell]) -> Block:
    """Make a list of named facts, leaving out those with no value."""
    rows = [[[name], lines] for name, cell in named.items() if (lines := _lines(cell))]
    return {"type": "facts", "rows": rows}


def form(named: Mapping[str, Cell]) -> Block:
    """Set named facts two abreast, as on a data sheet."""
    return facts(named) | {"type": "form"}


def table(columns: Mapping[str, int], rows: Iterable[Sequence[Cell]], when_empty: str = "") -> Block:
    """Make a table. `columns` gives each width in millimetres; those of width 0 share what is left."""
    body = [[_lines(cell) for cell in row] for row in rows]
    if not body:
        return words(when_empty)
    return {"type": "table", "header": list(columns), "widths": list(columns.values()), "rows": body}


def drawing(svg: str, caption: str) -> Block:
    return {"type": "plot", "file": svg.encode(), "caption": caption}


def plot(figure: Figure, caption: str) -> Block:
    return drawing(as_svg(figure), caption)


def photos(captioned: Iterable[tuple[bytes, str]]) -> Block:
    return {"type": "photos", "photos": [{"file": jpeg, "caption": caption} for jpeg, caption in captioned]}

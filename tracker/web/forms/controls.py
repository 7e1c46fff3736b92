"""Reading a form's HTML for what a browser would send of it, and the words in which it shows that."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from html.parser import HTMLParser


def tidied(values: Iterable[str]) -> list[str]:
    """A field's values without the empty ones, and whichever way the browser ends a line."""
    return [text for value in values if (text := "\n".join(value.strip().splitlines()))]


@dataclass
class Control:
    """All the inputs of one name."""

    values: list[str] = field(default_factory=list)
    options: dict[str, str] = field(default_factory=dict)
    """The words for each value, where it is picked and not typed."""
    is_tick: bool = False

    def in_words(self, values: list[str], *, has_label: bool) -> str:
        if self.is_tick and not has_label:
            return "ticked" if values else "not ticked"
        if not values:
            return f"“{self.options['']}”" if "" in self.options else "none" if self.options else "empty"
        return ", ".join(f"“{self.options.get(value, value)}”" for value in values)


class _Reader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.controls: dict[str, Control] = {}
        self._control = Control()
        self._option: str | None = None
        self._in_textarea = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: text or "" for name, text in attrs}
        kind, value = given.get("type", tag), given.get("value", "")
        if tag in ("input", "select", "textarea") and kind not in ("hidden", "password", "file"):
            self._control = self.controls.setdefault(given.get("name", ""), Control())
            self._in_textarea = tag == "textarea"
            if kind in ("checkbox", "radio"):
                self._control.is_tick, self._option = kind == "checkbox", value
            if "checked" in given or kind not in ("checkbox", "radio"):
                self._control.values.append(value)
        elif tag == "datalist":
            self._control = Control()
        elif tag == "option":
            self._option = value
            # With none selected, a browser sends the first.
            if "selected" in given or not self._control.options:
                self._control.values = [value]

    def handle_data(self, data: str) -> None:
        if self._in_textarea:
            self._control.values[-1] += data
        elif self._option is not None and data.strip():
            self._control.options[self._option], self._option = data.strip(), None

    def handle_endtag(self, tag: str) -> None:
        self._in_textarea, self._option = False, None


def controls_of(html: str) -> dict[str, Control]:
    """The controls that a person fills in, by name. Hidden ones, passwords and files are left out."""
    reader = _Reader()
    reader.feed(html)
    return {name: control for name, control in reader.controls.items() if name}

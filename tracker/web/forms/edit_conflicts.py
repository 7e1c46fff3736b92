"""Two people edit one thing: the second is shown the first one's changes, and both are kept.

An edit form carries its fields as they were when it was opened (`opened`). When the service reports a
conflict, each field is compared with that and with what is stored now. A field that only one person changed
takes their value. Where both changed it, the form asks, and conflicts again until it is answered.
"""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from flask import Flask, g, request
from pydantic import TypeAdapter, ValidationError
from werkzeug.datastructures import MultiDict

from schemas.errors import Conflict
from tracker.core.config import Config
from tracker.web.core.unsent_forms import SECRET_FIELD
from tracker.web.forms.controls import Control, controls_of, tidied
from tracker.web.forms.form import Form

Fields = dict[str, list[str]]
_FIELDS = TypeAdapter(Fields)
_STAMPS = "seen", "version"
"""The hidden fields by which a service knows what an edit form showed."""


class Difference(NamedTuple):
    """A field that the other person changed, in the form's own words."""

    name: str
    label: str
    was: str
    theirs: str
    mine: str


@dataclass
class Drawn:
    """A form's fields as HTML, with what an edit form adds to them."""

    html: str
    hidden: dict[str, str] = field(default_factory=dict)
    taken: list[Difference] = field(default_factory=list)
    clashes: list[Difference] = field(default_factory=list)
    lost_secrets: bool = False


def _unpacked(text: str) -> Fields | None:
    try:
        return _FIELDS.validate_json(text)
    except ValidationError:
        return None


def _put(values: MultiDict[str, str], name: str, texts: list[str]) -> None:
    """Unlike `setlist`, this leaves no name without a value, which would be read as a tick."""
    values.poplist(name)
    values.update((name, text) for text in texts)


def _values_of(controls: dict[str, Control]) -> Fields:
    return {name: tidied(control.values) for name, control in controls.items()}


def _compared(opened: Fields | None, mine: Fields, theirs: Fields) -> tuple[list[str], list[str]]:
    """Name the fields that only the other person changed, and those that both changed in different ways.

    Where it is not known what the form showed, each difference counts as changed by both.
    """
    differing = [name for name in theirs if mine[name] != theirs[name]]
    if opened is None:
        return [], differing
    changed = [name for name in differing if theirs[name] != opened.get(name, [])]
    taken = [name for name in changed if mine[name] == opened.get(name, [])]
    return taken, [name for name in changed if name not in taken]


def _merged(form: Form, stamp: str, draw: Callable[[], str]) -> Drawn:
    typed, form.values = form.values.copy(), form.initial
    controls, opened = controls_of(draw()), _unpacked(typed.get("opened", ""))
    shown = _values_of(controls)
    mine = {name: tidied(typed.getlist(name)) for name in shown}
    taken, clashing = _compared(opened, mine, shown)
    # Their change may have taken a field off the form, which leaves nothing to choose.
    gone = {name: tidied(form.initial.getlist(name)) for name in opened or () if name not in shown}
    taken += [name for name, was in (opened or {}).items() if gone.get(name, was) != was]
    theirs = shown | gone

    def difference(name: str) -> Difference:
        control, has_label = controls.get(name, Control()), name in form.labels
        label = form.labels.get(name) or next(
            iter(control.options.values()), name.replace("_", " ").capitalize()
        )
        sides = opened or {}, theirs, mine
        was, now, own = (control.in_words(it.get(name, []), has_label=has_label) for it in sides)
        return Difference(name, label, "" if opened is None else was, now, own)

    hidden = {"opened": json.dumps(shown)}
    if clashing:
        hidden["theirs"] = json.dumps({name: theirs[name] for name in clashing})
        hidden["unanswered"] = json.dumps({name: typed.getlist(name) for name in (stamp, "opened")})
    for name in taken:
        _put(typed, name, theirs[name])
    form.values = typed
    lost_secrets = any(text and SECRET_FIELD.search(name) for name, text in typed.items())
    return Drawn(draw(), hidden, list(map(difference, taken)), list(map(difference, clashing)), lost_secrets)


def drawn(form: Form, draw: Callable[[], str]) -> Drawn:
    """Draw a form's fields. After an edit conflict, they hold both people's changes."""
    if isinstance(form.refusal, Conflict) and form.refusal.field in _STAMPS:
        return _merged(form, form.refusal.field, draw)
    html = draw()
    if not any(f'type="hidden" name="{stamp}"' in html for stamp in _STAMPS):
        return Drawn(html)
    is_fresh = form.values is form.initial
    return Drawn(html, {"opened": json.dumps(_values_of(controls_of(html))) if is_fresh else form["opened"]})


def answered(sent: MultiDict[str, str]) -> MultiDict[str, str]:
    """Apply the answers to a conflict's questions. While one is open, the form stays as it conflicted."""
    values, theirs = MultiDict(sent), _unpacked(sent.get("theirs", "")) or {}
    if all(sent.get(f"keep.{name}") in ("mine", "theirs") for name in theirs):
        changed = {name: it for name, it in theirs.items() if sent[f"keep.{name}"] == "theirs"}
        # An answer is about the values that it was shown, so a later conflict asks afresh.
        changed |= {f"keep.{name}": [] for name in theirs}
    else:
        changed = _unpacked(sent.get("unanswered", "")) or {}
    for name, texts in changed.items():
        _put(values, name, texts)
    return values


def _apply_answers() -> None:
    if "theirs" in (sent := g.get("typed", request.form)):
        g.typed = answered(sent)


def install(app: Flask, _: Config) -> None:
    app.add_template_global(drawn, "draw_fields")
    app.before_request(_apply_answers)

"""Reading a form into validated values, keeping what was typed and what was wrong with it."""

from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from io import BytesIO
from typing import Any, NoReturn, Self, TypeVar, get_origin

from flask import flash, redirect, render_template, request, url_for
from pydantic import ValidationError
from werkzeug.datastructures import FileStorage, MultiDict
from werkzeug.wrappers import Response

from schemas.entries import TabletEntry
from schemas.errors import Conflict, Forbidden, NotFound, Refused, Surprising, status_of
from schemas.quantities import to_metric
from schemas.units import Units, as_typed
from schemas.values import NEEDED, Fragment, Value, problems
from tracker.web.core.access import ctx

V = TypeVar("V", bound=Value)
E = TypeVar("E", bound=StrEnum)


def _as_text(value: object) -> list[str]:
    if isinstance(value, list | tuple):
        return [text for each in value for text in _as_text(each)]
    if value is None or value is False:
        return []
    return [as_typed(value) if isinstance(value, float) else str(value)]


class Form:
    def __init__(self, **initial: object) -> None:
        self.submitted = request.method == "POST"
        shown = MultiDict((name, text) for name, value in initial.items() for text in _as_text(value))
        self.values: MultiDict[str, str] = request.form if self.submitted else shown
        self.files: MultiDict[str, FileStorage] = request.files
        self.errors: dict[str, str] = {}
        self.labels: dict[str, str] = {}
        self.refusal: Refused | None = None
        self.entry: TabletEntry | None = None
        """What a tablet kept, where the form is filled in from that."""

    @classmethod
    def of_entry(cls, entry: TabletEntry) -> Self:
        """A form filled in from an entry that a tablet kept, in place of the request."""
        form = cls()
        files = [(field, FileStorage(BytesIO(content), name)) for field, name, content in entry.uploads]
        form.submitted, form.values, form.files = True, MultiDict(entry.fields), MultiDict(files)
        form.entry = entry
        return form

    def __getitem__(self, name: str) -> str:
        return self.values.get(name, "")

    @property
    def units(self) -> Units:
        """The units that the page showed when it was filled in, which may be days ago."""
        return next((each for each in Units if each.value == self["units"]), ctx().actor.units)

    def read(self, model: type[V], **given: Any) -> V:
        """Validate the form's fields as this model. `given` overrides them."""
        return model.model_validate(self._typed(model, "") | given)

    def read_metric(self, model: type[V], prefix: str = "", /, **given: Any) -> V:
        """Like `read`, for quantities typed in the user's units. The fields' names start with `prefix`."""
        try:
            return model.model_validate(to_metric(self._typed(model, prefix), self.units) | given)
        except ValidationError as error:
            self.reject({prefix + name: fault for name, fault in problems(error).items()})

    def reject(self, faults: dict[str, str]) -> NoReturn:
        self.errors |= faults
        name, fault = next(iter(faults.items()))
        raise Refused(fault, name) from None

    def _typed(self, model: type[Value], prefix: str) -> dict[str, Any]:
        """The model's fields as they were typed. An empty field is left out."""
        found: dict[str, Any] = {}
        for name, field in model.model_fields.items():
            if field.annotation is bool:
                found[name] = prefix + name in self.values
            elif get_origin(field.annotation) is tuple:
                found[name] = self.values.getlist(prefix + name)
            elif self[prefix + name].strip():
                found[name] = self[prefix + name]
        return found

    def id(self, name: str, part: str | None = None) -> int:
        """The id that was picked from a list. Give `part` where it is only part of the field's value."""
        picked = self[name] if part is None else part
        if not (picked.isascii() and picked.isdigit() and len(picked) < 10):
            raise Refused(NEEDED, name)
        return int(picked)

    @property
    def seen(self) -> int | None:
        return self.values.get("seen", type=int)

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """What goes wrong inside is shown on the form."""
        try:
            yield
        except ValidationError as error:
            self.errors |= problems(error)
        except (NotFound, Forbidden):
            raise
        except Refused as error:
            self.refusal = error
            self.errors[error.field] = error.args[0]

    def kept(self, name: str, fresh: object) -> object:
        """A hidden value that stays as it was sent, until a conflict has been shown to the user."""
        return fresh if isinstance(self.refusal, Conflict) else self[name] or fresh

    @property
    def is_queried(self) -> bool:
        return isinstance(self.refusal, Surprising)

    @property
    def confirmation_mark(self) -> str:
        """The value of the box that confirms: that of the question now asked, or of the one last answered."""
        return self.refusal.mark if isinstance(self.refusal, Surprising) else self["confirmed"]

    def name_field(self, name: str, label: str) -> str:
        self.labels[name] = label
        return ""

    def error(self, name: str) -> str:
        """A field's fault as a sentence. A fault that is only a fragment gets the field's label first."""
        fault = self.errors.get(name, "")
        label = self.labels.get(name) or name.replace("_", " ").capitalize()
        return fault.after(label) if isinstance(fault, Fragment) else fault

    def render(self, template: str, **context: Any) -> tuple[str, int]:
        status = status_of(self.refusal) if self.refusal else 422 if self.errors else 200
        return render_template(template, form=self, **context), status


def done(message: str, endpoint: str, **arguments: Any) -> Response:
    """Redirect, so that a reload stores nothing twice."""
    flash(message)
    return redirect(url_for(endpoint, **arguments), 303)


def chosen(name: str, choices: type[E]) -> E | None:
    """The choice that a query argument names. One that is not among the choices counts as not given."""
    return next((each for each in choices if each.value == request.args.get(name)), None)


def page_number() -> int:
    return min(max(request.args.get("page", 1, type=int), 1), 1_000_000)


def site_filter() -> int | None:
    return request.args.get("site", type=int)


def search_text() -> str:
    return "".join(filter(str.isprintable, request.args.get("q", "")[:200])).strip()

"""Reading a form into validated values, keeping what was typed and what was wrong with it."""

from collections.abc import Container, Iterator
from contextlib import contextmanager, suppress
from enum import StrEnum
from io import BytesIO
from typing import Any, NoReturn, Self, TypeVar, get_origin

from flask import current_app, flash, g, redirect, render_template, request, url_for
from pydantic import ValidationError
from pydantic.fields import FieldInfo
from werkzeug.datastructures import FileStorage, MultiDict
from werkzeug.wrappers import Response

from schemas.entries import MADE_ON_A_MACHINE, TabletEntry
from schemas.errors import Conflict, Forbidden, NotFound, Refused, Surprising, status_of
from schemas.quantities import to_metric, unit_of
from schemas.typed_numbers import LastReading, Size, TwoMeanings, WithChoices, is_two_ways, spelled_out
from schemas.units import Units, as_typed
from schemas.values import NEEDED, Fragment, OutOfBounds, Value, problems, read_day
from tracker.rules.findings.commissioning import wordings
from tracker.rules.hours.meter import Meter
from tracker.web.core.access import ctx
from tracker.web.forms import number_fields
from tracker.web.forms.number_fields import METER_DAYS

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
        self.initial = MultiDict((name, text) for name, value in initial.items() for text in _as_text(value))
        self._prefilled = initial
        self._meter: Meter | None = None
        # `g.typed` is set for a form that is brought back after signing in, or after an edit conflict.
        self.values: MultiDict[str, str] = g.get("typed", request.form if self.submitted else self.initial)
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

    def read(self, model: type[V], /, **given: Any) -> V:
        """Validate the form's fields as this model. `given` overrides them."""
        typed, unsettled = self._typed(model, "", Units.METRIC, given)
        if unsettled:
            return self._validated(model, "", typed | given, unsettled)
        return model.model_validate(typed | given)

    def read_metric(self, model: type[V], prefix: str = "", /, **given: Any) -> V:
        """Like `read`, for quantities typed in the user's units. The fields' names start with `prefix`."""
        typed, unsettled = self._typed(model, prefix, self.units, given)
        return self._validated(model, prefix, to_metric(typed, self.units) | given, unsettled)

    def _validated(self, model: type[V], prefix: str, values: dict[str, Any], unsettled: dict[str, str]) -> V:
        try:
            value = model.model_validate(values)
        except ValidationError as error:
            self.reject({prefix + name: fault for name, fault in problems(error).items()} | unsettled)
        if unsettled:
            self.reject(unsettled)
        return value

    def reject(self, faults: dict[str, str]) -> NoReturn:
        self.errors |= faults
        name, fault = next(iter(faults.items()))
        raise Refused(fault, name) from None

    def check(self, model: type[Value], prefix: str = "", but: Container[str] = ()) -> None:
        """Note the faults in what was typed for a value that cannot be read, as a part of it is at fault."""
        typed, unsettled = self._typed(model, prefix, self.units, but)
        try:
            model.model_validate(to_metric(typed, self.units))
        except ValidationError as error:
            faults = {prefix + name: fault for name, fault in problems(error).items() if name not in but}
            self.errors |= {name: fault for name, fault in faults.items() if name in self.values}
        self.errors |= unsettled

    def stop_at_errors(self) -> None:
        """Go no further if a part that was read in an `attempt` of its own was at fault."""
        if self.errors:
            self.reject(dict(self.errors))

    def _typed(
        self, model: type[Value], prefix: str, units: Units, given: Container[str]
    ) -> tuple[dict[str, Any], dict[str, str]]:
        """The model's fields that were filled in, and the faults of those that could mean two things."""
        found: dict[str, Any] = {}
        for name, field in model.model_fields.items():
            if name in given:
                continue
            if name == "confirmed":
                found[name] = [False, *self.values.getlist(name)][-1]
            elif field.annotation is bool:
                found[name] = prefix + name in self.values
            elif get_origin(field.annotation) is tuple:
                found[name] = self.values.getlist(prefix + name)
            elif self[prefix + name].strip():
                found[name] = self.settled(prefix + name, field, units)
        return found, {prefix + name: it for name, it in found.items() if isinstance(it, TwoMeanings)}

    def settled(self, name: str, field: FieldInfo, units: Units) -> float | str:
        """The number that a field means, or `TwoMeanings`. Any other text is given as it was typed."""
        typed, was, unit = self[name], self._prefilled.get(name), unit_of(name, units)
        if name == "bolt_torque" and typed != was and len(texts := wordings(typed)) > 1:
            return TwoMeanings.of(typed, texts)
        if (size := number_fields.size_of(name, field, unit)) is None:
            return typed
        if isinstance(was, float) and typed == as_typed(was):
            size = Size.SMALL
        elif self.entry and size is Size.LARGE:
            # Its author cannot see how it is read.
            size = Size.ANY
        last = self._last_reading(name) if is_two_ways(typed) else None
        found = number_fields.possible(typed, size, field, unit, last)
        if len(found) > 1:
            return TwoMeanings.of(typed, tuple(map(spelled_out, found)))
        return found[0] if found else typed

    def _subject(self) -> dict[str, Any]:
        """The ids of what the form is about, by the names that they have in its address."""
        if self.entry:
            name = "machine_id" if self.entry.kind in MADE_ON_A_MACHINE else "bearing_id"
            return {name: self.entry.subject_id}
        # The outbox posts a form to an address of its own, and says which the form's was.
        path = self["entry.path"] or request.path
        picked = self["machine_id"] or self["place"].removeprefix("machine:")
        machine = {"machine_id": self.id("machine_id", picked)} if picked.isdecimal() else {}
        return machine | dict(current_app.url_map.bind("").match(path, "POST")[1])

    def _last_reading(self, name: str) -> LastReading | None:
        """The reading before a meter value's date, other than the value that is being corrected."""
        is_new_meter = name == "meter" and self["old_meter"].strip()
        if name not in METER_DAYS or is_new_meter or not (meter := number_fields.meter_of(self._subject())):
            return None
        with suppress(ValueError):
            day = read_day(self[METER_DAYS[name]])
            corrected = self._prefilled.get(name), self._prefilled.get("meter")
            for mark in reversed(meter.marks):
                if mark.day <= day and mark.value.meter not in corrected:
                    return LastReading(mark.value.meter, (day - mark.day).days)
        return None

    def number_attributes(self, name: str) -> dict[str, object]:
        is_new_meter = name == "meter" and "old_meter" in self.labels
        return number_fields.attributes(name, None if is_new_meter else self._meter)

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
    def attempt(self, *also: type[Value]) -> Iterator[None]:
        """What goes wrong inside is shown on the form, with the faults of `also` that it did not get to."""
        try:
            yield
        except ValidationError as error:
            self.errors |= problems(error)
        except (NotFound, Forbidden):
            raise
        except Refused as error:
            self.refusal = error
            self.errors[error.field] = error.args[0]
        refusal = self.refusal
        for model in also if self.errors else ():
            with self.attempt():
                self.read(model)
        self.refusal = refusal

    def kept(self, name: str, fresh: object) -> object:
        """A hidden value that stays as it was sent, until a conflict has been shown to the user."""
        return fresh if isinstance(self.refusal, Conflict) else self[name] or fresh

    @property
    def is_queried(self) -> bool:
        return isinstance(self.refusal, Surprising)

    def doubts(self, name: str) -> tuple[str, ...]:
        """Each of the doubts that are asked about at this field."""
        asked = self.refusal
        return asked.doubts if isinstance(asked, Surprising) and asked.field == name else ()

    @property
    def confirmation_mark(self) -> str:
        """The value of the box that confirms: that of the question now asked, or of the one last answered."""
        tick = self["confirmed"]
        return self.refusal.mark_after(tick) if isinstance(self.refusal, Surprising) else tick

    def name_field(self, name: str, label: str) -> str:
        self.labels[name] = label
        return ""

    def error(self, name: str) -> str:
        """A field's fault as a sentence. A fault that is only a fragment gets the field's label first."""
        fault = self.errors.get(name, "")
        label = self.labels.get(name) or name.replace("_", " ").capitalize()
        if isinstance(fault, OutOfBounds) and (unit := unit_of(name, self.units)):
            fault = unit.bound(fault)
        return fault.after(label) if isinstance(fault, Fragment) else fault

    def choices_for(self, name: str) -> tuple[str, ...]:
        """What a field's text could mean, where that is its fault."""
        fault = self.errors.get(name)
        return fault.choices if isinstance(fault, WithChoices) else ()

    def render(self, template: str, **context: Any) -> tuple[str, int]:
        self._meter = getattr(context.get("view"), "meter", None)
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

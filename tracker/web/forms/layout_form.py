"""The forms that say how a sheet is read: its whole layout, and the answers to its questions."""

from schemas.layouts import DETAILED, ENCODINGS, LENGTHS, MEANINGS, Column, Kind, Layout, Question
from schemas.uploads import NOT_USED, Sheet, UploadOutcome
from schemas.values import Predicate
from tracker.web.forms.form import Form

_WHOLE_SHEET = {"kind", "header_row", "header_height", "date_order", "decimal", "encoding", "method"}


def filled_in(sheet: Sheet) -> Form:
    """A form that shows the sheet's layout. What is still to be asked is left empty."""
    layout, asked = sheet.understood.layout, {each.about for each in sheet.understood.questions} - {"kind"}
    columns = {
        f"{name}-{index}": value
        for index, column in enumerate(layout.columns)
        for name, value in column.model_dump().items()
    }
    stated = {f"stated-{name}": value for name, value in layout.stated.items()}
    return Form(**layout.model_dump(include=_WHOLE_SHEET - asked), **columns, **stated)


def read_layout(form: Form, shown: Layout) -> Layout:
    """Read a layout from the form. It has no columns if those shown no longer apply."""
    stated = {name: form[f"stated-{name}"] for name in shown.stated if form[f"stated-{name}"].strip()}
    layout = form.read(Layout, columns=(), stated=stated)
    if layout.encoding not in (*ENCODINGS, shown.encoding, None):
        form.reject({"encoding": Predicate("is not one of those listed")})
    if (
        layout.kind is None
        or any(
            getattr(layout, name) != getattr(shown, name) for name in ("kind", "header_row", "header_height")
        )
        or layout.encoding not in (None, shown.encoding)
    ):
        return layout
    meanings = MEANINGS[layout.kind]
    columns: list[Column] = []
    for index, column in enumerate(shown.columns):
        meaning = form[field := f"meaning-{index}"]
        if meaning and meaning not in meanings:
            form.reject({field: "Choose one of the meanings listed."})
        detail = form[f"detail-{index}"] if meaning in DETAILED else ""
        unit = form[f"unit-{index}"] if meaning in LENGTHS else ""
        typed: dict[str, object] = {"meaning": meaning, "unit": unit or None}
        if meaning != column.meaning or meaning != "status":
            typed |= {"detail": detail, "settled": column.settled or meaning != column.meaning}
        columns.append(Column.model_validate(column.model_dump() | typed))
    return layout.model_copy(update={"columns": tuple(columns)})


def answered(layout: Layout, question: Question, answer: str) -> Layout:
    values = layout.model_dump()
    if question.about == "encoding" and answer != layout.encoding:
        # The headers were misread too.
        values |= {"encoding": answer, "columns": ()}
    elif question.about not in ("column", "unit"):
        values[question.about] = answer
    elif question.column is not None and layout.columns:
        column = layout.columns[question.column]
        if question.about == "unit":
            values["columns"][question.column]["unit"] = answer
        else:
            told = column.told("" if answer == NOT_USED else answer)
            values["columns"][question.column].update(told.model_dump())
            if told.meaning in LENGTHS and layout.kind is Kind.READINGS:
                # Dates across become rows, with other columns.
                values |= {"kind": Kind.CLEARANCE} | ({"columns": ()} if column.meaning == "meter_on" else {})
    return Layout.model_validate(values)


def read_answers(form: Form, outcome: UploadOutcome) -> dict[str, Layout]:
    layouts: dict[str, Layout] = {}
    unanswered = {}
    for name, sheet, question in outcome.questions:
        if form.values.get(name) in dict(question.choices):
            layout = layouts.get(sheet.key, sheet.understood.layout)
            layouts[sheet.key] = answered(layout, question, form[name])
        elif question.choices:
            unanswered[name] = f"Choose an answer for {sheet.title}."
    if unanswered:
        form.reject(unanswered)
    return layouts

"""Which rows do not count, by their columns of status, void and meter unit."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from schemas.layouts import Kind, Layout
from tracker.imports.parsing.cells import statuses
from tracker.imports.parsing.cells.choices import tick_in
from tracker.imports.parsing.cells.column_values import is_void
from tracker.imports.parsing.cells.dates import is_day
from tracker.imports.parsing.cells.results import has_passed
from tracker.imports.parsing.cells.statuses import State
from tracker.imports.parsing.files.tables import tidy

_DECIDING = "status", "result", "void", "meter_unit"


def reports_a_fault(meaning: str, cell: str) -> bool:
    if meaning == "faulty":
        is_told = bool(cell) and not is_void(cell) and not has_passed(cell)
        return is_told if (ticked := tick_in(cell)) is None else ticked
    # As a status, "no" says that the work was not done.
    is_answer = meaning == "status" and tick_in(cell) is not None
    is_verdict = meaning in ("result", "status") and not is_answer
    return is_verdict and has_passed(statuses.after_state(cell)) is False


class RowStates:
    def __init__(self, layout: Layout, headers: Sequence[str]) -> None:
        self.layout = layout
        self.deciding = [
            (at, it.meaning, statuses.told_states(it.detail))
            for at, it in enumerate(layout.columns)
            # A machine is one of the fleet, whatever its status.
            if it.meaning in _DECIDING and layout.kind is not Kind.FLEET
        ]
        if layout.kind is Kind.WORK and any(map(statuses.mentions_planned, headers)):
            # Beside the day on which a job is due, an empty day of completion says that it is still open.
            self.deciding += [
                (at, "done_on", {})
                for at, (it, name) in enumerate(zip(layout.columns, headers, strict=False))
                if it.meaning == "date" and statuses.mentions_done(name)
            ]
        self.left_out: dict[tuple[int, str, str], list[int]] = defaultdict(list)
        """The rows' numbers, by the column, what is left out of them, and the cell that says so."""

    def _states(self, row: list[str]) -> Iterator[tuple[int, str, State | None]]:
        for at, meaning, told in self.deciding:
            cell = tidy(row[at])
            if meaning == "meter_unit":
                is_out: bool | None = bool(cell) and not is_void(cell) and not statuses.counts_hours(cell)
            elif meaning == "void":
                # Some systems write the day on which the row was deleted.
                is_out = tick_in(cell) or statuses.state_named(cell) is State.VOID or is_day(cell)
            elif meaning == "done_on":
                yield at, meaning, None if cell else State.OPEN
                continue
            elif self.layout.kind is Kind.READINGS and statuses.is_rejected(cell):
                is_out = True
            elif meaning == "status":
                is_denied = self.layout.crosses_deny and tick_in(cell, crosses_deny=True) is False
                yield at, meaning, State.OPEN if is_denied else statuses.state_of(cell, told)
                continue
            else:
                # As a result, "new" is a condition.
                yield at, meaning, None if cell.lower() == "new" else statuses.state_named(cell)
                continue
            yield at, meaning, State.VOID if is_out else None

    def _has_evidence(self, row: list[str]) -> bool:
        return any(
            any(map(str.isdigit, cell))
            if column.meaning in ("clearance", "point")
            else reports_a_fault(column.meaning, tidy(cell))
            for column, cell in zip(self.layout.columns, row, strict=False)
        )

    def judge(self, number: int, row: list[str]) -> State:
        """Say how much of a row counts. A meter that does not count hours is emptied in the row.

        What was measured or found stands though the job is open: leaving it out could hide a worn ring.
        """
        verdict = State.DONE
        for at, meaning, state in self._states(row):
            if state in (None, State.DONE):
                continue
            if meaning == "meter_unit" and self.layout.kind is not Kind.READINGS:
                what = "the meter of "
                for index, column in enumerate(self.layout.columns):
                    row[index] = "" if column.meaning == "meter" else row[index]
            elif state is State.OPEN and self._has_evidence(row):
                if self.layout.kind is not Kind.WORK:
                    continue
                what, verdict = "the work of ", State.OPEN
            else:
                what, verdict = "", State.VOID
            self.left_out[at, what, tidy(row[at])[:40] or statuses.EMPTY].append(number)
            if verdict is State.VOID:
                break
        return verdict

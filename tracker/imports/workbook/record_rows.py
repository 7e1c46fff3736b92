"""A workbook's records, checked and placed."""

import re
from collections.abc import Iterator
from datetime import UTC
from itertools import groupby
from typing import NamedTuple
from uuid import UUID, uuid4

from pydantic import AwareDatetime, Field
from sqlmodel import func, select

from reports.admission_words import objection_in_words
from schemas.admission import Answer, Cause
from schemas.duty_records import DutyChange
from schemas.errors import Refused
from schemas.kinds import By, On
from schemas.records import Clearance, Detail, FormerLimit, Reading, Stamp, Work
from schemas.rows import Place, Problem
from schemas.units import day_text
from schemas.values import Hours
from tracker.core.duties import saved_check
from tracker.core.lookups import installations_of
from tracker.imports.retired_machines import warning_if_retired
from tracker.imports.workbook import sheets, without_photos
from tracker.imports.workbook.register import Counter, WorkbookRegister, picked
from tracker.imports.workbook.sheets import Cells
from tracker.rules.hours.readings import contradictions
from tracker.services.gate import admit, append, meters, placement
from tracker.services.gate.task_names import TaskNames
from tracker.store import histories, machine_records, records
from tracker.store.records import Author, Draft
from tracker.store.tables import Machine, Record

_CARRIED = "Imported without its earlier versions, if it had any, from the workbook"
_SOURCE = re.compile(r"([0-9a-f-]{36})/(\d{1,9})")
_MARK = " (imported)"
_BARE_READING = Reading()


class _Kept(Stamp):
    held_meter: Hours | None = None
    installation: Counter | None = None
    id: UUID | None = None
    version: Counter = 1
    visit: UUID | None = None
    entered_by: str = Field("", max_length=200)
    entered_at: AwareDatetime | None = None
    order: Counter | None = None


class _Placed(NamedTuple):
    order: float
    author: Author
    draft: Draft
    place: Place


def _detail(sheet: str, cells: Cells) -> Detail:
    detail = sheets.gather(sheets.RECORD_SHEETS[sheet], cells)
    if sheet == "inspections" and without_photos.without_photos(records.detail_json(detail)) != detail:
        raise Refused("names photos, which a workbook does not carry", "answers")
    if isinstance(detail, DutyChange) and saved_check(detail).rating.verdict != detail.verdict:
        raise Refused("is not the verdict of the saved check", "verdict")
    if isinstance(detail, FormerLimit) and not (
        (detail.method and detail.limits) or (detail.life and detail.through)
    ):
        raise Refused("A former limit needs a method and limits, or a life and a last day.")
    return detail


def _needs_machine(detail: Detail) -> bool:
    if detail.traits.recorded_on is On.VISIT:
        return not placement.is_work_in_store(detail)
    return detail.traits.recorded_on is On.MACHINE or isinstance(detail, DutyChange)


class Records:
    def __init__(self, register: WorkbookRegister, batch_id: int) -> None:
        self.register, self.tx, self.batch_id = register, register.tx, batch_id
        self.tasks = TaskNames(self.tx)
        self.placed: dict[str, _Placed] = {}
        self.doubts: list[Problem] = []
        self.typed: set[str] = set()
        """The fingerprints of the rows that were added by hand."""
        last = select(Record.id, func.max(Record.version)).where(Record.batch_id == records.ARCHIVE)
        self.archived = dict(self.tx.session.exec(last.group_by(Record.id)).all())
        """The last version of each record that went with a withdrawn import. It may come again."""
        self.reason = f"{_CARRIED} {register.file}, by {self.tx.actor.name}."

    def _renumbered(self, source: re.Match[str]) -> str:
        """A record that comes again has later versions, and the decisions that name it must follow."""
        return f"{source[1]}/{int(source[2]) + self.archived.get(source[1], 0)}"

    def add(self, place: Place, sheet: str, cells: Cells) -> bool:
        """Check a row and keep it for `store`. Returns whether it is new."""
        if self.archived:
            cells = {name: _SOURCE.sub(self._renumbered, text) for name, text in cells.items()}
        kept = _Kept.model_validate(picked(cells, *_Kept.model_fields, day="date"))
        detail = _detail(sheet, cells) if sheet != "readings" or "old_meter" in cells else _BARE_READING
        if kept.meter is not None and kept.held_meter is not None:
            raise Refused("A meter value is accepted or held, not both.", "held_meter")
        meter = kept.held_meter if kept.meter is None else kept.meter
        if meter is None and isinstance(detail, Reading):
            raise Refused("is needed", "meter")
        draft = Draft(
            *(str(kept.id or uuid4()), kept.day, detail, None, None, kept.installation),
            *(meter, kept.held_meter is not None, kept.by, kept.note),
            batch_id=self.batch_id,
        )
        author = self.tx.author
        if kept.id is None:
            draft = self._typed(draft, cells)
            if self._is_known(draft):
                return False
        else:
            if draft.id in self.placed:
                raise Refused("is on another row too. Leave it empty in a row that you add.", "id")
            visit_id = str(kept.visit) if kept.visit else None
            draft = self._carried(draft, cells)._replace(
                version=kept.version + self.archived.get(draft.id, 0),
                visit_id=visit_id,
                reason=self.reason,
                cause=Cause.CARRIED,
            )
            name = " ".join(kept.entered_by.split()).removesuffix(_MARK) or "Someone"
            author = Author(name + _MARK, None, min(kept.entered_at or author.at, author.at).astimezone(UTC))
        self.placed[draft.id] = _Placed((kept.id and kept.order) or float("inf"), author, draft, place)
        return True

    def add_former_baseline(self, cells: Cells) -> None:
        """Store a test and withdraw it again, so that the baseline that took its place stays a late one."""
        kept = _Kept.model_validate(picked(cells, "installation", day="date"))
        bearing, row = self.register.bearing(cells), self.register.installations.get(kept.installation or 0)
        if row is None or row.bearing_id != bearing.id:
            raise Refused(f"is not an installation of {bearing.serial}", "installation")
        test = Clearance.model_validate_json(cells.get("test", ""))
        draft = Draft(
            str(uuid4()), kept.day, test, row.machine_id, bearing.id, row.id, batch_id=self.batch_id
        )
        append.add(self.tx, [draft])
        record = self.tx.session.exec(select(Record).filter_by(id=draft.id)).one()
        append.supersede(self.tx, record, draft._replace(withdrawn=True), self.reason)

    def _carried(self, draft: Draft, cells: Cells) -> Draft:
        detail, register, on = draft.detail, self.register, draft.detail.traits.recorded_on
        machine = register.machine(cells) if "machine" in cells or _needs_machine(detail) else None
        bearing = register.bearing(cells) if "serial" in cells or on is not On.MACHINE else None
        for owner in filter(None, [machine or bearing]):
            self.tx.check_day(draft.day, owner.site_id)
        if bearing and (draft.installation_id or machine):
            row = register.installations.get(draft.installation_id or 0)
            if row is None or row.bearing_id != bearing.id or (machine and row.machine_id != machine.id):
                raise Refused(f"is not an installation of {bearing.serial} in that machine", "installation")
            # What a person decides about a bearing may be dated after its removal.
            is_judgement = on is On.BEARING and detail.traits.entered_by is not By.PROGRAM
            if machine and not is_judgement and not row.span[0] <= draft.day <= row.span[1]:
                raise Refused(f"{bearing.serial} was not in {machine.name} on {day_text(draft.day)}.", "date")
        elif draft.installation_id:
            raise Refused("is needed with an installation", "serial")
        return draft._replace(
            machine_id=machine.id if machine else None, bearing_id=bearing.id if bearing else None
        )

    def _typed(self, draft: Draft, cells: Cells) -> Draft:
        """Place a row that was added by hand. As in any other file, its date tells the installation."""
        if isinstance(draft.detail, Reading):
            return self._carried(draft._replace(installation_id=None), picked(cells, "machine", "site"))
        if isinstance(draft.detail, Work):
            draft = draft._replace(detail=self.tasks.spell(draft.detail))
        bearing = self.register.bearing(cells)
        self.tx.check_day(draft.day, bearing.site_id)
        installations = installations_of(self.tx, bearing.id)
        row = placement.installation_for(bearing, installations, draft.day, draft.meter, draft.detail)
        if row and "machine" in cells and self.register.machine(cells).id != row.machine_id:
            raise Refused(f"{bearing.serial} was in another machine on {day_text(draft.day)}.", "machine")
        machine_id, installation_id = (row.machine_id, row.id) if row else (None, None)
        return draft._replace(bearing_id=bearing.id, machine_id=machine_id, installation_id=installation_id)

    def _is_known(self, draft: Draft) -> bool:
        fingerprint, before = draft.fingerprint(), len(self.typed)
        self.typed.add(fingerprint)
        where = select(Record).filter_by(machine_id=draft.machine_id, day=draft.day).where(records.VISIBLE)
        return len(self.typed) == before or any(
            records.draft_of(record).fingerprint() == fingerprint for record in self.tx.session.exec(where)
        )

    def store(self) -> Iterator[Problem]:
        """Store the records in their first order, which settles ties. Yields contradicting meter values."""
        tx, placed, self.placed = self.tx, self.placed, {}
        ordered = sorted(placed.values(), key=lambda it: it.order)
        for author, group in groupby(ordered, key=lambda it: it.author):
            append.add(tx, [it.draft for it in group], author)
        for it in ordered:
            if it.draft.cause != Cause.CARRIED and not isinstance(it.draft.detail, Reading):
                found = admit.objections(tx, [it.draft])
                self.doubts += [
                    Problem(it.place, objection_in_words(each))
                    for each in found
                    if each.answer is Answer.QUERY
                ]
        for id_, place in {it.draft.machine_id: it.place for it in ordered if self.typed}.items():
            turns = machine_records.every(tx.session, id_, Record.kind == "retirement") if id_ else []
            if turns and (said := warning_if_retired(tx.session.get_one(Machine, id_).name, turns)):
                self.doubts.append(Problem(place, said))
        for machine_id in sorted(tx.touched_machines):
            for clash in contradictions(histories.accepted_meter_values(tx.session, machine_id)):
                ours = next((it for it in (clash.later, clash.earlier) if it.source in placed), clash.later)
                place = (
                    placed[ours.source].place
                    if ours.source in placed
                    else Place(self.register.file, sheet="bearings")
                )
                yield Problem(place._replace(column="meter"), str(meters.refusal(clash, ours)))

"""One inspection: its outcome, checklist and signature, and what was measured in the same visit."""

from collections.abc import Iterable, Iterator
from datetime import date

from reports.pdf import blocks
from reports.pdf.blocks import Block, Cell, Tone, heading, small, styled
from reports.wear_words import growth
from reports.words import moment
from schemas.commissioning import AppliedLimits, BoltFigure
from schemas.events import Event
from schemas.inspections import ChecklistItem, ChecklistResult, Inspection, Signature
from schemas.records import Clearance, Work
from schemas.tasks import Task
from schemas.units import Units, day_text
from tracker.documents import records, register, wear
from tracker.documents.dossier_data import Dossier, Versions, of_kind
from tracker.documents.inspection_changes import changes_after_signing, omissions
from tracker.documents.photo_album import Album
from tracker.documents.record_facts import entered, gear_facts, meter_text, who
from tracker.store.records import RecordLine

_TONES: dict[ChecklistResult, Tone] = {
    ChecklistResult.SATISFACTORY: "good",
    ChecklistResult.DEFICIENT: "bad",
    ChecklistResult.NOT_APPLICABLE: "quiet",
    ChecklistResult.NOT_EXAMINED: "unknown",
}


def _detail(versions: Versions) -> Inspection:
    detail = versions[-1].detail
    assert isinstance(detail, Inspection)
    return detail


def outcome(about: Dossier, versions: Versions) -> Iterator[Block]:
    record, detail = versions[-1].record, _detail(versions)
    changed = f"By {entered(about, record)}. Reason: {record.reason}"
    if record.withdrawn:
        yield blocks.notice("bad", "This inspection was withdrawn, and counts for nothing", changed)
        return
    missing = omissions(detail, lacks_clearance=versions[-1].lacks_clearance)
    extent = f"{'. '.join(missing)}. It does not reset the deadline for inspection."
    tone: Tone = "bad" if detail.deficient else "unknown" if missing else "good"
    yield blocks.notice(
        tone, detail.outcome(is_complete=not missing), extent if missing else "The inspection is complete."
    )
    if later := _changes(about, versions):
        version = f": this is version {record.version}" if len(versions) > 1 else ""
        signer = f"Signed by {_detail(versions[:1]).signature.name}. Afterwards:"
        yield blocks.notice("caution", f"Corrected after signing{version}", signer, *later)


def _changes(about: Dossier, versions: Versions) -> list[str]:
    record = versions[-1].record
    theirs = (
        it for it in about.records.values() if record.visit_id and it[-1].record.visit_id == record.visit_id
    )
    visit = [line for each in theirs for line in each] or versions
    return list(changes_after_signing(versions[-1], visit, about.zone(record)))


def _occasion(about: Dossier, versions: Versions) -> list[str]:
    """Name the events since the inspection before, as they stood at signing, so that nothing later shows."""
    signed, day = versions[0].record.number, versions[-1].record.day

    def as_signed(found: Iterable[Versions]) -> list[RecordLine]:
        then = (line for each in found for line in [it for it in each if it.record.number < signed][-1:])
        return [it for it in then if not it.record.withdrawn and it.record.day <= day]

    done = (it for it in as_signed(about.records.values()) if it.detail.task_done == Task.INSPECTION)
    since = max(
        (it.record.day for it in done if it.record.day < day and not it.lacks_clearance), default=date.min
    )
    said = (
        f"After the {it.detail.event.noun} of {day_text(it.record.day)}"
        for it in as_signed(about.machine_records.values())
        if isinstance(it.detail, Event) and Task.INSPECTION in it.detail.event.tasks and it.record.day > since
    )
    return list(dict.fromkeys(said))


def identity(about: Dossier, versions: Versions) -> Iterator[Block]:
    record = versions[-1].record
    row = next((it for it in about.view.history.installations if it.id == record.installation_id), None)
    since = f"installed {day_text(row.installed_on)}" if row and row.installed_on else ""
    place = about.machine_name(record.machine_id), row.position if row else "", since
    yield heading("What was inspected")
    yield blocks.facts(
        register.nameplate(about)
        | {
            "Machine": ", ".join(filter(None, place)) or "None: it was not installed",
            "Site": about.site_name(record.machine_id),
            "Date": day_text(record.day),
            **({"Occasion": occasion} if (occasion := _occasion(about, versions)) else {}),
            "Meter": meter_text(record) or "Not recorded",
            "Done by": who(versions),
            "Record": f"{record.id}, version {record.version}",
        }
    )


def checklist(about: Dossier, versions: Versions, album: Album) -> Iterator[Block]:
    record, detail = versions[-1].record, _detail(versions)
    gear = [f"{name}: {text}" for name, text in gear_facts(detail, about.units).items() if text]

    def row(item: ChecklistItem) -> list[Cell]:
        answer = detail.answer(item)
        result = styled(answer.result.label, "struck" if record.withdrawn else _TONES[answer.result])
        return [item.label, result, [answer.note, *(gear if item is ChecklistItem.GEAR else ())]]

    yield blocks.table({"Item": 42, "Result": 30, "Notes": 0}, map(row, ChecklistItem))
    yield blocks.words(record.note and f"Note: {record.note}")
    yield from album.show(
        (id_, f"{item.label}, photo {number}")
        for item in ChecklistItem
        for number, id_ in enumerate(detail.answer(item).photos, 1)
    )


def scope(about: Dossier) -> Iterator[Block]:
    said = "The checklist follows ASME SRB-1, §8.1(a)."
    if about.view.sheet.kind.has_rollers:
        said += " This is a roller bearing, and SRB-1 itself covers ball bearings only."
    yield blocks.words(small(said))


def signature(about: Dossier, versions: Versions) -> Block:
    """The first signature, and any that was given again."""
    signed: dict[Signature, int] = {}
    for count, line in enumerate(versions, 1):
        signed.setdefault(_detail(versions[:count]).signature, line.record.version)
    found: dict[str, Cell] = {
        "Signed by" if version == 1 else f"Version {version} signed by": [
            styled(f"{each.name}, {each.role}", "strong"),
            moment(each.at, about.zone(versions[0].record)),
        ]
        for each, version in signed.items()
    }
    later = "The record was changed after it was first signed." if _changes(about, versions) else ""
    return blocks.facts(found | {"Stored": [entered(about, versions[0].record), small(later)]})


def _clearance(about: Dossier, versions: Versions, detail: Clearance) -> Block:
    series, unit, id_ = about.view.series(detail.method), about.units.length, versions[-1].record.id
    point = next((each for each in series.points if each.record_id == id_), None) if series else None
    found: dict[str, Cell] = {"Readings": records.what(versions)}
    if not (series and point):
        return blocks.facts(
            found | {"Wear": styled("These readings are not in today's wear figures.", "unknown")}
        )
    warned = point.used is not None and point.used >= series.limits.warning_percent / 100
    said = growth(point, unit)
    return blocks.facts(
        found
        | {
            "Increase by position": wear.by_position(point, unit),
            "Wear": [
                styled(said, "bad" if point.reached else "caution" if warned else "strong"),
                "Wear from before the first measurement is unknown." if point.at_least else "",
            ],
            "Limits, as now set": wear.limit_lines(series.limits, unit),
        }
    )


def _tightening(limits: AppliedLimits | None, units: Units) -> list[str]:
    def said(figure: BoltFigure) -> str:
        if figure.torque_nm:
            return units.torque(figure.torque_nm)
        return f"preload {units.force(figure.preload_kn)}" if figure.preload_kn else "no figure"

    rings = {"Outer": limits.outer, "Inner": limits.inner} if limits else {}
    return [f"{ring} ring: {said(figure)}. {figure.basis}" for ring, figure in rings.items()]


def same_visit(about: Dossier, visit: list[Versions], limits: AppliedLimits | None) -> Iterator[Block]:
    bolts = [(it, work) for it, work in of_kind(visit, Work) if work.task == Task.BOLT_CHECK]
    yield heading("Bolt check")
    for versions, work in bolts:
        record, bad = versions[-1].record, work.has_bad_bolts
        result = styled("Loose or broken bolts", "bad") if bad else "No loose or broken bolt was recorded."
        yield blocks.facts(
            {
                "Recorded": records.what(versions),
                "Result": "" if record.withdrawn else result,
                "Tightening, as now set": _tightening(limits, about.units),
            }
        )
    yield blocks.words("" if bolts else styled("No bolt check was recorded in this visit.", "unknown"))
    yield heading("Clearance")
    measured = of_kind(visit, Clearance)
    yield from (_clearance(about, versions, detail) for versions, detail in measured)
    yield blocks.words("" if measured else styled("No clearance was recorded in this visit.", "unknown"))
    shown = [it for it, _ in (*bolts, *measured, *of_kind(visit, Inspection))]
    if others := [it for it in visit if it not in shown]:
        yield heading("Also in this visit")
        yield records.listed(others, "")

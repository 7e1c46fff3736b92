"""Each document's sections, in order."""

from collections.abc import Iterable, Iterator

from reports.pdf import blocks
from reports.pdf.blocks import Block, Document, heading
from reports.pdf.typesetting import Proof
from reports.words import moment
from schemas.errors import NotFound
from schemas.inspections import Inspection
from schemas.units import day_text
from tracker.core.context import Context
from tracker.core.lookups import find_bearing
from tracker.documents import duty, findings, inspection, records, register, summary, wear
from tracker.documents.dossier_data import Dossier, Versions, of_kind, view_dossier
from tracker.documents.photo_album import Album
from tracker.documents.standing import standing
from tracker.queries.commissioning import blank_checklist
from tracker.store.records import read_detail
from tracker.store.records import versions as versions_of
from tracker.store.tables import Bearing


def _proof(ctx: Context, about: Dossier, kind: str, lead: list[str], content: Iterable[Block]) -> Proof:
    view = about.view
    document = Document(
        kind=kind,
        subject=f"Bearing {view.bearing.serial}",
        lead=" · ".join(filter(None, [f"{view.bearing.maker} {view.model.name}".strip(), *lead])),
        made=f"Made with Slewtrack on {moment(about.made_at, view.site.time_zone)} by {about.made_by}",
        at=about.made_at,
        paper=blocks.paper_for(about.units),
        blocks=list(content),
    )
    return Proof(document, ctx.config.fonts)


def _dossier(about: Dossier, album: Album) -> Iterator[Block]:
    yield from summary.summary(about)
    yield blocks.contents()
    yield from summary.deadlines(about)
    yield from register.identity(about)
    yield from register.installations(about)
    yield from wear.wear(about)
    yield from findings.all_findings(about, album)
    yield heading("Inspections")
    inspections = of_kind(about.records.values(), Inspection)
    for versions, _ in inspections:
        yield heading(f"Inspection of {day_text(versions[-1].record.day)}", 2)
        yield from inspection.outcome(about, versions)
        yield from inspection.checklist(about, versions, album)
        yield inspection.signature(about, versions)
    if not inspections:
        yield blocks.words("No inspection with a checklist is recorded.")
    yield from inspection.scope(about)
    yield from duty.duties(about)
    yield from register.commissioning(about)
    yield from records.all_records(about)
    everything = [*about.records.values(), *about.machine_records.values()]
    yield from records.corrections(about, everything, [*about.routine, *about.machine_routine])
    yield from register.changes(about)
    yield from album.the_rest(everything)


def dossier(ctx: Context, bearing_id: int) -> Proof:
    about = view_dossier(ctx, bearing_id)
    album = Album(ctx, bearing_id, about.records.values())
    lead = [register.whereabouts(about), about.view.site.name]
    return _proof(ctx, about, "Bearing dossier", lead, _dossier(about, album))


def bearing_named(ctx: Context, serial: str, maker: str = "", site: str = "") -> int:
    with ctx.read() as tx:
        return find_bearing(tx, serial, maker, site).id


def _inspection(ctx: Context, about: Dossier, versions: Versions, visit: list[Versions]) -> Iterator[Block]:
    record, album = versions[-1].record, Album(ctx, about.view.bearing.id, visit)
    row = next(
        (it for it, seen in about.view.installations if seen and it.id == record.installation_id), None
    )
    limits = blank_checklist(ctx, row.id).limits if row else None
    yield standing(about, "This is how the bearing stands today. It is no part of what was signed.")
    yield heading(f"The inspection of {day_text(record.day)}")
    yield from inspection.outcome(about, versions)
    yield from inspection.identity(about, versions)
    yield heading("Checklist")
    yield from inspection.checklist(about, versions, album)
    yield from inspection.scope(about)
    yield from inspection.same_visit(about, visit, limits)
    yield from findings.of_visit(about, visit)
    yield from records.corrections(about, [*visit, *findings.decision_records(about, visit)])
    yield from album.the_rest(visit)
    yield heading("Signature")
    yield inspection.signature(about, versions)


def bearing_inspected(ctx: Context, record_id: str) -> int:
    """Find the bearing of an inspection that the user may see, without reading its history."""
    with ctx.read() as tx:
        stored = versions_of(tx.session, record_id)
        bearing = tx.session.get(Bearing, stored[-1].bearing_id) if stored and stored[-1].bearing_id else None
        if not (bearing and tx.actor.sees(bearing.site_id)):
            raise NotFound("There is no such inspection at your sites.")
        if not isinstance(read_detail(stored[-1].detail), Inspection):
            raise NotFound("That record is not an inspection with a checklist.")
        return bearing.id


def inspection_report(ctx: Context, record_id: str) -> Proof:
    about = view_dossier(ctx, bearing_inspected(ctx, record_id), with_readings=False)
    record = about.records[record_id][-1].record
    visit = [
        each
        for id_, each in about.records.items()
        if id_ == record_id or (record.visit_id and each[-1].record.visit_id == record.visit_id)
    ]
    content = _inspection(ctx, about, about.records[record_id], visit)
    kind = f"Inspection report, {day_text(record.day)}" + (": withdrawn" if record.withdrawn else "")
    return _proof(ctx, about, kind, [about.machine_name(record.machine_id)], content)

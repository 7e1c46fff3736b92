"""What the bearing is, where it has been, and how it was installed."""

from collections.abc import Iterator
from datetime import date

from reports import commissioning as checklist_words
from reports.pdf import blocks
from reports.pdf.blocks import Block, Cell, Tone, heading, small, styled
from reports.words import moment
from schemas.commissioning import Commissioning, CommissioningResult
from schemas.orientation import Orientation
from schemas.register import Environment, Whereabouts
from schemas.units import day_text, hours_text
from tracker.documents.dossier_data import Dossier, of_kind
from tracker.documents.record_facts import who
from tracker.documents.records import differences, standing
from tracker.rules.findings.commissioning import items
from tracker.store.tables import Installation

_TONES: dict[CommissioningResult, Tone] = {
    CommissioningResult.FLAGGED: "bad",
    CommissioningResult.MET: "good",
}


def whereabouts(about: Dossier) -> str:
    view = about.view
    if view.fitted:
        position = view.fitted.position and f" ({view.fitted.position})"
        return f"in {about.machine_name(view.fitted.machine_id)}{position}"
    return "in store" if view.whereabouts is Whereabouts.STORED else "removed"


def nameplate(about: Dossier) -> dict[str, Cell]:
    view = about.view
    return {
        "Serial": view.bearing.serial,
        "Maker": view.bearing.maker or "Not recorded",
        "Model": f"{view.model.name}, {view.sheet.kind.label.lower()}",
    }


def identity(about: Dossier) -> Iterator[Block]:
    view, sheet, units = about.view, about.view.sheet, about.units
    sizes = {
        "raceway": sheet.raceway_mm,
        "outer": sheet.outer_diameter_mm,
        "inner": sheet.inner_diameter_mm,
        "rollers" if sheet.kind.has_rollers else "balls": sheet.element_mm,
    }
    bolts = [
        f"{ring.ring.capitalize()} ring: {ring.count} × {ring.thread or 'unknown thread'}"
        + (" (thread assumed)" if ring.thread_assumed else "")
        for ring in sheet.bolts
        if ring.count
    ]
    added = [f"{name}: {text}" for name, text in sheet.added_in_words(units).items()]
    yield heading("Identity")
    yield blocks.facts(
        nameplate(about)
        | {
            "Diameters": "; ".join(f"{name} {units.size(mm)}" for name, mm in sizes.items() if mm),
            "Gear": [(sheet.gear or "").capitalize() + (f", {sheet.teeth} teeth" if sheet.teeth else "")],
            "Bolts": bolts,
            "Data sheet": [
                "From the catalogue. Confirm against the bearing's own." if sheet.listed else "Not listed.",
                *(f"In doubt: {doubt}" for doubt in sheet.doubts),
            ],
            "Added to the data sheet": added,
            "Hours before it came": hours_text(view.bearing.prior_hours) if view.bearing.prior_hours else "",
            "Note": view.bearing.note,
        }
    )


def _end(day: date | None, meter: float | None, otherwise: str) -> Cell:
    return [day_text(day) if day else otherwise, "" if meter is None else small(f"meter {hours_text(meter)}")]


def _installation(about: Dossier, row: Installation) -> list[Cell]:
    conditions = [
        "Harsh environment" if row.environment == Environment.HARSH else "Normal environment",
        "Automatic lubricator" if row.auto_lubricator else "",
        "Refurbished first" if row.refurbished else "",
        f"Bolt class {row.bolt_class}" if row.bolt_class else "",
        row.bolt_torque and f"Machine maker's tightening: {row.bolt_torque}",
        *Orientation.of(row).in_words,
    ]
    return [
        [about.machine_name(row.machine_id), small(row.position)],
        _end(row.installed_on, row.meter_at_install, "Unknown"),
        _end(row.removed_on, row.meter_at_removal, "Still fitted"),
        conditions,
    ]


def installations(about: Dossier) -> Iterator[Block]:
    yield heading("Installations")
    yield blocks.table(
        {"Machine": 0, "Installed": 32, "Removed": 32, "Conditions": 0},
        (_installation(about, row) for row in about.view.history.installations),
        "It has never been installed.",
    )


def commissioning(about: Dossier) -> Iterator[Block]:
    yield heading("Commissioning")
    done = set()
    for versions, detail in of_kind(about.records.values(), Commissioning):
        record = versions[-1].record
        done |= set() if record.withdrawn else {record.installation_id}
        yield heading(f"{about.machine_name(record.machine_id)}, {day_text(record.day)}", 2)
        said = (
            f"By {who(versions)}: {checklist_words.summary(items(detail))}. The limits are those of that day."
        )
        yield blocks.words(standing(versions), said, record.note)
        yield blocks.table(
            {"Item": 0, "Found": 36, "Limit": 0, "Result": 28},
            (
                [
                    item.label,
                    checklist_words.found_text(item, about.units),
                    checklist_words.limit_text(item, about.units),
                    styled(checklist_words.result_text(item), _TONES.get(item.result, "unknown")),
                ]
                for item in items(detail)
            ),
        )
    rows = about.view.history.installations
    for number, row in enumerate(rows, 1):
        if row.id not in done:
            yield blocks.words(
                f"Installation {number} ({about.machine_name(row.machine_id)}) has no checklist."
            )
    if not rows:
        yield blocks.words("It has never been installed.")


def changes(about: Dossier) -> Iterator[Block]:
    yield heading("Changes to the register, intervals and limits")
    yield blocks.table(
        {"Change": 0, "By": 40},
        (
            [
                [
                    styled(change.what, "strong"),
                    *differences((name.capitalize(), *values) for name, *values in change.differences),
                    change.reason and f"Reason: {change.reason}",
                ],
                [change.user_name, small(moment(change.at, about.view.site.time_zone))],
            ]
            for change in about.changes
        ),
        "None is recorded.",
    )

"""The documents that an auditor is given: a bearing's dossier, and the report of one inspection."""

from tracker.documents.assembly import dossier, dossier_named, inspection_report

__all__ = ["dossier", "dossier_named", "inspection_report"]

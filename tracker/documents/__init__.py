"""What is printed: a bearing's dossier, the report of one inspection, and the enquiry for a new ring."""

from tracker.documents.assembly import bearing_named, dossier, inspection_report

__all__ = ["bearing_named", "dossier", "inspection_report"]

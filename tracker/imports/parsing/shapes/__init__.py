"""Sheets that are not laid out as a header over a row for each record, and how they become so."""

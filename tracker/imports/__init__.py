"""Importing spreadsheets. `pipeline.import_files` is where an import starts."""

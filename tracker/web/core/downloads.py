"""Sending a list, or anything else that is written to a file, as a download."""

from collections.abc import Callable
from contextlib import ExitStack
from tempfile import TemporaryFile
from typing import IO

from flask import Response, send_file

from reports.tables import Table, write_csv
from reports.workbook import write_workbook

ENDING = "<any(csv, xlsx):ending>"
"""The end of a list's address, after its dot."""
_TYPES = {"csv": "text/csv", "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"}


def send_written(name: str, ending: str, write: Callable[[IO[bytes]], object]) -> Response:
    """Send a download. It is written whole first, so that a failure is an error and never a short file."""
    with ExitStack() as unless_sent:
        file = unless_sent.enter_context(TemporaryFile())
        write(file)
        size = file.tell()
        file.seek(0)
        response = send_file(file, _TYPES[ending], as_attachment=True, download_name=f"{name}.{ending}")
        unless_sent.pop_all()
    response.content_length = size
    response.headers["Cache-Control"] = "no-store"
    return response


def download(table: Table, ending: str, about: str = "") -> Response:
    """Send a table as CSV or xlsx. `about` names the bearing or machine that it belongs to."""
    words = "".join(mark if mark.isalnum() else " " for mark in f"{about} {table.name}").split()
    if ending == "csv":
        return send_written("-".join(words), ending, lambda file: write_csv(file, table))
    return send_written("-".join(words), ending, lambda file: write_workbook(file, [table]))

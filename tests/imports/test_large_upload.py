from dataclasses import replace

from schemas.uploads import Choices, Stage
from tracker.core.context import system_clock
from tracker.imports.uploads import actions as uploads
from tracker.imports.uploads import background
from tracker.imports.uploads.views import view_upload
from tracker.services.admin import audit


def test_a_large_upload_is_checked_and_imported_in_another_process(yard, monkeypatch):
    monkeypatch.setattr(background, "APART_FROM_BYTES", 0)
    monkeypatch.setattr(background, "WAIT_S", 120)
    monkeypatch.delattr(background, "_run")
    ctx = replace(yard.as_a("manager").ctx, clock=system_clock)
    readings = b"machine,date,meter\nCR-1,2025-01-01,100\nCR-1,2025-02-01,200"
    upload_id = uploads.receive(ctx, [("hours.csv", readings)], Choices())
    uploads.confirm(ctx, upload_id, view_upload(ctx, upload_id).upload.run)
    assert view_upload(ctx, upload_id).stage is Stage.IMPORTED
    assert audit.check(yard.ctx) == audit.Audit(0, 1, 2, [])

from dataclasses import replace

from schemas.uploads import Choices, Stage
from tracker.services import checking, uploads
from tracker.services.context import system_clock
from tracker.services.uploads import running
from tracker.services.views.uploads import view_upload


def test_a_large_upload_is_checked_and_imported_in_another_process(yard, monkeypatch):
    monkeypatch.setattr(running, "APART_FROM_BYTES", 0)
    monkeypatch.setattr(running, "WAIT_S", 120)
    monkeypatch.delattr(running, "_run")
    ctx = replace(yard.as_a("manager").ctx, clock=system_clock)
    readings = b"machine,date,meter\nCR-1,2025-01-01,100\nCR-1,2025-02-01,200"
    upload_id = uploads.receive(ctx, [("hours.csv", readings)], Choices())
    uploads.confirm(ctx, upload_id, view_upload(ctx, upload_id).upload.run)
    assert view_upload(ctx, upload_id).stage is Stage.IMPORTED
    assert checking.check(yard.ctx) == checking.Audit(0, 1, 2, [])

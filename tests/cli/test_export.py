import errno

from tracker.imports.workbook import exporting


def test_export_writes_a_workbook_that_import_knows(ring, slewtrack, tmp_path):
    assert slewtrack("export", tmp_path / "fleet.xlsx").exit_code == 0
    assert "Added 0 rows" in slewtrack("import", tmp_path / "fleet.xlsx").output
    assert "must end in .xlsx" in slewtrack("export", tmp_path / "fleet.csv").output


def test_a_failed_export_leaves_the_earlier_file(slewtrack, tmp_path, monkeypatch):
    def fill_the_disk(_, file):
        file.write(b"half")
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(exporting, "export_workbook", fill_the_disk)
    (folder := tmp_path / "out").mkdir()
    (folder / "fleet.xlsx").write_text("earlier")
    assert "No space left" in slewtrack("export", folder / "fleet.xlsx").output
    assert [it.read_text() for it in folder.iterdir()] == ["earlier"]

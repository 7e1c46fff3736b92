import errno
import os

import pytest

from tests.support.pdfs import THAI, text_of, write_font


@pytest.fixture
def out(tmp_path):
    (tmp_path / "out").mkdir()
    return tmp_path / "out"


def test_it_writes_the_dossier_and_nothing_else(slewtrack, ring, out):
    result = slewtrack("report", "sb-1", out / "a.pdf")
    assert (result.exit_code, result.stderr, list(out.iterdir())) == (0, "", [out / "a.pdf"])
    assert "Bearing SB-1" in text_of((out / "a.pdf").read_bytes())


def test_it_writes_the_enquiry_with_no_sender(slewtrack, ring, out):
    assert slewtrack("enquiry", "sb-1", out / "a.pdf", "--site", "North yard").exit_code == 0
    text = text_of((out / "a.pdf").read_bytes())
    assert ("Slewing ring for CR-1" in text, "Command line" in text) == (True, False)


@pytest.mark.parametrize(
    ("serial", "name", "said"),
    [
        ("SB-9", "a.pdf", "No bearing SB-9"),
        ("SB-1", "absent/a.pdf", "Cannot write"),
        ("SB-1", "slewtrack.db", "must end in .pdf"),
    ],
)
def test_a_refusal_names_its_cause(slewtrack, ring, out, serial, name, said):
    result = slewtrack("report", serial, out / name)
    assert (result.exit_code, list(out.iterdir())) == (1, [])
    assert said in result.stderr


def test_a_shared_serial_needs_its_maker(slewtrack, yard, out):
    for maker in "Alpha", "Beta":
        yard.add_machine()
        yard.fit("SB-1", maker=maker)
    assert "ambiguous" in slewtrack("report", "SB-1", out / "a.pdf").stderr
    slewtrack("report", "SB-1", out / "a.pdf", "--maker", "Beta")
    assert "Maker Beta" in text_of((out / "a.pdf").read_bytes())


def test_a_full_disk_leaves_the_old_file(slewtrack, ring, out, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (out / "a.pdf").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    assert "No space left" in slewtrack("report", "SB-1", out / "a.pdf").stderr
    assert [path.read_text() for path in out.iterdir()] == ["old"]


def test_a_missing_font_is_a_warning_until_it_is_there(slewtrack, yard, out, monkeypatch):
    yard.fit(THAI)
    monkeypatch.setenv("SLEWTRACK_FONTS", str(out))
    result = slewtrack("report", THAI, out / "a.pdf")
    assert (result.exit_code, "Install Noto Sans Thai" in result.stderr) == (0, True)
    write_font(out, THAI)
    assert slewtrack("report", THAI, out / "a.pdf").stderr == ""
    assert THAI in text_of((out / "a.pdf").read_bytes())

import pytest


@pytest.mark.parametrize("overruling", [("--afresh",), ("--column", "Meter=meter")])
def test_a_wrongly_remembered_layout_is_told_and_can_be_overruled(slewtrack, yard, tmp_path, overruling):
    yard.add_machine("C-7")
    hours = tmp_path / "hours.csv"
    hours.write_text("Machine,Date,Meter,Panel\nC-7,2025-11-01,1010,1005\n")
    slewtrack("import", hours, "--column", "Panel=meter")
    hours.write_text("Machine,Date,Meter,Panel\nC-7,2025-11-03,1020,1006\n")
    assert (
        "“Panel” as meter. If that is wrong, use --afresh" in slewtrack("import", hours, "--dry-run").stderr
    )
    slewtrack("import", hours, *overruling)
    assert yard.machine_view().meter.latest.value.meter == 1020

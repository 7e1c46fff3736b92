"""What the gate keeps from being undone or overlooked."""

from datetime import date

import pytest

from schemas.errors import Forbidden, Refused, Surprising
from tests.support.yard import clearance
from tracker.imports.withdrawal import withdraw_import
from tracker.services.admin import audit

LOG = "serial,date,task,{}\nSB-1,2025-11-30,bolt_check,{}\nSB-1,2025-11-30,inspection,OK"


def findings(yard):
    return len(yard.view().history.findings)


@pytest.mark.parametrize("record", ["work", "reading"])
def test_only_a_manager_brings_back_what_a_manager_withdrew(ring, record):
    fitter = ring.as_a("technician")
    id_ = fitter.log("bolt_check") if record == "work" else fitter.read(2005)
    fitter.withdraw(id_)
    fitter.correct(id_)
    ring.as_a("manager").withdraw(id_)
    with pytest.raises(Forbidden, match="bring it back"):
        fitter.correct(id_)
    ring.correct(id_)


def test_a_technician_cannot_undo_a_managers_correction_but_can_mend_the_rest(ring):
    fitter = ring.later(9).as_a("technician")
    first = fitter.log("bolt_check", "regrease", meter=2100)
    ring.correct(first, day=date(2025, 12, 7))
    for undo in lambda: fitter.correct(first, day=ring.today), lambda: fitter.withdraw(first):
        with pytest.raises(Forbidden, match="undo"):
            undo()
    fitter.correct(first, note="All tight")


def test_a_clearance_moved_to_before_the_baseline_is_queried(ring):
    ring.later(5).measure(1.0)
    worn = ring.later(5).measure(2.0)
    with pytest.raises(Surprising, match="baseline"):
        ring.correct(worn, day=date(2025, 12, 1), detail=clearance(2.0), confirmed=False)


def test_an_unknown_task_is_refused_without_naming_other_sites_tasks(ring):
    ring.set_interval("Ours", every_months=3)
    ours = ring.bearing
    ring.add_machine(site=ring.add_site("South yard"))
    ring.fit()
    ring.set_interval("Theirs", every_months=3)
    with pytest.raises(Refused, match="Ours") as refusal:
        ring.as_a("technician", [ring.site]).log("Polish", bearing=ours)
    assert "Theirs" not in str(refusal.value)


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Result", "FAIL"), ("Outcome", "not OK"), ("Prüfergebnis", "n.i.O."), ("Résultat", "non conforme"),
     ("Resultado", "rechazado"), ("Uitslag", "afgekeurd"), ("检查结果", "不合格"), ("Pass/Fail", "Fail")],
)  # fmt: skip
def test_an_imported_failure_opens_one_finding_and_says_so(ring, header, cell):
    assert ring.import_csv(LOG.format(header, cell)).warnings == ["This opens a finding on SB-1."]
    assert findings(ring) == 1


def test_an_imported_failure_is_previewed_stored_once_and_can_be_withdrawn(ring):
    log = LOG.format("Result", "Deficient")
    assert ring.import_csv(log, dry_run=True).warnings == ["This opens a finding on SB-1."]
    assert findings(ring) == 0
    batch_id = ring.import_csv(log).batch_id
    assert ring.import_csv(log).added == 0
    assert withdraw_import(ring.ctx, batch_id, "Another fleet's file")[0] == "Withdrew 3 records."
    assert audit.check(ring.ctx).problems == []


def test_a_result_that_is_not_understood_is_pointed_out(ring):
    (warning,) = ring.import_csv(LOG.format("Result", "See Monday")).warnings
    assert "row 2 is not read as passed or failed" in warning

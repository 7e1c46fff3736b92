import pytest

from schemas.duty_records import DutyChange, DutyDecision
from schemas.errors import Refused
from tests.support import duties
from tests.web.test_alarm_pages import confirm
from tracker.queries.bearing import bearing_records
from tracker.services.admin import audit

POINTS = dict.fromkeys(("at.0", "at.90", "at.180", "at.270"), "0,3")


@pytest.fixture
def fitter(yard, sign_in):
    yard.add_machine()
    yard.fit("SB-1", meter=2000, bolt_class="10.9")
    return sign_in("technician")


def checklist(visitor):
    return visitor.bearing("SB-1").click("Fill in the checklist")


def test_the_limits_stand_beside_the_fields_and_nothing_is_preselected(fitter):
    form = checklist(fitter)
    assert form.text_of("#flatness_mm-hint") == "At most 0.19 mm."
    assert form.text_of("#outer_torque_nm-hint").startswith("Tighten to 900 N·m. M24")
    assert not form.soup.select("form.form [checked]")


def test_a_value_out_of_limit_is_flagged_on_saving_and_afterwards(fitter, yard):
    form = checklist(fitter)
    for _ in range(2):
        page = form.submit(flatness_mm="0,25", soft_zone="yes", greased="True", **POINTS)
        assert "Flagged: Flatness of the seat." in page.text
    assert audit.check(yard.ctx).records == 3
    assert "0.25 mm, 0.06 mm over the limit" in fitter.bearing("SB-1").text_of("#commissioning")


def test_a_part_filled_checklist_is_never_all_met(fitter):
    text = checklist(fitter).submit(flatness_mm="0.1").text_of("#checklist")
    assert "Incomplete 8 not checked, 1 met" in text


def test_us_units_give_the_same_results(fitter, sign_in):
    fitter.get("/account").submit(units="us")
    form = checklist(fitter)
    assert form.text_of("#flatness_mm-hint") == "At most 0.00748 in."
    url = form.submit(flatness_mm="0.01", outer_torque_nm="664").url
    metric = sign_in("viewer").get(url).text
    assert "0.254 mm, 0.064 mm over the limit" in metric
    assert "1 flagged, 7 not checked, 1 met" in metric


def test_an_error_keeps_what_was_typed_and_stores_nothing(fitter, yard):
    page = checklist(fitter).submit(flatness_mm="-1", crosswise="no", greased="True")
    assert page.problems == "Flatness of the seat must be at least 0."
    assert (page.values()["crosswise"], audit.check(yard.ctx).records) == ("no", 0)


def test_correcting_its_record_leaves_what_was_found(fitter):
    checklist(fitter).submit(flatness_mm="0.25", meter="2001")
    record = fitter.bearing("SB-1").click("Commissioning checklist")
    corrected = record.click("Correct").submit(meter="2002", reason="Misread")
    assert "2,002 h" in corrected.text
    assert "0.25 mm" in corrected.text_of("#checklist")


def test_once_withdrawn_it_is_offered_again(fitter):
    asked = checklist(fitter).submit(flatness_mm="0.25").click("Withdraw").submit(reason="Seat machined")
    assert "closes a finding on SB-1" in asked.problems
    withdrawn = confirm(asked)
    assert "Bring it back" not in withdrawn.text
    assert "Flagged" not in checklist(fitter).submit(flatness_mm="0.1").text


@pytest.mark.parametrize("is_decided", [False, True])
def test_duty_records_are_never_corrected_and_only_managers_withdraw_them(fitter, yard, sign_in, is_decided):
    duty_id = duties.save(yard, duties.duty(2000, name="Grab"))
    if is_decided:
        sign_in("manager").get(f"/duties/{duty_id}/decision").submit(outcome="accepted", note="A letter")
    line = bearing_records(yard.ctx, yard.bearing).items[0]
    assert isinstance(line.detail, DutyDecision if is_decided else DutyChange)
    url = f"/records/{line.record.id}"
    assert "Ask a manager" in fitter.get(f"{url}/withdraw").text
    sent = {"csrf_token": fitter.get("/account").values()["csrf_token"], "version": "1", "reason": "Not mine"}
    assert fitter.post(f"{url}/withdraw", sent).status == 403
    with pytest.raises(Refused, match="cannot be corrected"):
        yard.correct(line.record.id, note="Other words")
    page = sign_in("manager").get(url)
    assert line.what in page.text
    assert "Correct" not in page.text
    assert "Withdrawn" in page.click("Withdraw").submit(reason="Entered twice").text

from catalogue.rating import Crane
from schemas.register import ModelIn
from tests.documents.test_documents import dossier, lacking
from tests.support import duties
from tests.support.pdfs import text_of
from tracker.rules.duty.duty_sheet import DutyCase
from tracker.services.register import models


def test_a_dossier_has_a_dutys_masses_radii_and_hours_and_its_present_verdict(ring):
    crane = Crane(load_kg=5000, radius_m=12.5, boom_kg=2100, boom_arm_m=5, turntable_kg=9000)
    duties.save(ring, duties.duty(DutyCase(name="Hook", crane=crane), hours_per_week=45))
    assert not lacking(
        text_of(dossier(ring)),
        *("Lifted load 5,000 kg", "Radius of the load 12.5 m", "Boom 2,100 kg", "Hours a week 45 h"),
        *("Counted as nothing: hook block", "Greatest load that passes"),
    )
    models.edit_model(ring.ctx, ring.view().model.id, ModelIn(model="011.20.450"))
    text = text_of(dossier(ring))
    assert ("Rated now: fails" in text, "Greatest load that passes" in text) == (True, False)

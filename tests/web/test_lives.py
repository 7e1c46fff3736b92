"""Life achieved, from a file or a form to the page and its export."""

import pytest

from schemas.accounts import Role
from schemas.errors import Refused, Surprising
from tests.support.yard import BALL
from tracker.queries.fleet.lives import lives
from tracker.queries.fleet.replacements import spares_in_store
from tracker.services.admin import audit
from tracker.store.tables import BearingModel

HEADER = "serial,maker,model,machine,installed,meter_at_install,removed,meter_at_removal,"
RINGS = "\n".join(
    f"T-{at},{maker},{BALL},CR-{at},2020-01-01,0,2024-01-01,{hours},{cause}"
    for at, (maker, hours, cause) in enumerate(
        [("Tongli", 9000, "Worn out"), ("TONG-LI", 8400, ""), ("Tongli", 300, "sold")], 2
    )
)


def test_old_removals_get_their_causes_and_give_a_median(yard, sign_in):
    yard.import_csv(f"{HEADER}Reason for removal\n{RINGS}")
    manager = sign_in("manager")
    form = manager.get("/lives").click("Say why they came out")
    assert ("T-3" in form.text, "T-2" in form.text) == (True, False)
    with yard.ctx.write(Role.MANAGER) as tx:
        model = tx.session.get_one(BearingModel, 1)
        model.price, model.currency = 8700, "eur"
    page = form.submit(cause_2="worn")
    assert "8,700 h of 2 rings At least 300 h" in page.text
    assert page.click("CSV").response.text.splitlines()[1:] == [
        f"Tongli,{BALL},3,2,8700,2,no,0,300,,,,EUR,1000"
    ]
    assert manager.get("/bearings/export.csv").response.text.splitlines()[1].endswith(",9000,no,worn")
    assert lives(yard.as_a("viewer", [yard.add_site("South")]).ctx) == []


def test_an_unknown_cause_is_refused_only_in_the_column_of_that_name(yard):
    row = f"T-1,,{BALL},CR-2,2020-01-01,0,2024-01-01,900,warranty"
    with pytest.raises(Refused, match="must be worn, damaged or other"):
        yard.import_csv(f"{HEADER}removal_cause\n{row}")
    assert "warranty" in " ".join(yard.import_csv(f"{HEADER}Removal reason\n{row}").warnings)


def test_a_worn_ring_is_no_spare_until_its_cause_is_corrected(ring, sign_in):
    def spares():
        with ring.ctx.read() as tx:
            return len(spares_in_store(tx, [1]))

    manager, address = sign_in("manager"), f"/installations/{ring.view().fitted.id}"
    manager.get(f"{address}/remove").submit(removal_cause="worn", keep_as_spare="True")
    assert spares() == 0
    with pytest.raises(Surprising, match="removed as worn out"):
        ring.confirming("").refit()
    manager.get(f"{address}/edit").submit(removal_cause="other", reason="Mistaken")
    assert spares() == 1
    assert not audit.check(ring.ctx).problems

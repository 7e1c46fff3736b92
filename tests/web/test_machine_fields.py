"""Each field of a machine reaches every place that must know it. docs/extending.md lists them."""

import pytest

from schemas.register import MachineIn
from tracker.api.areas import register_shapes
from tracker.store.tables import Machine

FIELDS = list(MachineIn.model_fields)


@pytest.mark.parametrize("field", FIELDS)
def test_the_machine_table_has_a_column_for_the_field(field):
    assert {"type": "type_id"}.get(field, field) in Machine.model_fields


@pytest.mark.parametrize("shape", [register_shapes.NewMachine, register_shapes.Machine])
@pytest.mark.parametrize("field", FIELDS)
def test_the_api_takes_and_gives_the_field(field, shape):
    assert field.removesuffix("_id") in shape.model_fields


def test_the_form_that_edits_a_machine_has_every_field(ring, sign_in):
    """Saving the form would reset a field that it lacks."""
    page = sign_in("manager").get(f"/machines/{ring.machine}/edit")
    assert [field for field in FIELDS if not page.soup.select(f"main form [name={field}]")] == []

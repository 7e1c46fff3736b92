"""Who stands behind a form that only a qualified person may send."""

from schemas.findings import Outsider
from tracker.core.context import Context
from tracker.core.outsiders import acting_for
from tracker.web.core.access import ctx
from tracker.web.forms.form import Form


def as_qualified(form: Form, site_id: int) -> Context:
    """The user's own context or, where the form names an outside person, theirs."""
    if ctx().actor.qualified or "outside_name" not in form.values:
        return ctx()
    return acting_for(ctx(), site_id, form.read(Outsider))

import pytest

from tests.support.visitor import Visitor
from tracker.web.core.safety import LARGEST_FORM_BYTES

pytestmark = pytest.mark.sqlite


def test_a_form_sent_without_its_length_is_refused_when_too_large_and_never_cut_short(app):
    visitor = Visitor(app)
    token = visitor.get("/login").soup.select_one("[name=csrf_token]")["value"]
    form = {"csrf_token": token, "email": "ann@example.com"}
    chunked = {"HTTP_TRANSFER_ENCODING": "chunked", "wsgi.input_terminated": True}
    for size, is_refused in (10, False), (LARGEST_FORM_BYTES, True):
        reply = visitor.client.post("/login", data=form | {"note": "a" * size}, environ_overrides=chunked)
        assert reply.status_code == (413 if is_refused else 422)

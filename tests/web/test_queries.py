"""A page takes a fixed number of queries, however large the fleet is."""

import pytest
from sqlalchemy import Engine, event

from tests.support.faults import report


@pytest.fixture
def queries():
    seen = []

    def note(connection, cursor, statement, *_):
        if not statement.startswith("BEGIN"):
            seen.append(statement.split()[0])

    event.listen(Engine, "before_cursor_execute", note)
    yield seen
    event.remove(Engine, "before_cursor_execute", note)


def test_a_page_only_reads_and_takes_as_many_queries_for_more_bearings(ring, sign_in, queries):
    manager = sign_in("manager")
    ring.set_limit("model", increase=1)
    for more in 1, 4:
        for _ in range(more):
            ring.add_machine()
            ring.fit(day="2024-12-02", meter=0)
            ring.measure(0.4, day="2024-12-02")
            ring.measure(1.2, meter=900)
            report(ring)
        bearing, counts = f"/bearings/{ring.bearing}", []
        for url in "/", "/due", "/bearings", "/bearings?q=sb", bearing:
            queries.clear()
            assert manager.get(url).status == 200
            assert set(queries) == {"SELECT"}
            counts.append(len(queries))
        assert counts == [25, 18, 5, 6, 28]


def test_a_bearings_page_follows_records_settings_findings_and_the_calendar(ring, sign_in):
    viewer, url = sign_in("viewer"), f"/bearings/{ring.bearing}"
    ring.read(0)
    steps = (
        lambda: ring.log("regrease"),
        lambda: ring.later(1),
        lambda: ring.read(25),
        lambda: ring.measure(0.4),
        lambda: ring.set_limit("model", increase=1),
        lambda: (ring.fit(position="upper"), report(ring)),
    )
    seen = {viewer.get(url).text}
    for step in steps:
        step()
        seen.add(viewer.get(url).text)
    assert len(seen) >= len(steps)


def test_a_bearings_page_depends_on_the_readers_role_and_sites(ring, sign_in):
    url = f"/bearings/{ring.bearing}"
    assert "Log work" in sign_in("manager").get(url).text
    assert "Log work" not in sign_in("viewer").get(url).text
    ring.add_site("Elsewhere")
    assert sign_in("manager", "Elsewhere").get(url).status == 404

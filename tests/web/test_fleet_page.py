"""The fleet page counts machines, and what its short list leaves out."""


def test_each_count_of_machines_opens_a_list_of_exactly_those(ring, sign_in):
    ring.set_limit("model", increase=1)
    ring.fit(position="upper")
    for _ in range(6):
        ring.add_machine()
        ring.fit(day="2024-12-02", meter=0)
        ring.measure(0.4, day="2024-12-02")
        ring.measure(1.6, meter=900)
    ring.add_machine("Empty")
    viewer = sign_in("viewer")
    page = viewer.get("/")
    assert "8 machines, 8 bearings in service" in page.text
    assert (len(page.soup.select(".decisions .urgent")), page.text_of(".unlisted .urgent")) == (
        5,
        "Stop: 1 more",
    )
    counts = [(int(it.text.split()[0]), viewer.get(it["href"])) for it in page.soup.select("a.count")]
    assert (counts[0][0], sum(number for number, _ in counts)) == (6, 8)
    assert all(len(listed.soup.select("tbody tr")) == number for number, listed in counts)

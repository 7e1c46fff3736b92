"""The page of work done on time, and its export."""


def test_the_page_and_the_export_count_each_month(yard, sign_in):
    yard.on("2025-01-01").fit(meter=1000)
    yard.log("regrease", meter=1000)
    yard.on("2025-03-01").log("regrease", meter=1150)
    viewer = sign_in("viewer")
    page = viewer.get("/compliance")
    assert "1 Oct 2024 to 1 Mar 2025: 1 of 2 jobs on time. 2 tasks overdue at the end." in page.text
    assert "Jan 2025 1 1 (100 %) 0 Feb 2025 0 0 0 Mar 2025 1 0 (0 %) 1" in page.text
    assert page.click("CSV").response.text.splitlines()[-2:] == [
        "North yard,regrease,2025-01,1,1,0,0,",
        "North yard,regrease,2025-03,1,0,1,0,0",
    ]
    for query, why in ("from=soon", "From: "), ("from=2025-02-01&to=2025-01-01", "ends before it begins"):
        refused = viewer.get(f"/compliance?{query}")
        assert (refused.status, why in refused.text) == (422, True)

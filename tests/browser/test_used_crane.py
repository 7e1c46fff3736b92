"""From an empty install to one used crane's trend plot, counting the forms."""

from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from tests.browser.test_main_story import set_up
from tests.support.server import serving

PASTE = """(input, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


def test_one_used_crane_reaches_its_trend_plot_in_three_forms(new_page, tmp_path):
    today, forms = datetime.now(UTC).date(), []
    with serving(tmp_path) as server:
        page = new_page()
        page.on("request", lambda it: it.method == "POST" and it.is_navigation_request() and forms.append(it))
        set_up(page, server)

        page.get_by_role("link", name="Add a machine").first.click()
        for label, text in {
            "Name": "C-101",
            "Site": "Invented quay",
            "Make": "Invented",
            "Model": "RT 40",
            "Hour meter today": "9000",
            "Greased at": "8980",
            "Bolts checked at": "8700",
            "Inspected on": str(today - timedelta(days=100)),
        }.items():
            page.get_by_label(label, exact=True).fill(text)
        page.get_by_role("button", name="Save").click()

        page.get_by_role("link", name="Enter old clearance readings").click()
        rows = [
            f"{today - timedelta(days=200 * ago):%d %b %Y}\t{mm}\t{mm}\t{9000 - 900 * ago}"
            for ago, mm in zip(range(8, 0, -1), (0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.1), strict=True)
        ]
        page.get_by_label("Row 1, Date").evaluate(PASTE, "\r\n".join(["Datum\tFront\tRear\tSMU", *rows, ""]))
        expect(page.get_by_label("Row 8, SMU")).to_have_value("8100")
        page.get_by_label("Unit").select_option("mm")
        page.get_by_role("button", name="Save the readings").click()

        plot = page.locator("#wear .js-plotly-plot").first
        expect(plot).to_be_visible()
        traces = plot.evaluate("c => Object.fromEntries(c.data.map(t => [t.name, t.y]))")
        assert [round(mm, 2) for mm in traces["Worst position"]] == [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]
        expect(page.locator(".task", has_text="Regrease")).to_contain_text("9,030 h")
        assert len(forms) == 3

import re
import shutil

import pytest

import envyless as el
from envyless.report import pages
from envyless.report.comparison_view import ComparisonView
from envyless.report.frontier_view import FrontierView
from envyless.report.result_view import ResultView

SCRIPT = "<script>document.title='run'</script>"
ROOMS = el.Instance(
    {SCRIPT: {"Attic": 3, "Dén": 2}, "Bo\ud800": {"Attic": 3}, "Cleo": {'"><i>': 1}}
)
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="module")
def report():
    return pages.report(ResultView(el.solve(ROOMS)))


def test_a_report_has_every_part_and_no_address(report):
    headings = (
        "What fairness costs|Who got which choice|Demand against seats|Who envies whom|People"
    )
    assert re.findall("<h2>(.*)</h2>", report)[:5] == headings.split("|")
    assert set(re.findall(r'(?:src|href)="(\w+)', report)) == {"data"}
    assert "http://" not in report
    assert "https://" not in report


def test_names_are_escaped(report):
    assert report.count("<script>") == 1
    assert "<i>" not in report
    assert rb"Bo\ud800" in report.encode()


def test_reports_of_nobody():
    nobody = el.Instance({})
    for view in ComparisonView(el.compare(nobody)), FrontierView(el.frontier(nobody)):
        assert "0 people, 0 places, 0 seats" in pages.report(view)


@pytest.mark.slow
def test_searching_in_a_browser(report, tmp_path):
    playwright = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("there is no Chromium on the PATH")
    (tmp_path / "report.html").write_text(report)
    with playwright.sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=chromium, args=QUIET).new_page()
        requests = []
        page.on("request", lambda request: requests.append(request.url))
        page.set_viewport_size({"width": 360, "height": 700})
        page.goto((tmp_path / "report.html").as_uri())
        page.get_by_role("searchbox", name="Find a person or a place").fill("den")
        rows = page.locator("[data-searchable]").first.locator("tbody tr:visible")
        assert rows.locator("td:first-child").all_inner_texts() == [SCRIPT]
        assert page.title().startswith("Allocation")
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        assert all(url.startswith(("file:", "data:")) for url in requests)

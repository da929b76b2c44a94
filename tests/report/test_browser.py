"""The report in a real browser."""

import shutil
from contextlib import contextmanager

import pytest

from nightcast.report.build import build_report
from tests.report.pages import described
from tests.support.nights import rows
from tests.support.showcase import ODD_ID, ODD_MODEL, ODD_TITLE

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect

# Milliseconds. Only a failure, or a very busy machine, waits this long.
PATIENCE = 120_000
expect.set_options(timeout=PATIENCE)

QUIET = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]
PHONE = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True}
UNDRAWN = ".chart:not(:has(.trace, .hm image))"


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if program is None:
        pytest.skip("Chromium is not installed")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program, args=QUIET)


@contextmanager
def visit(browser, path, **device):
    """A page that must log no error, open no dialog and ask for nothing outside its report."""
    folder = next(parent for parent in path.parents if (parent / "index.html").exists())
    trouble, requests = [], []
    with browser.new_context(offline=True, **device) as context:
        context.set_default_timeout(PATIENCE)
        page = context.new_page()
        page.on("console", lambda message: trouble.append(message.text))
        page.on("pageerror", trouble.append)
        page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
        page.on("requestfailed", lambda request: trouble.append(request.url))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(path.as_uri())
        yield page
    assert trouble == []
    assert [url for url in requests if not url.startswith((folder.as_uri(), "data:"))] == []


def titles(page):
    return page.locator("tbody tr:visible .name a").all_inner_texts()


def draw_everything(page):
    for folded in page.locator(".folded > summary").all():
        folded.click()
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    expect(page.locator(UNDRAWN)).to_have_count(0)


def test_the_overview_filters_without_loading_plotly(browser, report):
    with visit(browser, report / "index.html") as page:
        assert len(titles(page)) == 9
        assert page.locator("svg path.forecast").count() == 8
        assert page.evaluate("typeof Plotly") == "undefined"
        page.fill("#filter", "SALES monthly")
        assert titles(page) == ["Sales"]
        page.fill("#filter", "no such thing")
        expect(page.get_by_text("No series matches.")).to_be_visible()
        page.fill("#filter", "")
        page.get_by_role("button", name="Failed").click()
        assert titles(page) == ["Gone", "Two"]


def test_the_overview_sorts_by_value_with_blanks_last(browser, report, database):
    headlines = {summary.title: summary.headline for summary, _ in described(database).values()}
    rising = sorted(filter(headlines.get, headlines), key=lambda t: headlines[t].forecast.rank)
    with visit(browser, report / "index.html") as page:
        page.get_by_role("button", name="Next forecast").click()
        assert titles(page) == [*reversed(rising), "Two"]
        page.get_by_role("button", name="Next forecast").click()
        assert titles(page) == [*rising, "Two"]


def test_charts_are_drawn_as_they_come_into_view(browser, report):
    with visit(browser, report / "series" / "sales.html") as page:
        charts = page.locator(".chart")
        expect(charts.last).to_be_hidden()  # it is of a model that is not published
        page.get_by_text("Inside arma").click()
        expect(charts.first.locator(".trace").first).to_be_attached()
        assert charts.last.locator("svg").count() == 0
        charts.last.scroll_into_view_if_needed()
        expect(charts.last.locator(".trace").first).to_be_attached()


def test_the_fan_shows_values_on_hover_and_switches_view(browser, report, database):
    sql = "SELECT forecast, lower_95, upper_95 FROM forecasts WHERE series_id = 'sales' "
    [values] = rows(database, sql + "AND horizon = 12")
    with visit(browser, report / "series" / "sales.html") as page:
        fan = page.locator(".hero")
        area = fan.locator(".nsewdrag").bounding_box()
        page.mouse.move(area["x"] + area["width"] - 2, area["y"] + 50)
        for text in ("Dec 2024", *(f"{value:,.0f}" for value in values)):
            expect(fan.locator(".hoverlayer")).to_contain_text(text)
        expect(fan.locator(".xaxislayer-above")).not_to_contain_text("2016")
        fan.get_by_label("All history").check()
        expect(fan.locator(".xaxislayer-above")).to_contain_text("2016")
        drawn = fan.locator(".trace").count()
        fan.get_by_role("button", name="Actual").click()
        expect(fan.locator(".trace")).to_have_count(drawn - 1)
        fan.get_by_role("button", name="% on the year").click()
        expect(fan.locator("h3")).to_have_text("Growth on the year (percent)")
        fan.get_by_label("All history").uncheck()
        expect(fan.locator(".yaxislayer-above")).to_contain_text("%")


@pytest.mark.parametrize("name", ["sales", "ancient", "constant", "weekly"])
def test_every_chart_is_drawn_and_fits_a_phone(browser, report, name):
    with visit(browser, report / "series" / f"{name}.html", **PHONE) as page:
        draw_everything(page)
        assert page.locator(".chart").count() >= 3
        assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_odd_text_stays_text(browser, report):
    with visit(browser, report / "index.html", **PHONE) as page:
        assert page.evaluate("document.documentElement.scrollWidth") == 360
    with visit(browser, report / "index.html") as page:
        page.locator("tbody").get_by_role("link", name=ODD_TITLE).click()
        page.wait_for_load_state()
        draw_everything(page)
        assert page.inner_text("h1") == ODD_TITLE
        assert page.title().startswith(ODD_TITLE)
        assert page.inner_text(".facts code") == ODD_ID
        errors = page.locator("figure", has_text="Error by horizon")
        expect(errors.get_by_role("button", name=ODD_MODEL)).to_be_visible()
        errors.locator(".chart").hover()
        expect(errors.locator(".hoverlayer")).to_contain_text(ODD_MODEL)
        assert page.locator("img, .chart a, article b").count() == 0


def test_a_single_file_works_on_its_own(browser, database, tmp_path):
    built = build_report(database, tmp_path / "out", ["short", ODD_ID], is_single_file=True)
    with visit(browser, built.rename(tmp_path / "index.html")) as page:
        assert titles(page) == [ODD_TITLE, "Short"]
        page.locator("tbody").get_by_role("link", name=ODD_TITLE).click()
        expect(page.locator(".hero .trace").first).to_be_attached()
        page.get_by_role("link", name="Track record").click()
        page.reload()
        expect(page.get_by_role("heading", name="Track record")).to_be_in_viewport()
        page.get_by_role("link", name="All series").click()
        expect(page.locator("article")).to_have_count(0)
        page.fill("#filter", "short")
        assert titles(page) == ["Short"]

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support import program


@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program("chromium"))


@pytest.fixture
def visit(browser):
    """Opens a URL. The test fails if a page logs an error, opens a dialog or asks another host."""
    context = browser.new_context(viewport={"width": 1400, "height": 900})
    problems = []

    def open_page(url, excused=None):
        def note(text):
            if not (excused and excused in text):
                problems.append(text)

        origin = "/".join(url.split("/")[:3])
        page = context.new_page()
        page.on("console", lambda message: note(message.text))
        page.on("pageerror", lambda error: note(str(error)))
        page.on("dialog", lambda dialog: note(f"dialog: {dialog.message}"))
        page.on("request", lambda request: request.url.startswith(origin) or note(request.url))
        page.goto(url)
        return page

    yield open_page
    context.close()
    assert not problems


@pytest.fixture
def show(visit, tmp_path):
    """Opens a report as its reader would: from a file."""

    def open_report(text):
        path = tmp_path / "report.html"
        path.write_text(text, encoding="utf-8")
        return visit(path.as_uri())

    return open_report

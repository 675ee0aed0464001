import shutil

import pytest


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        pytest.skip("no browser: install Debian's package chromium")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def visit(browser):
    """Opens a file, and afterwards holds it to no console error and no request."""
    page, complaints = browser.new_page(), []
    page.set_default_timeout(120_000)
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("dialog", lambda dialog: complaints.append(dialog.message))
    page.on("console", lambda line: line.type == "error" and complaints.append(line.text))

    def visit(path, allowed=()):
        fine = (path.as_uri(), "data:", "blob:", *allowed)
        page.on("request", lambda one: one.url.startswith(fine) or complaints.append(one.url))
        page.goto(path.as_uri())
        page.frames[-1].wait_for_selector("body.ready")
        return page

    yield visit
    page.close()
    assert complaints == []

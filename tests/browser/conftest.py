"""A real server on a free port, and Chromium. A page fails its test if it asks anything of another host."""

import shutil
from functools import cache
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import Error, sync_playwright

from benchmark.server import Server
from tests.browser.driving import WATCH_SOCKET, settle

_LOCAL = ("localhost", "127.0.0.1", None)
# The headless shell has no windows of its own to draw, and so is the quickest.
_PROGRAMS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
_FLAGS = [
    "--disable-gpu",
    # No other host can be reached. Playwright's own way to stop requests would turn the browser's cache off.
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
    "--process-per-site",
    # A tab does not live long enough to repay the optimising of its scripts.
    "--js-flags=--no-turbofan --no-maglev --min-semi-space-size=64",
]
# With no graphics card, each frame of a spinner is drawn by the processor that the server is waiting for.
_NO_MOTION = """{
  const sheet = new CSSStyleSheet();
  sheet.replaceSync("*, ::before, ::after { animation-duration: 0s !important; transition-duration: 0s !important }");
  document.adoptedStyleSheets.push(sheet);
}"""


def pytest_collection_modifyitems(items):
    """They go first, so that one worker starts a browser while the others share out the rest."""
    for item in items:
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.browser)
    items.sort(key=lambda item: not item.get_closest_marker("browser"))


@pytest.fixture(scope="session")
def chromium():
    installed = next(filter(None, map(shutil.which, _PROGRAMS)), None)
    with sync_playwright() as playwright:
        try:
            browser = playwright.chromium.launch(executable_path=installed, args=_FLAGS)
        except Error:
            if installed:
                raise
            pytest.skip("Chromium is not installed, so the browser tests were skipped")
        yield browser
        browser.close()


@pytest.fixture(scope="session")
def server(chromium, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture(scope="session")
def spare_tab(chromium, server):
    """An idle tab in a window of each language. It keeps alive the process that has compiled the dashboard's code."""

    @cache
    def tab(language):
        window = chromium.new_context(locale="fa-IR" if language == "fa" else "en-GB")
        window.set_default_timeout(90_000)
        window.add_init_script(WATCH_SOCKET)
        window.add_init_script(_NO_MOTION)
        page = window.new_page()
        page.goto(f"{server.address}/_stcore/health")
        return page

    return tab


@pytest.fixture
def visit(spare_tab, server):
    """Open a page in a new tab, which is a new visitor: `visit("lifetable", "en")`."""
    pages, trespasses = [], []

    def guard(request):
        if request.url.startswith("http") and urlsplit(request.url).hostname not in _LOCAL:
            trespasses.append(request.url)

    def open_page(name="", language="fa", *, width=1366, height=768):
        spare = spare_tab(language)
        spare.evaluate("localStorage.clear()")
        pages.append(page := spare.context.new_page())
        page.set_viewport_size({"width": width, "height": height})
        page.on("request", guard)
        page.on("console", lambda said: "Content Security Policy" in said.text and trespasses.append(said.text))
        page.goto(f"{server.address}/{name}" + ("?lang=en" if language == "en" else ""))
        settle(page)
        return page

    yield open_page
    for page in pages:
        page.close()
    assert not trespasses

"""Using the dashboard as a person does."""

import re

from playwright.sync_api import expect

from demography.present.words import Words

expect.set_options(timeout=90_000)

# Streamlit calls itself idle until the server has begun to answer, however long that takes.
WATCH_SOCKET = """{
  const send = WebSocket.prototype.send;
  WebSocket.prototype.send = function (message) {
    window.unanswered = true;
    this.addEventListener("message", () => { window.unanswered = false; window.idleLooks = 0; }, {once: true});
    send.call(this, message);
  };
}"""


def settle(page):
    """Wait until the page has a title and is idle at six looks in a row, which a busy machine spaces further apart."""
    page.evaluate("window.idleLooks = 0")
    page.wait_for_function(
        """() => {
          const idle = document.querySelector('[data-test-script-state=notRunning] .stMain h1') && !window.unanswered;
          const loading = document.querySelector('[data-testid=stSkeleton], [data-stale=true]');
          window.idleLooks = idle && !loading ? (window.idleLooks ?? 0) + 1 : 0;
          return window.idleLooks >= 6;
        }""",
        polling=50,
    )


def appears(page, selector, figure):
    """Wait for a text or a pattern. `expect` would describe the whole page at every look that fails, which is slow."""
    page.wait_for_function(
        """([selector, pattern]) => [...document.querySelectorAll(selector)].some(
          each => new RegExp(pattern).test(each.textContent.replace(/[\\u200b\\u00ad]/g, "").replace(/\\s+/g, " ")))""",
        arg=[selector, figure.pattern if isinstance(figure, re.Pattern) else re.escape(" ".join(figure.split()))],
        polling=50,
    )


def go_to(page, name, language):
    title = Words(language)(f"page.{name}")
    page.locator(".st-key-menu").get_by_role("link", name=title).filter(has=page.get_by_text(title, exact=True)).click()
    appears(page, ".stMain h1", re.compile(f"^ ?{re.escape(title)} ?$"))
    settle(page)


def text_of(page):
    """The text of the page beside the sidebar, without its invisible marks."""
    return re.sub("[\u200e\u200f\u2060\u2066-\u2069]", "", page.locator(".stMain").inner_text())


def choose(page, *files):
    listed = [{"name": file.name, "mimeType": "application/octet-stream", "buffer": file.content} for file in files]
    page.locator(".stMain input[type=file]").first.set_input_files(listed)


def upload(page, *files):
    choose(page, *files)
    appears(page, ".stMain bdi.file", files[-1].name)
    settle(page)
    expect(page.locator(".stMain bdi.file").filter(has_text=files[-1].name)).to_be_visible()


def shows(page, figure):
    appears(page, ".stMain", figure)


def select(page, label, option):
    """Pick from a drop-down list."""
    box = page.get_by_role("combobox", name=re.compile(f"{re.escape(label)}$")).first
    box.wait_for()
    # A scroll that ends after the click would close the list, and a section that is opening moves the box.
    page.wait_for_function("!document.querySelector('details[style*=height]')")
    box.scroll_into_view_if_needed()
    settle(page)
    box.click()
    page.get_by_role("option", name=re.compile(f"^\u2068?{re.escape(option)}\u2069?$")).click()
    settle(page)

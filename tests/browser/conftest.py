"""Chromium on the live server. Any console error, or request to another host, fails the test."""

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.conftest import logged_in

PATIENCE_MILLISECONDS = 60_000
REFUSALS = ("400 (Bad Request)", "409 (Conflict)")
"""Chromium logs these answers of the API, which the pages expect and show."""


@pytest.fixture(scope="module")
def browser():
    # Playwright keeps an event loop in this thread, which Django takes for asynchronous code.
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        expect.set_options(timeout=PATIENCE_MILLISECONDS)
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def visit(browser, live_server):
    """Opens a window in which this user, if any, is logged in."""
    faults, contexts = [], []

    def on_console(message):
        if message.type == "error" and not message.text.endswith(REFUSALS):
            faults.append(message.text)

    def on_request(request):
        if not request.url.startswith((f"{live_server.url}/", "data:")):
            faults.append(f"A request went to {request.url}")

    def open_window(user=None, **options):
        # The browser is in another time zone than the plant, as a planner's may be.
        usual = {"viewport": {"width": 1366, "height": 768}, "timezone_id": "America/Chicago"}
        context = browser.new_context(base_url=live_server.url, **usual | options)
        contexts.append(context)
        context.set_default_timeout(PATIENCE_MILLISECONDS)
        if user:
            session = logged_in(user).cookies["sessionid"].value
            context.add_cookies([{"name": "sessionid", "value": session, "url": live_server.url}])
        context.on("console", on_console)
        context.on("request", on_request)
        context.on("weberror", lambda error: faults.append(error.error.stack))
        page = context.new_page()
        page.on("dialog", lambda dialog: dialog.accept())
        return page

    yield open_window
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def page(visit, planner):
    return visit(planner)

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright


@pytest.fixture(scope="session")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "these tests need Chromium on the PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=chromium, args=["--disable-background-networking"]
        )


@pytest.fixture
def page(browser, service):
    """Signed in by keyboard. Nothing may come from another host, or break the security policy."""
    page = browser.new_page(base_url=service.url)
    urls, messages = [], []
    page.on("request", lambda request: urls.append(request.url))
    page.on("console", lambda message: messages.append(message.text))
    page.goto("/")
    expect(page.get_by_label("Token")).to_be_focused()
    page.keyboard.type("admin-secret\n")
    expect(page.get_by_role("heading", name="Experiments", exact=True)).to_be_visible()
    yield page
    assert all(url.startswith(service.url) for url in urls)
    assert not [message for message in messages if "Content Security Policy" in message]
    page.close()

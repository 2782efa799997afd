"""Renews the README's picture: python -m docs.screenshot"""

from pathlib import Path

from tests.browser.dashboard import Dashboard, chromium, serving

if __name__ == "__main__":
    with serving() as address, chromium() as browser:
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        Dashboard(page, address).open("preset=duck-curve")
        page.screenshot(path=Path(__file__).with_name("screenshot.png"))

"""Retake docs/images/web.png: the options for the example, down to the end of their cards.

Usage: python -m docs.scripts.screenshot [FILE]

It needs the extra "test", and Chromium on PATH.
"""

import shutil
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.web.browsing import FLAGS, NAMES
from tests.web.helpers import PATIENCE, serving

WIDTH, MARGIN = 1100, 20  # pixels


def main(file=Path(__file__).parents[1] / "images" / "web.png"):
    chromium = next(filter(None, map(shutil.which, NAMES)), None)
    if chromium is None:
        sys.exit("Chromium is not on PATH.")
    with serving() as (_, address), sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=FLAGS)
        page = browser.new_page(viewport={"width": WIDTH, "height": 800})
        page.set_default_timeout(PATIENCE * 1000)
        page.goto(address)
        page.get_by_role("button", name="Try the example").click()
        page.get_by_role("button", name="Find the options").click()
        page.get_by_role("heading", name="Choose an allocation").wait_for()
        page.wait_for_load_state()
        page.mouse.move(0, 0)
        cards = page.locator(".cards").first.bounding_box()
        height = round(cards["y"] + cards["height"]) + MARGIN
        area = {"x": 0, "y": 0, "width": WIDTH, "height": height}
        page.screenshot(path=file, full_page=True, clip=area)


if __name__ == "__main__":
    main(*sys.argv[1:])

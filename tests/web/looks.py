"""What to look for on a page."""

import re

from playwright.sync_api import expect

HOSTILE = "</script><img src=x onerror=alert(1)>&amp;\"'"
PHONE = {"width": 380, "height": 800}


def figure(page, title):
    return page.locator("figure", has=page.locator("figcaption", has_text=title)).first


def is_drawn(page, title, shapes="path.curve"):
    expect(figure(page, title).locator(f"{shapes}:not([d=''])").first).to_be_attached()
    return "NaN" not in figure(page, title).locator("svg").first.inner_html()


def readings(page, title):
    """The numbers in a figure's legend."""
    texts = figure(page, title).locator(".legend span").all_inner_texts()
    return [[float(number) for number in re.findall(r"-?\d+\.?\d*", text)] for text in texts]


def fits_a_phone(page):
    page.set_viewport_size(PHONE)
    page.evaluate("new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)))")
    return page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


def shows_as_text(page, place):
    expect(place).to_contain_text(HOSTILE)
    return page.locator("img").count() == 0

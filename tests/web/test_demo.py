"""The whole product, as a newcomer first meets it."""

import socket
from urllib.parse import urlsplit

from playwright.sync_api import expect
from prometheus_client.parser import text_string_to_metric_families

from tests.network import wait_until
from tests.web.looks import is_drawn
from tests.web.station import fetch


def total(url, name):
    families = text_string_to_metric_families(fetch(url + "metrics")[1].decode())
    [family] = (family for family in families if family.name == name)
    return sum(sample.value for sample in family.samples)


def test_five_pages_one_frozen_see_a_hold_and_a_trip_and_cost_no_sample(start, visit):
    demo = start("vied", "demo", "--web")
    url = demo.wait_for("Live page:").split()[-1]
    frozen, page, *others = [visit(url + tab) for tab in ("", "", "#events", "#streams", "#records")]
    expect(frozen.locator("#link")).to_have_text("live")
    debugger = frozen.context.new_cdp_session(frozen)
    debugger.send("Debugger.enable")
    debugger.send("Debugger.pause")

    # Worse than a frozen page: a client that asks for much and reads nothing.
    with socket.create_connection(("127.0.0.1", urlsplit(url).port)) as deaf:
        deaf.sendall(b"GET / HTTP/1.1\r\nHost: localhost\r\n\r\n" * 200)
        demo.wait_for("The relay held.")  # when it is energised again after its own first fault

        page.click("text=External fault")
        expect(page.locator(".story h2")).to_have_text("No trip: external fault")
        assert total(url, "vied_trips") == 1
        page.click("button:text('Turn fault')")
        expect(page.locator(".story h2")).to_contain_text("Trip by 87")
        expect(page.locator("[data-lamp=trip]")).to_contain_text("by 87")
        assert is_drawn(page, "Differential current") and is_drawn(page, "Timeline", "rect.operate")
        wait_until(lambda: total(url, "vied_records") == 2)
        expect(others[0].locator("td:text('trip by')")).to_have_count(2)
        expect(others[2].locator("text=Download")).to_have_count(2)

    assert total(url, "vied_subscription_samples") > 2 * 3 * 4000
    assert (total(url, "vied_subscription_lost_samples"), total(url, "vied_kernel_drops")) == (0, 0)
    assert demo.stop() == 0

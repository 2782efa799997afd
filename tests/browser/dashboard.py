"""The dashboard in a real browser, driven with the mouse and keyboard as a user would."""

import re
import shutil
import socket
import sys
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import expect, sync_playwright

from benchmarks.instance import environment, running
from dermviz import Scenario
from dermviz.formats.link import decode_link, encode_link

BROWSERS = (
    "chromium-headless-shell",
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "chrome",
)
PATIENCE = 60_000
GRAPH = "document.getElementById('network')._cyreg.cy"

expect.set_options(timeout=PATIENCE / 2)


@contextmanager
def serving():
    """`dermviz serve` on a free port. Gives its address."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "dermviz", "serve", "--port", str(port), "--no-browser"]
    with (
        TemporaryDirectory() as folder,
        running(command, port, Path(folder, "output"), env=environment()) as server,
    ):
        server.wait_for("dermviz is at")
        yield f"http://127.0.0.1:{port}/"


@contextmanager
def chromium():
    """A browser on the PATH, or else Playwright's own."""
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-gpu"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=quiet)


class Dashboard:
    def __init__(self, page, address):
        self.page, self.address, self.faults = page, address, []
        page.set_default_timeout(PATIENCE)
        page.on("pageerror", lambda error: self.faults.append(error.stack))
        page.on("dialog", lambda dialog: (self.faults.append(dialog.message), dialog.dismiss()))
        page.on("console", lambda line: line.type == "error" and self.faults.append(line.text))

    def open(self, what=""):
        """Open a fragment, or a scenario by its link."""
        fragment = encode_link(what) if isinstance(what, Scenario) else what
        self.page.goto(self.address + (fragment and "#" + fragment))
        # The page answers a new address by writing its own form of it.
        self.page.wait_for_function("it => location.hash.slice(1) !== it", arg=fragment)
        return self.settle()

    def settle(self):
        """Wait until every answer has come and is painted."""
        self.page.wait_for_function(
            """async () => {
              const calm = () => document.querySelector('#page[data-solved]') &&
                !document.querySelector(
                  '[data-asking="true"], [data-state="running"], [data-drawing="true"], ' +
                  '[data-loading="true"]');
              for (let frames = 0; frames < 4; frames++) {
                do await new Promise(requestAnimationFrame); while (!calm());
              }
              return true;
            }"""
        )
        return self

    def record_calls(self):
        """A list that gets every call to the server from now on."""
        calls = []
        self.page.on(
            "request", lambda sent: sent.resource_type == "fetch" and calls.append(sent.url)
        )
        return calls

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).filter(visible=True).first.click()
        return self.settle()

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()
        return self.settle()

    def choose(self, selector, value):
        self.page.select_option(selector, value)
        return self.settle()

    def type(self, selector, text):
        field = self.page.locator(selector)
        field.fill(str(text))
        field.press("Enter")
        return self.settle()

    def set(self, path, text):
        return self.type(f'input[type="text"][data-field="{path}"]', text)

    def keys(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        return self.settle()

    def text(self, selector):
        return self.page.locator(selector).first.inner_text()

    def slot(self, name):
        return self.page.locator(f'[data-slot="{name}"]').first.text_content()

    def number(self, name):
        return float(re.search(r"-?[\d,.]+(e-?\d+)?", self.slot(name))[0].replace(",", ""))

    @property
    def status(self):
        return self.text("#verdict .status")

    @property
    def shared(self):
        """What the address holds, once it has caught up."""
        self.page.wait_for_timeout(200)
        return decode_link(self.page.evaluate("location.hash"))

    @property
    def scenario(self):
        return self.shared.scenario

    def graph(self, expression, argument=None):
        return self.page.evaluate(f"it => {{ const cy = {GRAPH}; return {expression}; }}", argument)

    def on_canvas(self, across, down):
        """The point at these shares of the canvas's width and height."""
        box = self.page.locator("#network").bounding_box()
        return box["x"] + across * box["width"], box["y"] + down * box["height"]

    def unit(self, id):
        left, top = self.on_canvas(0, 0)
        at = self.graph("cy.getElementById(it).renderedPosition()", id)
        return left + at["x"], top + at["y"]

    def between(self, one, other):
        return tuple((a + b) / 2 for a, b in zip(self.unit(one), self.unit(other), strict=True))

    def click(self, point, **options):
        self.page.mouse.click(*point, **options)
        return self.settle()

    def drag(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=5)
        self.page.mouse.up()
        return self.settle()

    def swipe(self, start, end):
        """With a finger, which may scroll the page."""
        screen = self.page.context.new_cdp_session(self.page)
        for step in range(9):
            x, y = (a + (b - a) * step / 8 for a, b in zip(start, end, strict=True))
            touch = {
                "type": "touchMove" if step else "touchStart",
                "touchPoints": [{"x": x, "y": y}],
            }
            screen.send("Input.dispatchTouchEvent", touch)
        # A finger that rests before it is lifted does not fling the page.
        self.page.wait_for_timeout(120)
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        return self.settle()

    def handle_of(self, id):
        self.page.mouse.move(*self.unit(id))
        box = self.page.locator("#link-handle").bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def draw_link(self, source, target):
        return self.drag(self.handle_of(source), self.unit(target))

    def plot(self, name, expression):
        find = f"document.querySelector('#chart-{name} .js-plotly-plot')"
        return self.page.evaluate(f"() => {{ const plot = {find}; return {expression}; }}")

    def on_plot(self, name, x, y):
        """Where a data point is on the screen."""
        box = self.page.locator(f"#chart-{name}").bounding_box()
        offsets = self.plot(
            name,
            f"[[plot._fullLayout.xaxis, {x}], [plot._fullLayout.yaxis, {y}]]"
            ".map(([axis, value]) => axis._offset + axis.d2p(value))",
        )
        return box["x"] + offsets[0], box["y"] + offsets[1]

    def cell(self, table, row, column):
        return self.page.locator(f'#{table} [row-index="{row}"] [col-id="{column}"]')

    def paste(self, text):
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        return self.keys("Control+v")

    def upload(self, name, content):
        content = content.encode() if isinstance(content, str) else content
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        self.page.set_input_files("#upload input", file)
        expect(self.page.locator("#import, #preview").filter(visible=True)).to_be_visible()
        return self.settle()

    def download(self, button):
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name=button).filter(visible=True).click()
        return started.value.suggested_filename, started.value.path().read_bytes()

    def export(self, title):
        self.page.click("#exports summary")
        return self.download(title)

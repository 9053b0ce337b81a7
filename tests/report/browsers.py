"""Chromium and Firefox behind one interface, for the tests that must hold in both.

Playwright works only its own build of Firefox, so an installed one is worked by Mozilla's Marionette.
"""

import base64
import io
import unicodedata

from marionette_driver.keys import Keys
from pypdf import PdfReader

PHONE, LAPTOP, HEIGHT = 390, 1300, 800
#: The clocks of this zone go forward within the horizon of the dated plant.
FAR_AWAY = {"timezone_id": "Europe/Helsinki", "locale": "de-DE"}

_SETTLE = """async () => {
    for (let count = 0; count < 3; count++) await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
}"""
_BOX = """async (selector) => {
    const node = document.querySelector(selector);
    node.scrollIntoView({ block: "center" });
    while (node.matches(".chart") && !node.querySelector(".nsewdrag")) await new Promise(requestAnimationFrame);
    return (node.querySelector(".nsewdrag") ?? node).getBoundingClientRect().toJSON();
}"""


class Browser:
    """`run` takes a JavaScript function and its argument. Keys have the names that they have in JavaScript."""

    def settle(self):
        self.run(_SETTLE)
        return self

    def box(self, selector):
        """Brings it into sight. That of a chart is the area between its axes."""
        box = self.run(_BOX, selector)
        self.settle()
        return box

    def point(self, selector, across, down):
        box = self.box(selector)
        return round(box["x"] + across * box["width"]), round(box["y"] + down * box["height"])

    def texts(self, selector):
        return self.run(
            "(selector) => [...document.querySelectorAll(selector)].map((node) => node.textContent)", selector
        )

    def focus(self, selector):
        self.run("(selector) => document.querySelector(selector).focus()", selector)

    def has_focus(self, selector):
        return self.run("(selector) => document.activeElement.matches(selector)", selector)

    def printed(self):
        """The text that lands on A4 paper, without white space and ligatures."""
        text = "".join(page.extract_text() for page in PdfReader(io.BytesIO(self._pdf())).pages)
        return "".join(unicodedata.normalize("NFKC", text).split())


class Chromium(Browser):
    def __init__(self, launched):
        self._tabs = {
            LAPTOP: launched.new_page(offline=True, **FAR_AWAY),
            PHONE: launched.new_page(offline=True, has_touch=True, is_mobile=True, **FAR_AWAY),
        }

    def open(self, path, width=LAPTOP):
        self._page = self._tabs[width]
        self._page.set_viewport_size({"width": width, "height": HEIGHT})
        self._page.goto("about:blank")
        self._page.goto(path.as_uri())
        return self.settle()

    def leave_and_go_back(self):
        self._page.goto("about:blank")
        self._page.go_back()
        self.settle()

    def run(self, function, argument=None):
        return self._page.evaluate(function, argument)

    def press(self, *keys):
        for key in keys:
            self._page.keyboard.press(key)

    def touch(self, *points):
        """A finger comes down on the first point, and leaves from the last."""
        session = self._page.context.new_cdp_session(self._page)
        for kind, (x, y) in zip(["touchStart"] + ["touchMove"] * (len(points) - 1), points, strict=True):
            session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
        session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        session.detach()
        self.settle()

    def _pdf(self):
        return self._page.pdf(format="A4", landscape=True)


class Firefox(Browser):
    _KEYS = (
        {"Tab": Keys.TAB, "Enter": Keys.RETURN, "Escape": Keys.ESCAPE, "Home": Keys.HOME, "End": Keys.END}
        | {"ArrowLeft": Keys.LEFT, "ArrowRight": Keys.RIGHT}
        | {"ArrowUp": Keys.UP, "ArrowDown": Keys.DOWN}
    )

    def __init__(self, marionette):
        self._driver = marionette
        marionette.set_window_rect(width=LAPTOP, height=HEIGHT + 100)

    def open(self, path, width=LAPTOP):
        """Its window cannot be as narrow as a phone, so a frame stands in for one."""
        self._driver.switch_to_frame()
        if width == LAPTOP:
            self._driver.navigate(path.as_uri())
        else:
            holder = path.with_name("frame.html")
            frame = f'<iframe src="{path.name}" width="{width}" height="{HEIGHT}" style="border: 0"></iframe>'
            holder.write_text(f'<!doctype html><body style="margin: 0">{frame}')
            self._driver.navigate(holder.as_uri())
            self._driver.switch_to_frame(0)
        return self.settle()

    def leave_and_go_back(self):
        self._driver.navigate("about:blank")
        self._driver.go_back()
        self.settle()

    def run(self, function, argument=None):
        return self._driver.execute_script(f"return ({function})(arguments[0])", [argument], sandbox=None)

    def press(self, *keys):
        self._driver.actions.sequence("key", "keyboard").send_keys([self._KEYS[key] for key in keys]).perform()

    def touch(self, *points):
        """These touches reach the page's scripts, but Firefox does not scroll for them."""
        finger = self._driver.actions.sequence("pointer", "finger", {"pointerType": "touch"})
        finger.pointer_move(*points[0]).pointer_down()
        for point in points[1:]:
            finger.pointer_move(*point)
        finger.pointer_up().perform()
        self.settle()

    def _pdf(self):
        """The driver has no method for this command of WebDriver."""
        paper = {"orientation": "landscape", "page": {"width": 21, "height": 29.7}, "shrinkToFit": False}
        return base64.b64decode(self._driver._send_message("WebDriver:Print", paper, key="value"))

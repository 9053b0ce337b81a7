"""Looks at a report in the browser as a reader does: by what is drawn where."""

import pytest

_BRING_INTO_SIGHT = """async (section) => {
    const first = () => [...document.querySelectorAll(`#${section} .chart`)].find((chart) => chart.offsetParent);
    first().scrollIntoView({ block: "nearest" });
    const frame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    for (let count = 0; count < 2 || (count < 600 && !first().querySelector(".nsewdrag")); count++) await frame();
    return first().querySelector(".nsewdrag").getBoundingClientRect().toJSON();
}"""
_BOXES = """(name) => [...document.querySelectorAll("#schedule .chart")].flatMap((chart) => {
    const area = chart.querySelector(".nsewdrag").getBoundingClientRect();
    const ticks = [...chart.querySelectorAll(".ytick text")];
    const rows = ticks.map((tick) => [tick.textContent, tick.getBoundingClientRect()]);
    const trace = [...chart.querySelectorAll(".trace")].find((node) => node.__data__[0].trace.name === name);
    return [...(trace?.querySelectorAll(".point") ?? [])].map((point) => {
        const box = point.getBoundingClientRect();
        const distance = ([, row]) => Math.abs(row.top + row.bottom - box.top - box.bottom);
        const [lane] = rows.reduce((best, row) => (distance(row) < distance(best) ? row : best));
        return [lane, ...[box.left, box.right].map((x) => (x - area.left) / area.width), box.top + box.height / 2];
    });
})"""


class Reader:
    def __init__(self, page):
        self.page, self.complaints, self._address = page, [], None
        page.on("console", lambda message: message.type == "error" and self.complaints.append(message.text))
        page.on("pageerror", lambda event: self.complaints.append(event))
        page.on("dialog", lambda dialog: (self.complaints.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda request: self._check_address(request.url))

    def open(self, path, height=900):
        self._address = path.as_uri()
        self.page.set_viewport_size({"width": 1300, "height": height})
        self.page.mouse.move(0, 0)
        self.page.goto(self._address)
        return self

    def _check_address(self, address):
        if address != self._address and not address.startswith(("data:", "blob:")):
            self.complaints.append(f"asked for {address}")

    def _boxes(self, name):
        self.page.evaluate(_BRING_INTO_SIGHT, "schedule")
        return self.page.evaluate(_BOXES, name)

    def bars(self, name, start, end):
        """Lane, start and end of a trace's bars as they are drawn, if the chart's edges stand for `start` and `end`."""
        times = [(lane, *(start + share * (end - start) for share in ends)) for lane, *ends, _ in self._boxes(name)]
        return [(lane, *(pytest.approx(t, abs=(end - start) / 500) for t in ends)) for lane, *ends in sorted(times)]

    def lanes_of(self, name):
        return sorted(lane for lane, *_ in self._boxes(name))

    def area(self, section="schedule"):
        return self.page.evaluate(_BRING_INTO_SIGHT, section)

    def hover_bar(self, name, index=0):
        _, left, right, height = self._boxes(name)[index]
        return self.hover("schedule", (left + right) / 2, height)

    def hover(self, section, share, height=None):
        """The lines of the hover text at a share of the chart's width."""
        area = self.area(section)
        self.page.mouse.move(0, 0)
        self.page.wait_for_selector(".hovertext", state="detached")
        self.page.mouse.move(area["x"] + share * area["width"], height or area["y"] + 10)
        self.page.wait_for_selector(".hovertext")
        return self.texts(".hovertext .line")

    def drag(self, start, end):
        """From one share of the Gantt chart's width to another."""
        area, mouse = self.area(), self.page.mouse
        mouse.move(area["x"] + start * area["width"], area["y"] + 10)
        mouse.down()
        mouse.move(area["x"] + end * area["width"], area["y"] + 10, steps=3)
        mouse.up()

    def texts(self, selector):
        return self.page.locator(selector).all_text_contents()

    def rows(self, table):
        shown = self.page.locator(f"#{table} tbody tr:visible")
        return shown.evaluate_all("(rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent))")

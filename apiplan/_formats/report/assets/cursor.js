// Reads out what a chart shows, for those who have no mouse: the arrow keys or a tap move a cursor over it.
// A spot is something with a `start` and an `end` in time, and with `facts()`, which gives lines of text about it.

const reading = document.getElementById("reading");
const cursorMark = element("div", { className: "cursor" });

function hideCursor() {
  cursorMark.remove();
  reading.replaceChildren();
}

/** Next to the cursor, on the side that has more room in the window. */
function placeReading() {
  const GAP = 8;
  reading.style.left = "0";
  const [mark, { width, height }] = [cursorMark, reading].map((node) => node.getBoundingClientRect());
  const top = mark.top > innerHeight - mark.bottom ? mark.top - GAP - height : mark.bottom + GAP;
  reading.style.top = `${scrollY + clamped(top, 0, innerHeight - height)}px`;
  reading.style.left = `${clamped(mark.left, GAP, document.documentElement.clientWidth - GAP - width)}px`;
}

/** The place of the spot that is nearest to a time. Of several that include it, one that `isBehind` yields. */
function nearestSpot(spots, time) {
  const distance = ({ start, end, isBehind }) => Math.max(isBehind ? Number.MIN_VALUE : 0, start - time, time - end);
  return spots.reduce((best, spot, place) => (distance(spot) < distance(spots[best]) ? place : best), 0);
}

class Cursor {
  /** `rowNames` has a name for each row of the chart, and `spotsOf(row)` gives that row's spots. */
  constructor(chart, scale, rowNames, spotsOf) {
    Object.assign(this, { chart, scale, rowNames, spotsOf, row: 0, place: 0, time: 0 });
    const { node } = chart;
    Object.assign(node, { tabIndex: 0, role: "application", ariaRoleDescription: "chart, read with the arrow keys" });
    node.addEventListener("focus", () => node.matches(":focus-visible") && this.goTo(this.row, this.time));
    node.addEventListener("blur", hideCursor);
    node.addEventListener("keydown", (event) => this.press(event));
    node.addEventListener("pointerup", (event) => event.pointerType === "touch" && this.tap(event));
    // Otherwise the browser would follow a tap with the events of a mouse, and plotly would show the facts again.
    node.addEventListener("touchend", (event) => event.cancelable && event.preventDefault());
  }

  spots() {
    return this.spotsOf(this.row)
      .filter(isInView)
      .sort((one, other) => one.start - other.start);
  }

  area() {
    this.chart.draw(this.chart.node.clientWidth);
    return this.chart.node.querySelector(".nsewdrag").getBoundingClientRect();
  }

  press(event) {
    const action = {
      ArrowLeft: () => this.show(this.place - 1),
      ArrowRight: () => this.show(this.place + 1),
      Home: () => this.show(0),
      End: () => this.show(Infinity),
      Escape: hideCursor,
      ...(this.rowNames.length > 1 && {
        ArrowUp: () => this.goTo(this.row - 1, this.time),
        ArrowDown: () => this.goTo(this.row + 1, this.time),
      }),
    }[event.key];
    if (!action || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    action();
  }

  tap({ clientX, clientY }) {
    const area = this.area();
    const [first, last] = view.range.map(this.scale.along);
    const time = this.scale.back(first + ((clientX - area.left) / area.width) * (last - first));
    this.goTo(Math.floor(((clientY - area.top) / area.height) * this.rowNames.length), time);
  }

  goTo(row, time) {
    this.row = clamped(row, 0, this.rowNames.length - 1);
    this.show(nearestSpot(this.spots(), time));
  }

  show(place) {
    const spots = this.spots();
    this.place = clamped(place, 0, spots.length - 1);
    const nothing = {
      start: view.range[0],
      end: view.range[1],
      facts: () => [this.rowNames[this.row], "Nothing in view"],
    };
    const { start, end, facts } = spots[this.place] ?? nothing;
    if (spots.length) this.time = (start + end) / 2;
    this.mark(start, end);
    const [title, ...rest] = facts().filter(Boolean);
    reading.replaceChildren(element("strong", {}, title), ...rest.map((fact) => element("div", {}, fact)));
    placeReading();
  }

  mark(...times) {
    const [area, frame] = [this.area(), this.chart.node.getBoundingClientRect()];
    const [first, last] = view.range.map(this.scale.along);
    const [left, right] = times.map(
      (time) => area.width * clamped((this.scale.along(time) - first) / (last - first), 0, 1),
    );
    const height = area.height / this.rowNames.length;
    cursorMark.style.left = `${area.left - frame.left + left}px`;
    cursorMark.style.top = `${area.top - frame.top + this.row * height}px`;
    cursorMark.style.width = `${right - left}px`;
    cursorMark.style.height = `${height}px`;
    this.chart.node.append(cursorMark);
    cursorMark.scrollIntoView({ block: "nearest" });
  }
}

for (const name of ["pointerdown", "zoomed"]) document.addEventListener(name, hideCursor);

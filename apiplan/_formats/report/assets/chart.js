// A chart is drawn only when it is in sight or about to be printed, which keeps a page with hundreds of them quick.

const INK = "#1d2630";
const ALARM = "#a83a00";
const GRID = "#e6e9ed";
const AXIS = "#98a2ad";
const PAPER_WIDTH = 975;
const PLOTLY_CONFIG = { displayModeBar: false, showTips: false, doubleClick: false, showAxisRangeEntryBoxes: false };
const BASE_LAYOUT = {
  font: { family: FONT_FAMILY, size: FONT, color: INK },
  hoverlabel: {
    align: "left",
    bgcolor: "white",
    bordercolor: INK,
    font: { family: FONT_FAMILY, color: INK, size: 12 },
  },
  hovermode: "closest",
  barmode: "overlay",
  showlegend: false,
};

const charts = new Map();
let isPrinting = false;

const sight = new IntersectionObserver(
  (entries) => {
    for (const { target, isIntersecting } of entries) {
      const chart = charts.get(target);
      if (chart) chart.isInSight = isIntersecting;
    }
    drawCharts();
  },
  { rootMargin: "150px" },
);

class Chart {
  /**
   * `figure(width)` gives plotly's traces and layout. `paperShare()` is its part of a printed page's width.
   * `events` are handlers by the names of plotly's events.
   */
  constructor({ label, height, figure, events = {}, paperShare = () => 1 }) {
    Object.assign(this, { height, figure, events, paperShare, isInSight: false, drawnWidth: null });
    this.node = element("div", { className: "chart", role: "img", ariaLabel: label, style: `height: ${height}px` });
    // Plotly would take a swipe for a zoom, and keep the page from scrolling.
    this.node.addEventListener("touchstart", (event) => event.stopPropagation(), { capture: true, passive: true });
    charts.set(this.node, this);
    sight.observe(this.node);
  }

  draw(width) {
    if (!width || width === this.drawnWidth) return;
    this.drawnWidth = width;
    const { traces, layout } = this.figure(width);
    const isNew = !this.node.data;
    Plotly.react(
      this.node,
      traces,
      { ...structuredClone(BASE_LAYOUT), ...layout, width, height: this.height },
      PLOTLY_CONFIG,
    );
    if (isNew) for (const [name, handler] of Object.entries(this.events)) this.node.on(name, handler);
  }

  discard() {
    sight.unobserve(this.node);
    charts.delete(this.node);
    Plotly.purge(this.node);
    this.node.remove();
  }
}

function rowAxis(labels) {
  return {
    range: [labels.length - 0.5, -0.5],
    tickvals: labels.map((_, row) => row),
    ticktext: labels,
    ticklabelstandoff: 4,
    fixedrange: true,
    showgrid: false,
    zeroline: false,
  };
}

function amountAxis() {
  return { fixedrange: true, rangemode: "tozero", gridcolor: GRID, zerolinecolor: AXIS, tickformat: ",~g" };
}

function drawCharts() {
  const due = [...charts.values()].filter((chart) => (isPrinting ? chart.node.offsetParent : chart.isInSight));
  const widths = due.map((chart) =>
    isPrinting ? Math.floor(PAPER_WIDTH * chart.paperShare()) : chart.node.clientWidth,
  );
  due.forEach((chart, index) => chart.draw(widths[index]));
}

/** For when what the figures show has changed. */
function redrawCharts() {
  for (const chart of charts.values()) chart.drawnWidth = null;
  drawCharts();
}

new ResizeObserver(() => requestAnimationFrame(drawCharts)).observe(document.body);
for (const name of ["beforeprint", "afterprint"]) {
  addEventListener(name, () => {
    isPrinting = name === "beforeprint";
    drawCharts();
  });
}

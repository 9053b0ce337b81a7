// What the reader has chosen to look at. All charts share one stretch of time.

const view = {
  whole: [0, horizonEnd],
  range: [0, horizonEnd],
  /** The indexes of the chosen products, or null for all. */
  products: null,
  /** The lane of the chosen unit, or null for all. */
  unit: null,
  onlyChanges: false,
  /** The chosen sales order, with when it is `shipped` and the Set of the `campaigns` that feed it, or null. */
  order: null,
};

const FROZEN = "#0072b2";

/** What only touches an edge of the view is outside it, unless it takes no time. */
function isInView({ start, end }) {
  const [first, last] = view.range;
  return start === end ? first <= start && start <= last : start < last && end > first;
}

const cutToView = (start, end) => ({ start: Math.max(start, view.range[0]), end: Math.min(end, view.range[1]) });

/** Shows the nearest stretch of that length that lies within the whole. */
function zoomTo(start, end) {
  const [first, last] = view.whole;
  const length = Math.min(Math.max(end - start, (last - first) * 1e-6), last - first);
  const from = Math.max(first, Math.min(start, last - length));
  view.range = length === last - first ? view.whole : [from, from + length];
  document.dispatchEvent(new Event("zoomed"));
}

function sharedAxis(scale) {
  return { ...scale.axis(), range: view.range.map(scale.place), gridcolor: GRID, zeroline: false };
}

function zoomEvents(scale) {
  return {
    plotly_doubleclick: () => zoomTo(...view.whole),
    plotly_relayout(update) {
      const ends = [update["xaxis.range[0]"], update["xaxis.range[1]"]];
      if (ends.every((end) => end === undefined)) return;
      setTimeout(zoomTo, 0, ...ends.map((end, side) => (end === undefined ? view.range[side] : scale.time(end))));
    },
  };
}

/** Plotly's shapes for the frozen zone: a tint and, where it ends, a dashed line. */
function frozenZone(scale, opacity = 0.1) {
  const [start, end] = view.range;
  if (clock.frozenUntil <= Math.max(start, 0)) return [];
  const [x0, x1] = [start, Math.min(clock.frozenUntil, end)].map(scale.place);
  const upright = { yref: "paper", y0: 0, y1: 1 };
  return [
    { ...upright, type: "rect", x0, x1, layer: "below", fillcolor: FROZEN, opacity, line: { width: 0 } },
    {
      ...upright,
      type: "line",
      x0: x1,
      x1,
      visible: clock.frozenUntil <= end,
      line: { color: FROZEN, width: 2, dash: "dash" },
    },
  ];
}

const frozenLegend = clock.frozenUntil > 0 && [
  `Frozen until ${timeText(clock.frozenUntil)}`,
  `height: 14px; background: ${FROZEN}1a; border-right: 2px dashed ${FROZEN}`,
];

// Charts by unit are cut into blocks, so that a time axis is always in sight and each block fits on a sheet of paper.

const LANES_PER_BLOCK = 13;

function inBlocks(lanes) {
  const count = Math.ceil(lanes.length / LANES_PER_BLOCK);
  const size = Math.ceil(lanes.length / count);
  return Array.from({ length: count }, (_, block) => lanes.slice(block * size, (block + 1) * size));
}

const laneNames = new RowNames(data.lanes);

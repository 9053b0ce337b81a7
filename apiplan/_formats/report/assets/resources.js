// What campaigns hold of each resource over time, against its capacity.

const [USE, USE_GROUND] = ["#0072b2", "#a9cde8"];
const SHOWN_RESOURCES = 6;

const stepFacts = ({ name, times, use, capacity }, step) => [
  `${name}: ${number(use[step])} of ${number(capacity[step])}`,
  spanText(times[step], times[step + 1]),
];

const isExcess = ({ use, capacity }, step) => use[step] > capacity[step] + 1e-6;

function resourceFigure(resource, width) {
  const { times, use, capacity } = resource;
  const first = Math.max(0, countUpTo(times, view.range[0]) - 1);
  const steps = [...times.keys()].slice(first, countUpTo(times, view.range[1]) + 1);
  const line = (name, values, style) => ({
    name,
    type: "scatter",
    mode: "lines",
    x: steps.map((step) => timeScale.place(times[step])),
    y: steps.map((step) => values[step]),
    hoverinfo: "skip",
    ...style,
    line: { shape: "hv", simplify: false, ...style.line },
  });
  const spans = steps.slice(0, -1);
  const middles = (chosen) => chosen.map((step) => timeScale.place((times[step] + times[step + 1]) / 2));
  const excesses = spans.filter((step) => isExcess(resource, step));
  const traces = [
    line("use", use, { fill: "tozeroy", fillcolor: USE_GROUND, line: { color: USE, width: 0.7 } }),
    line("capacity", capacity, { line: { color: INK, width: 1.5, dash: "dot" } }),
    {
      name: "excess",
      type: "scatter",
      mode: "markers",
      x: middles(excesses),
      y: excesses.map((step) => use[step]),
      marker: { symbol: "x", size: 9, color: ALARM },
      hoverinfo: "skip",
    },
    {
      name: "steps",
      type: "scatter",
      mode: "none",
      x: middles(spans),
      y: spans.map((step) => use[step]),
      hoverinfo: "text",
      hovertext: spans.map((step) => hoverText(stepFacts(resource, step))),
    },
  ];
  const layout = {
    margin: { l: Math.max(laneNames.beside(width).margin, 40), r: 16, t: 6, b: 38 },
    hovermode: "x",
    hoverdistance: -1,
    xaxis: sharedAxis(timeScale),
    yaxis: amountAxis(),
    shapes: frozenZone(timeScale),
  };
  return { traces: traces.filter(({ x }) => x.length), layout };
}

function resourceItem(resource) {
  const { name, times, use, capacity } = resource;
  const chart = new Chart({
    label: `Use of ${name}`,
    height: 160,
    figure: (width) => resourceFigure(resource, width),
    events: zoomEvents(timeScale),
  });
  const spot = (end, step) => ({ start: times[step], end, facts: () => stepFacts(resource, step) });
  new Cursor(chart, timeScale, [name], () => times.slice(1).map(spot));
  const total = (values) => times.slice(1).reduce((sum, time, step) => sum + (time - times[step]) * values[step], 0);
  const share = total(capacity) ? `${Math.round((100 * total(use)) / total(capacity))} % of its capacity is used` : "";
  const caption = element("figcaption", {}, element("strong", {}, name), share);
  return { node: element("figure", {}, caption, chart.node), keys: [] };
}

if (data.resources.length) {
  const section = document.getElementById("resources");
  const [holder, items] = [section.querySelector(".charts"), data.resources.map(resourceItem)];
  lists.set("resources", new List(holder, items, SHOWN_RESOURCES, "resource charts"));
  for (const { node } of items) holder.append(node);
  const isExceeded = (resource) => resource.use.some((_, step) => isExcess(resource, step));
  fillLegend(section, [
    ["In use", `height: 12px; border-top: 1px solid ${USE}; background: ${USE_GROUND}`],
    ["Capacity", `border-top: 2px dotted ${INK}`],
    data.resources.some(isExceeded) && ["More than there is", `color: ${ALARM}`, "✖"],
    frozenLegend,
  ]);
}

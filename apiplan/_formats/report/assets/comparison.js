// Three dot plots with a row for each scenario: cost by seed, service level and bottleneck load.

const DOT = "#0072b2";
const { results } = data;
const reference = data.reference ?? 0;
const scenarioNames = new RowNames(results.map(({ name }) => name));
const rowHeight = scenarioNames.mayWrap ? 34 : 24;
/** As in comparison.css, which then puts the charts below each other. */
const narrowScreen = matchMedia("screen and (max-width: 700px)");

/** `dotsOf` gives a scenario's dots, each as a number and a text. */
function dots(dotsOf) {
  const points = results.flatMap((result, row) =>
    dotsOf(result).map(([value, text]) => ({ result, row, value, text })),
  );
  return {
    type: "scatter",
    mode: "markers",
    x: points.map(({ value }) => value),
    y: points.map(({ row }) => row),
    hovertext: points.map(({ result, text }) => hoverText([result.name, text])),
    hoverinfo: "text",
    cliponaxis: false,
    marker: {
      size: 9,
      opacity: 0.75,
      color: points.map(({ result }) => (result.feasible ? DOT : ALARM)),
      symbol: points.map(({ result }) => (result.feasible ? "circle" : "x")),
    },
  };
}

function noiseBand() {
  if (data.reference === null) return [];
  const costs = results[0].costs.map((cost) => cost - reference);
  const sides = { x0: Math.min(...costs), x1: Math.max(...costs), yref: "paper", y0: 0, y1: 1 };
  return [{ type: "rect", ...sides, layer: "below", fillcolor: "#d9dee4", line: { color: "#b4bcc5", width: 1 } }];
}

/** Where the charts stand side by side, only the first has the names of the scenarios. */
function addChart({ title, dotsOf, xaxis, shapes = [], isFirst = false }) {
  const figure = (width) => {
    const hasNames = isFirst || (narrowScreen.matches && !isPrinting);
    const { texts, margin } = scenarioNames.beside(width);
    const labels = texts.map((text, row) => text + (results[row].feasible ? "" : " ✖"));
    const yaxis = { ...rowAxis(labels), showticklabels: hasNames, showgrid: true, gridcolor: GRID };
    return {
      traces: [dots(dotsOf)],
      layout: {
        margin: { t: 22, b: 6, l: hasNames ? margin + 20 : 12, r: 16 },
        shapes,
        xaxis: { side: "top", gridcolor: GRID, zeroline: false, tickangle: 0, ...xaxis },
        yaxis: { ...yaxis, ticklabelstandoff: 10 },
      },
    };
  };
  const chart = new Chart({
    label: title,
    height: 28 + rowHeight * results.length,
    figure,
    events: { plotly_doubleclick: () => isFirst && Plotly.relayout(chart.node, { "xaxis.autorange": true }) },
    paperShare: () => (isFirst ? 0.6 : 0.2),
  });
  document.querySelector(".charts").append(element("figure", {}, element("figcaption", {}, title), chart.node));
}

if (results.length) {
  const lowest = Math.min(99, ...results.map(({ service }) => service?.[0] ?? 100));
  addChart({
    title: data.reference === null ? "Cost" : "Cost against the base",
    dotsOf: ({ costs }) => costs.map((cost) => [cost - reference, number(cost - reference)]),
    xaxis: { nticks: 6 },
    shapes: noiseBand(),
    isFirst: true,
  });
  addChart({
    title: "Service level, %",
    dotsOf: ({ service }) => (service ? [service] : []),
    xaxis: { range: [lowest - (100 - lowest) / 5, 100], fixedrange: true },
  });
  addChart({
    title: "Load of the bottleneck, %",
    dotsOf: ({ load }) => (load ? [load] : []),
    xaxis: { range: [0, 100], fixedrange: true },
  });
}

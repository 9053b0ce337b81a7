// Three dot plots with a row for each scenario: cost by seed, service level and bottleneck load.

const ROW_HEIGHT = 24;
const DOT = "#0072b2";
const solved = data.results.filter((result) => !result.error);
const reference = data.reference ?? 0;

/** `values` gives a scenario's numbers, and `text` describes one. */
function dots(xaxis, values, text) {
  const points = solved.flatMap((result, row) =>
    values(result)
      .filter((value) => value !== null)
      .map((value) => ({ result, row, value })),
  );
  return {
    type: "scatter",
    mode: "markers",
    xaxis,
    x: points.map(({ value }) => value),
    y: points.map(({ row }) => row),
    hovertext: points.map(({ result, value }) => lines(result.name, text(value, result))),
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
  const costs = data.results[0].seed_costs.filter((cost) => cost !== null).map((cost) => cost - reference);
  if (!costs.length) return [];
  const sides = { x0: Math.min(...costs), x1: Math.max(...costs), yref: "paper", y0: 0, y1: 1 };
  return [{ type: "rect", ...sides, layer: "below", fillcolor: "#d9dee4", line: { color: "#b4bcc5", width: 1 } }];
}

function comparisonFigure() {
  const percent = (share) => (share === null ? null : 100 * share);
  const axis = (text, domain, more) => ({ title: { text }, domain, side: "top", gridcolor: GRID, ...more });
  const lowest = Math.min(99, ...solved.map((result) => percent(result.service_level) ?? 100));
  const label = (result) => literal(shortened(result.name, 45)) + (result.feasible ? "" : " ✖");
  return {
    traces: [
      dots("x", (result) => result.seed_costs.map((cost) => (cost === null ? null : cost - reference)), number),
      dots("x2", (result) => [percent(result.service_level)], (value) => `${number(value)} % on time`),
      dots("x3", (result) => [percent(result.bottleneck_load)], (load, at) => `${at.bottleneck}: ${number(load)} %`),
    ],
    layout: {
      margin: { t: 50, b: 6, r: 16 },
      shapes: noiseBand(),
      xaxis: axis(data.reference === null ? "Cost" : "Cost against the base", [0, 0.52], { zeroline: false }),
      xaxis2: axis("Service level, %", [0.58, 0.76], { range: [lowest - (100 - lowest) / 5, 100] }),
      xaxis3: axis("Bottleneck load, %", [0.82, 1], { range: [0, 100] }),
      yaxis: {
        tickvals: solved.map((_, row) => row),
        ticktext: solved.map(label),
        range: [solved.length - 0.5, -0.5],
        automargin: true,
        ticklabelstandoff: 10,
        fixedrange: true,
        zeroline: false,
        gridcolor: GRID,
      },
    },
  };
}

if (solved.length) {
  const height = 60 + ROW_HEIGHT * solved.length;
  const chart = new Chart({ label: "Cost, service level and load", height, figure: comparisonFigure });
  chart.events.plotly_doubleclick = () => Plotly.relayout(chart.node, { "xaxis.autorange": true });
  document.querySelector(".charts").append(chart.node);
}

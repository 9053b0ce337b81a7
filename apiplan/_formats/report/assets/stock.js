// A chart of stock against demand and safety stock for each product that can be stored.

const [STOCK, DEMAND, ORDERED, TARGET] = ["#0072b2", "#b4bcc5", "#dcc9a0", "#b87400"];
const SHOWN_STOCKS = 6;

const stockSection = document.getElementById("stock");
const stockGrid = stockSection.querySelector(".charts");

function stockFacts(product, period) {
  if (!period) return ["At the start", `Stock: ${number(product.initial)}`];
  const names = ["stock", "demand", "givenUp", "ordered", "target", "expired"];
  const [stock, demand, givenUp, ordered, target, expired] = names.map((name) => product[name]?.[period - 1] ?? 0);
  return [
    periodTexts[period - 1],
    stock < 0 ? `Backlog at its end: ${number(-stock)}` : `Stock at its end: ${number(stock)}`,
    demand && `Demand: ${number(demand)}`,
    givenUp && `Given up: ${number(givenUp)}`,
    ordered && `Sales orders due: ${number(ordered)}`,
    target && `Safety stock: ${number(target)}`,
    expired && `Expired: ${number(expired)}`,
    product.limit !== null && `Storage limit: ${number(product.limit)}`,
  ];
}

function stockFigure(product) {
  const first = Math.max(0, Math.floor(periodsAt(view.range[0])));
  const last = Math.ceil(periodsAt(view.range[1]));
  const points = [0, ...allPeriods].slice(first, Math.max(0, last) + 1);
  const stockAt = (period) => (period ? (product.stock?.[period - 1] ?? 0) : product.initial);
  const series = (name, values, keep, style, place = periodEnd) => {
    const kept = values ? points.filter((period) => period && keep(values[period - 1], period)) : [];
    return {
      name,
      type: "scatter",
      x: kept.map(place),
      y: kept.map((period) => values[period - 1]),
      hoverinfo: "skip",
      ...style,
    };
  };
  const bars = (name, values, color, below) => {
    const kept = points.filter((period) => values?.[period - 1]);
    const width = kept.map((period) => 0.8 * (isDated ? dateScale.span(periodLength(period)) : 1));
    const base = kept.map((period) => below?.[period - 1] ?? 0);
    return series(name, values, Boolean, { type: "bar", width, base, marker: { color } }, periodMiddle);
  };
  const isChecked = (_, period) => (clock.periods - period) % clock.checkEvery === 0;
  const limit = product.limit === null ? [] : view.range;
  const traces = [
    bars("demand", product.demand, DEMAND),
    bars("sales orders", product.ordered, ORDERED, product.demand),
    series("safety stock", product.target, isChecked, {
      mode: "lines+markers",
      marker: { size: 3 },
      line: { color: TARGET, width: 1.5, dash: "4px,3px" },
    }),
    {
      name: "storage limit",
      mode: "lines",
      x: limit.map(periodScale.place),
      y: limit.map(() => product.limit),
      line: { color: INK, width: 1.5, dash: "dot" },
      hoverinfo: "skip",
    },
    {
      name: "stock",
      mode: "lines",
      x: points.map(periodEnd),
      y: points.map(stockAt),
      line: { color: STOCK, width: 2 },
      hoverinfo: "text",
      hovertext: points.map((period) => hoverText(stockFacts(product, period))),
    },
    series("backlog", product.stock, (stock) => stock < 0, {
      mode: "markers",
      marker: { symbol: "triangle-down", size: 8, color: ALARM },
    }),
    series(
      "expired",
      product.expired,
      Boolean,
      { mode: "markers", marker: { symbol: "x", size: 9, color: INK } },
      periodMiddle,
    ),
  ];
  const layout = {
    margin: { l: 52, r: 16, t: 6, b: 38 },
    hovermode: "x",
    hoverdistance: -1,
    xaxis: sharedAxis(periodScale),
    yaxis: { ...amountAxis(), automargin: true },
    shapes: frozenZone(periodScale),
  };
  return { traces: traces.filter(({ x }) => x.length), layout };
}

function stockItem([index, product]) {
  const chart = new Chart({
    label: `Stock of ${product.name}`,
    height: 175,
    figure: () => stockFigure(product),
    events: zoomEvents(periodScale),
    paperShare: () => (view.products?.size === 1 ? 1 : 0.489),
  });
  const spot = (period) => ({
    ...(period ? periodSpan(period) : { start: 0, end: 0 }),
    facts: () => stockFacts(product, period),
  });
  new Cursor(chart, periodScale, [product.name], () => [0, ...allPeriods].map(spot));
  const service = product.service === null ? "" : `, ${product.service} on time`;
  const caption = element("figcaption", {}, element("strong", {}, product.name), product.kind + service);
  return { node: element("figure", {}, caption, chart.node), keys: [index] };
}

const storedProducts = [...data.products.entries()].filter(([, { stored }]) => stored);
const stockItems = storedProducts.sort(([, one], [, other]) => one.rank - other.rank).map(stockItem);
lists.set("stock", new List(stockGrid, stockItems, SHOWN_STOCKS, "stock charts"));
for (const { node } of stockItems) stockGrid.append(node);

fillLegend(stockSection, [
  ["Stock", `border-top: 2px solid ${STOCK}`],
  ["Demand", `height: 12px; background: ${DEMAND}`],
  data.products.some(({ ordered }) => ordered) && ["Sales orders due", `height: 12px; background: ${ORDERED}`],
  data.products.some(({ target }) => target) && ["Safety stock", `border-top: 2px dashed ${TARGET}`],
  data.products.some(({ stock }) => stock?.some((value) => value < 0)) && ["Backlog", `color: ${ALARM}`, "▼"],
  data.products.some(({ expired }) => expired) && ["Expired", "", "✖"],
  data.products.some(({ limit }) => limit !== null) && [
    "Storage limit, which also counts stock in QC",
    `border-top: 2px dotted ${INK}`,
  ],
  frozenLegend,
]);

// The section with the Gantt chart: its blocks and its legend.

const ganttSection = document.getElementById("schedule");
let ganttCharts = [];

const stripes = (angle, colour) => `repeating-linear-gradient(${angle}deg, ${colour} 0 1px, ${CLEAR} 1px 5px)`;

/** Names the colours if each stands for one product. */
function batchLegend() {
  const colours = new Map(
    campaigns.filter(isChosen).map((campaign) => [campaign.process.label, coloursOf(campaign)[0]]),
  );
  const swatch = (background) => `height: 16px; background: ${background}`;
  if (new Set(colours.values()).size === colours.size) {
    return [...colours].map(([label, colour]) => [`Batches of ${label}`, swatch(colour)]);
  }
  const mixed = swatch(`linear-gradient(90deg, ${PALETTE[0][0]} 50%, ${PALETTE[1][0]} 50%)`);
  return [["Batches (related products share a colour)", mixed]];
}

function laneSpots(lane) {
  const spots = (things, facts) =>
    things.filter(({ lanes }) => lanes.includes(lane)).map((thing) => ({ ...thing, facts: () => facts(thing) }));
  return [
    ...spots(campaigns, campaignFacts),
    ...spots(ghosts.filter(isChosen), ghostFacts).map((spot) => ({ ...spot, isBehind: true })),
    ...spots([...changeovers.filter(isChangeoverShown), ...shutdowns, ...outages, ...farCampaigns], ownFacts),
  ];
}

function ganttChart(lanes) {
  const chart = new Chart({
    label: "Gantt chart of the campaigns by unit",
    height: lanes.length * LANE_HEIGHT + (isDated ? 44 : 76),
    figure: (width) => new GanttFigure(lanes, width).figure(),
    events: zoomEvents(timeScale),
  });
  const names = lanes.map((lane) => data.lanes[lane]);
  new Cursor(chart, timeScale, names, (row) => laneSpots(lanes[row]));
  return chart;
}

/** Under a filter, only the lanes in which something is chosen. An outage counts as a change. */
function showGantt() {
  const shown = [...campaigns, ...ghosts].filter(isChosen).concat(view.onlyChanges ? outages : []);
  const used = new Set(shown.flatMap(({ lanes }) => lanes));
  const isFiltered = Boolean(view.products || view.onlyChanges || view.order);
  const lanes =
    view.unit === null ? [...data.lanes.keys()].filter((lane) => !isFiltered || used.has(lane)) : [view.unit];
  for (const chart of ganttCharts) chart.discard();
  ganttCharts = inBlocks(lanes).map(ganttChart);
  const content = lanes.length
    ? ganttCharts.map(({ node }) => node)
    : [element("p", {}, "There are no campaigns to show.")];
  ganttSection.querySelector(".charts").replaceChildren(...content);
  fillLegend(ganttSection, [
    ["Set-up", `height: 6px; background: ${SETUP}`],
    ...batchLegend(),
    ["Cleaning", `height: 11px; background: ${CLEANING}`],
    changeovers.length && ["Changeover", "", "◇"],
    data.calendars.length && ["Pause", `height: 16px; background: ${PAUSE}`],
    shutdowns.length && ["Shutdown", `height: 16px; background: ${stripes(135, SHUTDOWN)}, ${SHUTDOWN_GROUND}`],
    outages.length && [
      "Outage",
      `height: 16px; background: ${stripes(45, OUTAGE)}, ${stripes(135, OUTAGE)}, ${OUTAGE_GROUND}`,
    ],
    view.whole[1] - view.whole[0] > horizonEnd + 1e-6 && [
      "Outside the horizon",
      `height: 16px; background: ${OUTSIDE}`,
    ],
    farCampaigns.length && ["A campaign far outside the horizon", `color: ${ALARM}`, "►"],
    isFiltered && ["Other campaigns", `height: 11px; background: ${OTHER}`],
    isShipmentShown() && ["Shipment", `height: 14px; min-width: 0; border-right: 2px dotted ${INK}`],
    campaigns.some(({ broken }) => broken) && ["Breaks a rule", `color: ${ALARM}`, "✖"],
    data.compared && ["Added", "", "✚"],
    data.compared && ["Changed", "", "▼"],
    data.compared && ["Earlier plan", `height: 6px; border: 1px solid ${INK}`],
    frozenLegend,
  ]);
}

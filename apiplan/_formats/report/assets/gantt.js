// The section with the Gantt chart: its blocks and its legend.

const ganttSection = document.getElementById("schedule");
let ganttCharts = [];

/** Names the colours if each stands for one product. */
function batchLegend() {
  const colours = new Map(
    campaigns.filter(isChosen).map((campaign) => [campaign.process.label, coloursOf(campaign)[0]]),
  );
  const swatch = (background) => `height: 16px; background: ${background}`;
  if (new Set(colours.values()).size === colours.size) {
    return [...colours].map(([label, colour]) => [`Batches of ${shortened(label, 30)}`, swatch(colour)]);
  }
  const mixed = swatch(`linear-gradient(90deg, ${PALETTE[0][0]} 50%, ${PALETTE[1][0]} 50%)`);
  return [["Batches (related products share a colour)", mixed]];
}

/** Under a filter, only the lanes in which something is chosen. */
function showGantt() {
  const used = new Set([...campaigns, ...ghosts].filter(isChosen).flatMap(({ lanes }) => lanes));
  const isFiltered = Boolean(view.products || view.onlyChanges || view.order);
  const lanes = [...data.lanes.keys()].filter((lane) => !isFiltered || used.has(lane));
  for (const chart of ganttCharts) chart.discard();
  ganttCharts = inBlocks(lanes).map(
    (block) =>
      new Chart({
        label: "Gantt chart of the campaigns by unit",
        height: block.length * LANE_HEIGHT + (isDated ? 44 : 76),
        figure: (width) => new GanttFigure(block, width).figure(),
        events: zoomEvents(timeScale),
      }),
  );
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
    data.shutdowns.length && [
      "Shutdown",
      `height: 16px; background: repeating-linear-gradient(135deg, ${SHUTDOWN} 0 1px, ${SHUTDOWN_GROUND} 1px 4px)`,
    ],
    isFiltered && ["Other campaigns", `height: 11px; background: ${OTHER}`],
    isShipmentShown() && ["Shipment", `height: 14px; min-width: 0; border-right: 2px dotted ${INK}`],
    campaigns.some(({ broken }) => broken) && ["Breaks a rule", `color: ${ALARM}`, "✖"],
    data.compared && ["Added", "", "✚"],
    data.compared && ["Changed", "", "▼"],
    data.compared && ["Earlier plan", `height: 6px; border: 1px solid ${INK}`],
    frozenLegend,
  ]);
}

// The load of each unit in each period, in shades of one colour, which also read in grey.

const SHADES = ["#ffffff", "#d2e4f3", "#8bbbdd", "#3b83bb", "#08396b"];
const LOAD_ROW_HEIGHT = 22;

function loadFigure(units, width) {
  const margin = { l: laneNameWidth + 44, r: 16, t: 4, b: 38 };
  const cellWidth = (width - margin.l - margin.r) / periodsInView();
  const z = units.map((unit) => data.load[unit]);
  const average = (row) => row.reduce((sum, load, index) => sum + load * periodLength(index + 1), 0) / horizonEnd;
  const averages = z.map((row) => Math.round(average(row)));
  const heatmap = {
    type: "heatmap",
    x: [0, ...allPeriods].map(periodEnd),
    z,
    zmin: 0,
    zmax: 100,
    colorscale: SHADES.map((shade, step) => [step / (SHADES.length - 1), shade]),
    showscale: false,
    ygap: 2,
    text: z.map((row) => row.map((load) => (load ? load.toFixed(0) : " "))),
    texttemplate: cellWidth >= 26 ? "%{text}" : "",
    textfont: { size: 10 },
    hoverinfo: "text",
    hovertext: z.map((row, place) =>
      row.map((load, index) => lines(`${data.lanes[units[place]]}: ${load} %`, periodTexts[index])),
    ),
  };
  const layout = {
    margin,
    xaxis: { ...sharedAxis(periodScale), showgrid: false, ticks: "outside", ticklen: 3 },
    yaxis: { ...laneAxis(units.map((unit, row) => `${laneNames[unit]} · ${averages[row]} %`)), ticks: "" },
    shapes: frozenZone(periodScale, 0),
  };
  return { traces: [heatmap], layout };
}

const loadSection = document.getElementById("load");
for (const units of inBlocks([...data.load.keys()])) {
  const chart = new Chart({
    label: "Load of the units by period",
    height: units.length * LOAD_ROW_HEIGHT + 42,
    figure: (width) => loadFigure(units, width),
    events: zoomEvents(periodScale),
  });
  loadSection.querySelector(".charts").append(chart.node);
}
fillLegend(loadSection, [
  ...SHADES.map((shade, step) => [`${25 * step} %`, `height: 12px; border: 1px solid ${GRID}; background: ${shade}`]),
  frozenLegend && [frozenLegend[0], `height: 14px; border-right: 2px dashed ${FROZEN}`],
]);

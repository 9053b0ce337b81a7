// The load of each unit in each period, in shades of one colour, which also read in grey.

const SHADES = ["#ffffff", "#d2e4f3", "#8bbbdd", "#3b83bb", "#08396b"];
const LOAD_ROW_HEIGHT = laneNames.mayWrap ? 32 : 22;

const loadFacts = (unit, period) => [`${data.lanes[unit]}: ${data.load[unit][period - 1]} %`, periodTexts[period - 1]];

function loadFigure(units, width) {
  const names = laneNames.beside(width);
  const margin = { l: names.margin + 44, r: 16, t: 4, b: 38 };
  const room = width - margin.l - margin.r;
  const cellWidth = room / periodsInView();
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
    texttemplate: cellWidth >= 21 ? "%{text}" : "",
    textfont: { size: 10 },
    hoverinfo: "text",
    hovertext: units.map((unit) => allPeriods.map((period) => hoverText(loadFacts(unit, period)))),
  };
  const layout = {
    margin,
    xaxis: { ...sharedAxis(periodScale), showgrid: false, ticks: "outside", ticklen: 3, nticks: room < 300 ? 3 : 0 },
    yaxis: { ...rowAxis(units.map((unit, row) => `${names.texts[unit]} · ${averages[row]} %`)), ticks: "" },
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
  const spotsOf = (row) =>
    allPeriods.map((period) => ({ ...periodSpan(period), facts: () => loadFacts(units[row], period) }));
  const names = units.map((unit) => data.lanes[unit]);
  new Cursor(chart, periodScale, names, spotsOf);
  loadSection.querySelector(".charts").append(chart.node);
}
fillLegend(loadSection, [
  ...SHADES.map((shade, step) => [`${25 * step} %`, `height: 12px; border: 1px solid ${GRID}; background: ${shade}`]),
  frozenLegend && [frozenLegend[0], `height: 14px; border-right: 2px dashed ${FROZEN}`],
]);

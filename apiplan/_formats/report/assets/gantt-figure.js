// One block of the Gantt chart as a plotly figure.
// No meaning rests on colour alone: phases differ in height, and marks in shape.

/** Okabe and Ito's colours for colour-blind readers, each with the colour of text on it. */
const PALETTE = [
  ["#0072b2", "white"],
  ["#e69f00", "black"],
  ["#009e73", "black"],
  ["#f0e442", "black"],
  ["#56b4e9", "black"],
  ["#d55e00", "black"],
  ["#cc79a7", "black"],
];
const [SETUP, CLEANING, OTHER, SHUTDOWN] = ["#4a545f", "#b4bcc5", "#e2e6ea", "#98a2ad"];
const LANE_HEIGHT = 44;
const BAR = 0.68;
const NARROWEST_BATCH = 5;
const SHUTDOWN_GROUND = "#eef0f3";
const [OUTAGE, OUTAGE_GROUND] = ["#d98a63", "#fdf0e9"];
const OUTSIDE = "rgba(29, 38, 48, 0.1)";
const PAUSE = "#e6ddcb";
/** Pauses of fewer pixels are left out, since they would blur into a tint. */
const NARROWEST_PAUSE = 0.5;
const HATCH_GAP = 7;
const SMALL_FONT = 9;
const CLEAR = "rgba(0, 0, 0, 0)";

const coloursOf = (campaign) => PALETTE[campaign.process.colour % PALETTE.length];
const isShipmentShown = () => Number.isFinite(view.order?.shipped);
const isChangeoverShown = ({ from, to }) => (from && isChosen(from)) || isChosen(to);
const ownFacts = ({ facts }) => facts;

/** For each length that a bar may have room for, the longest first: the short form of each product's name. */
const barLabels = [40, 20, 10].map((most) => {
  const names = [...new Set(data.processes.map(({ label }) => label))];
  const labels = distinctLabels(names, ({ length }) => length <= most);
  return new Map(names.map((name, place) => [name, labels[place]]));
});

/** Plotly's shapes that shade the time before and after the horizon. */
function outsideHorizon() {
  const [first, last] = view.range;
  const style = { type: "rect", yref: "paper", y0: 0, y1: 1, layer: "below", fillcolor: OUTSIDE, line: { width: 0 } };
  return [
    [first, Math.min(0, last)],
    [Math.max(horizonEnd, first), last],
  ]
    .filter(([start, end]) => start < end)
    .map(([start, end]) => ({ ...style, x0: timeScale.place(start), x1: timeScale.place(end) }));
}

class GanttFigure extends LaneFigure {
  /** One bar covers neighbouring lanes with the same calendar, which keeps years of weekends quick to draw. */
  pauses(name, opacity) {
    const pieces = data.calendars.flatMap(({ lanes, pauses }) => {
      const rows = new Set(lanes.filter((lane) => this.rows.has(lane)).map((lane) => this.rows.get(lane)));
      const shown = pauses
        .map(([start, end]) => cutToView(start, end))
        .filter(({ start, end }) => (end - start) * this.pixels >= NARROWEST_PAUSE);
      return [...rows].flatMap((first) => {
        if (rows.has(first - 1)) return [];
        let count = 1;
        while (rows.has(first + count)) count++;
        return shown.map((span) => ({ ...span, count, row: first + (count - 1) / 2 }));
      });
    });
    const bars = this.bars(name, pieces, { height: 1, marker: { color: PAUSE, opacity } });
    return { ...bars, width: pieces.map(({ count }) => count), offset: null };
  }

  standstills() {
    const [planned, sudden] = [shutdowns, outages].map((rows) => this.pieces(this.items(rows), "start", "end"));
    const ground = (name, pieces, color) => this.bars(name, pieces, { height: 1, marker: { color }, facts: ownFacts });
    return [
      ground("shutdowns", planned, SHUTDOWN_GROUND),
      this.strokes("hatching", this.hatching(planned, 1), SHUTDOWN),
      ground("outages", sudden, OUTAGE_GROUND),
      this.strokes("cross-hatching", [...this.hatching(sudden, 1), ...this.hatching(sudden, -1)], OUTAGE),
    ];
  }

  /**
   * As lines, since plotly's own patterns swell a printed PDF by megabytes. They rise if the `slope` is 1, and fall if
   * it is -1. Along each, `x + slope * y` is the same number of pixels.
   */
  hatching(pieces, slope) {
    const strokes = [];
    for (const { row, start, end } of pieces) {
      const [left, right] = [start, end].map((time) => (time - view.range[0]) * this.pixels);
      const [low, high] = [row, row + 1].map((edge) => slope * edge * LANE_HEIGHT).sort((one, other) => one - other);
      for (let sum = Math.ceil((left + low) / HATCH_GAP) * HATCH_GAP; sum < right + high; sum += HATCH_GAP) {
        const point = (x) => [view.range[0] + x / this.pixels, (slope * (sum - x)) / LANE_HEIGHT - 0.5];
        strokes.push([point(Math.max(left, sum - high)), point(Math.min(right, sum - low))]);
      }
    }
    return strokes;
  }

  phases(items) {
    const batches = this.pieces(items, "running", "done");
    const phase = (name, pieces, height, marker) => this.bars(name, pieces, { height, marker, facts: campaignFacts });
    return [
      phase("set-up", this.pieces(items, "start", "ready"), 0.2, { color: SETUP }),
      phase("cleaning", this.pieces(items, "done", "end"), 0.4, { color: CLEANING }),
      phase("batches", batches, BAR, {
        color: batches.map(({ of }) => coloursOf(of)[0]),
        line: { color: "rgba(0, 0, 0, 0.45)", width: 0.5 },
      }),
      this.batchEnds(batches),
      this.pauses("pauses over bars", 0.55),
      ...this.labels(batches),
    ];
  }

  /** A notch where each later batch starts, if they are far enough apart to tell. */
  batchEnds(pieces) {
    const notches = [];
    for (const { of, row, start, end } of pieces) {
      const step = of.process.cycle;
      if (step * this.pixels < NARROWEST_BATCH) continue;
      const startOf = (batch) => (of.later ? of.later[batch - 1] : of.running + batch * step);
      const passed = of.later ? countUpTo(of.later, start) : Math.floor((start - of.running) / step);
      for (let batch = passed + 1; batch < of.batches && startOf(batch) < end; batch++) {
        for (const side of [-BAR, BAR]) notches.push([2, 3].map((part) => [startOf(batch), row + side / part]));
      }
    }
    return this.strokes("batch ends", notches, "white");
  }

  /** The product, with the number of batches or cut short as there is room. A short name may stand upright. */
  labels(pieces) {
    const [level, upright] = [[], []];
    for (const piece of pieces) {
      const { label } = piece.of.process;
      const room = (piece.end - piece.start) * this.pixels;
      if (room < SMALL_FONT - 1) continue;
      const candidates = [`${label} ×${piece.of.batches}`, label, ...barLabels.map((labels) => labels.get(label))];
      const text = candidates.find((candidate) => textWidth(candidate) <= room - 3);
      const small = textWidth(label, SMALL_FONT);
      if (text) level.push({ ...piece, text, size: FONT });
      else if (small <= room - 1) level.push({ ...piece, text: label, size: SMALL_FONT });
      else if (small <= BAR * LANE_HEIGHT) upright.push({ ...piece, text: label, size: SMALL_FONT });
    }
    const lettering = (labelled) => ({
      text: labelled.map(({ text }) => literal(text)),
      textfont: { size: labelled.map(({ size }) => size), color: labelled.map(({ of }) => coloursOf(of)[1]) },
    });
    return [
      this.points("labels", level, 0, { mode: "text", ...lettering(level) }),
      {
        ...this.bars("upright labels", upright, { height: BAR, marker: { color: CLEAR } }),
        ...lettering(upright),
        textangle: -90,
        textposition: "inside",
        insidetextanchor: "middle",
        constraintext: "none",
      },
    ];
  }

  changeovers() {
    const items = this.items(changeovers.filter(isChangeoverShown));
    const signs = items.map(({ of, row }) => ({ row, ...cutToView(of.start, of.end) }));
    return [
      this.bars("changeover times", this.pieces(items, "start", "end"), { height: 0.06, marker: { color: INK } }),
      this.points("changeovers", signs, 0, {
        marker: { symbol: "diamond", size: 8, color: "white", line: { color: INK, width: 1.5 } },
        hoverinfo: "text",
        hovertext: items.map(({ of }) => hoverText(of.facts)),
      }),
    ];
  }

  marks(items) {
    const having = (test) =>
      this.pieces(
        items.filter(({ of }) => test(of)),
        "start",
        "end",
      );
    const earlier = this.pieces(this.items(ghosts.filter(isChosen)), "start", "end");
    const sign = (name, pieces, symbol, color = INK) =>
      this.points(name, pieces, -0.36, { marker: { symbol, color, size: 9, line: { color: "white", width: 0.7 } } });
    return [
      this.bars("earlier", earlier, {
        height: 0.1,
        shift: 0.43,
        marker: { color: "white", line: { color: INK, width: 1 } },
        facts: ghostFacts,
      }),
      this.bars(
        "outlines",
        having((of) => of.change || of.broken),
        { height: BAR, marker: { color: CLEAR, line: { color: INK, width: 1.5 } } },
      ),
      sign(
        "added",
        having((of) => !of.broken && of.change && !of.before),
        "cross",
      ),
      sign(
        "changed",
        having((of) => !of.broken && of.before),
        "triangle-down",
      ),
      sign(
        "broken",
        having((of) => of.broken),
        "x",
        ALARM,
      ),
    ];
  }

  arrows() {
    const items = this.items(farCampaigns.filter(({ campaign }) => isChosen(campaign)));
    const signs = items.map(({ of, row }) => ({ ...of, row }));
    const symbol = signs.map(({ campaign }) => (campaign.start > 0 ? "triangle-right" : "triangle-left"));
    return this.points("far campaigns", signs, 0, {
      marker: { symbol, size: 14, color: ALARM },
      cliponaxis: false,
      hoverinfo: "text",
      hovertext: signs.map(({ facts }) => hoverText(facts)),
    });
  }

  /** A dotted line where the chosen sales order leaves. */
  shipment() {
    if (!isShipmentShown() || view.order.shipped < view.range[0] || view.order.shipped > view.range[1]) return [];
    const ends = [-0.5, this.lanes.length - 0.5].map((row) => [view.order.shipped, row]);
    return [{ ...this.strokes("shipment", [ends], INK), line: { color: INK, width: 2, dash: "dot" } }];
  }

  /** Each period's number at its middle, on an axis of time. */
  periodTicks() {
    const least = Math.max(1, periodsInView() / clamped((this.pixels * (view.range[1] - view.range[0])) / 30, 3, 13));
    const power = 10 ** Math.floor(Math.log10(least));
    const step = power * [1, 2, 5, 10].find((digit) => digit * power >= least);
    const periods = allPeriods.filter((period) => period % step === 0);
    const tickvals = periods.map((period) => timeAfter(period - 0.5));
    return { title: titled("Period"), tickvals, ticktext: periods.map(String) };
  }

  figure() {
    const chosen = this.items(campaigns.filter(isChosen));
    const others = this.pieces(this.items(campaigns.filter((campaign) => !isChosen(campaign))), "start", "end");
    const traces = [
      this.pauses("pauses", 1),
      ...this.standstills(),
      this.bars("others", others, { height: 0.4, marker: { color: OTHER }, facts: campaignFacts }),
      ...this.phases(chosen),
      ...this.changeovers(),
      ...this.marks(chosen),
      this.arrows(),
      ...this.shipment(),
    ].filter(({ x }) => x.length);
    const dividers = this.lanes.map((_, row) => ({
      type: "line",
      xref: "paper",
      x0: 0,
      x1: 1,
      y0: row + 0.5,
      y1: row + 0.5,
      layer: "below",
      line: { color: GRID, width: 1 },
    }));
    const layout = {
      margin: this.margin,
      xaxis: { ...sharedAxis(timeScale), side: "top", showline: true, linecolor: AXIS },
      yaxis: rowAxis(this.lanes.map((lane) => this.names.texts[lane])),
      shapes: [...dividers, ...outsideHorizon(), ...frozenZone(timeScale)],
    };
    traces.push({ type: "scatter", x: [null], y: [null] }); // plotly draws no axis that has no trace
    if (!isDated) {
      layout.xaxis2 = {
        ...sharedAxis(numberScale),
        ...this.periodTicks(),
        overlaying: "x",
        side: "bottom",
        showgrid: false,
        fixedrange: true,
      };
      traces.push({ type: "scatter", x: [null], y: [null], xaxis: "x2" });
    }
    return { traces, layout };
  }
}

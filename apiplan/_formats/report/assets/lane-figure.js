// Turns things with times into plotly's traces, for one block of lanes and the stretch of time in view.
// An item is a thing (`of`) with the `row` in which it stands, and a piece is an item with a `start` and an `end`.

class LaneFigure {
  constructor(lanes, width) {
    this.lanes = lanes;
    this.rows = new Map(lanes.map((lane, row) => [lane, row]));
    this.names = laneNames.beside(width);
    this.margin = { l: this.names.margin, r: 16, t: isDated ? 36 : 40, b: isDated ? 8 : 36 };
    this.pixels = (width - this.margin.l - this.margin.r) / (view.range[1] - view.range[0]);
  }

  items(things) {
    return things
      .filter(({ start, end }) => end >= view.range[0] && start <= view.range[1])
      .flatMap((of) =>
        of.lanes.filter((lane) => this.rows.has(lane)).map((lane) => ({ of, row: this.rows.get(lane) })),
      );
  }

  /** The parts of the items between two of their times, cut to the view so that labels and hover texts stay in it. */
  pieces(items, from, to) {
    return items
      .map(({ of, row }) => ({ of, row, ...cutToView(of[from], of[to]) }))
      .filter(({ start, end }) => end > start);
  }

  bars(name, pieces, { height, shift = 0, marker, facts }) {
    return {
      name,
      type: "bar",
      orientation: "h",
      base: pieces.map(({ start }) => timeScale.place(start)),
      x: pieces.map(({ start, end }) => timeScale.span(end - start)),
      y: pieces.map(({ row }) => row),
      width: height,
      offset: shift - height / 2,
      marker: { line: { width: 0 }, ...marker },
      hoverinfo: facts ? "text" : "skip",
      hovertext: facts && pieces.map(({ of }) => hoverText(facts(of))),
    };
  }

  /** Thin lines, each between two points of a time and a row. */
  strokes(name, pairs, color) {
    const x = pairs.flatMap((pair) => [...pair.map(([time]) => timeScale.place(time)), null]);
    const y = pairs.flatMap((pair) => [...pair.map(([, row]) => row), null]);
    return { name, type: "scatter", mode: "lines", x, y, line: { color, width: 1 }, hoverinfo: "skip" };
  }

  /** A point for each piece, at its middle. */
  points(name, pieces, shift, style) {
    const x = pieces.map(({ start, end }) => timeScale.place((start + end) / 2));
    return {
      name,
      type: "scatter",
      mode: "markers",
      x,
      y: pieces.map(({ row }) => row + shift),
      hoverinfo: "skip",
      ...style,
    };
  }
}

// Fits users' names into charts, so that they can still be told apart. They reach plotly only through `literal`.

const FONT = 11;
const FONT_FAMILY = getComputedStyle(document.body).fontFamily;
const [HOVER_WIDTH, HOVER_LENGTH] = [560, 400];
/** The pixels that the names beside a chart may take, at least and at most, and as a share of the chart. */
const NAME_ROOM = { least: 90, most: 210, share: 0.32 };

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `${FONT}px ${FONT_FAMILY}`;
const textWidth = (text, size = FONT) => (ruler.measureText(text).width * size) / FONT;

/** Plotly reads tags and entities in every label and hover text. */
const literal = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

/** The largest count up to `most` that passes the test, or else 1. */
function largestCount(most, passes) {
  let [low, high] = [1, most];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (passes(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** The lines of a text. They end at a space, unless that would leave half of the line empty. */
function wrapped(text, width) {
  if (text.length < 2 || textWidth(text) <= width) return [text];
  const letters = [...text];
  const count = largestCount(letters.length, (count) => textWidth(letters.slice(0, count).join("")) <= width);
  const space = letters.lastIndexOf(" ", count);
  const end = space > count / 2 ? space : count;
  return [letters.slice(0, end).join(""), ...wrapped(letters.slice(end).join("").trimStart(), width)].filter(Boolean);
}

/** Leaves out as much of the middle as it must. `endShare` is the part of what is kept that comes from the end. */
function shortened(text, fits, endShare = 0.5) {
  if (fits(text)) return text;
  const letters = [...text];
  const keeping = (count) => {
    const last = Math.floor(count * endShare);
    return [...letters.slice(0, count - last), "…", ...letters.slice(letters.length - last)].join("");
  };
  return keeping(largestCount(letters.length - 1, (count) => fits(keeping(count))));
}

/** The groups of places at which a list has the same value. */
function repeatsIn(values) {
  const places = new Map(values.map((value) => [value, []]));
  values.forEach((value, place) => places.get(value).push(place));
  return [...places.values()].filter((group) => group.length > 1);
}

/** Names that would be shortened alike show the place where they differ. If that is not enough, they are numbered. */
function distinctLabels(names, fits) {
  const labels = names.map((name) => shortened(name, fits));
  for (const group of repeatsIn(labels)) {
    const spellings = group.map((place) => [...names[place]]);
    const differs = spellings[0].findIndex((letter, at) => spellings.some((other) => other[at] !== letter));
    const from = Math.max(0, (differs < 0 ? spellings[0].length : differs) - 5);
    group.forEach((place, at) => (labels[place] = shortened(`…${spellings[at].slice(from).join("")}`, fits, 0)));
  }
  for (const group of repeatsIn(labels)) {
    for (const place of group) labels[place] = shortened(`${place + 1}: ${names[place]}`, fits, 0);
  }
  return labels;
}

/** The names of the rows of charts, in up to two lines each. */
class RowNames {
  constructor(names) {
    this.names = names;
    this.mayWrap = names.some((name) => textWidth(name) > NAME_ROOM.least);
  }

  /** Beside a chart of this width: their `texts` for plotly, and the `margin` that they need. */
  beside(chartWidth) {
    const room = Math.max(NAME_ROOM.least, Math.min(NAME_ROOM.most, NAME_ROOM.share * chartWidth));
    if (room !== this.fitted?.room) {
      const fits = (text) => textWidth(text) <= 2 * room && wrapped(text, room).length <= 2;
      const labels = distinctLabels(this.names, fits).map((label) => wrapped(label, room));
      const widest = labels.flat().reduce((widest, line) => Math.max(widest, textWidth(line)), 16);
      this.fitted = { room, texts: labels.map((lines) => lines.map(literal).join("<br>")), margin: widest + 14 };
    }
    return this.fitted;
  }
}

/** `facts` are lines of text, of which the first is the title. Those that are not text are left out. */
function hoverText(facts) {
  const lines = (fact) =>
    fact.length < 60
      ? [fact]
      : wrapped(
          shortened(fact, ({ length }) => length <= HOVER_LENGTH),
          HOVER_WIDTH,
        );
  const [title, ...rest] = facts.filter(Boolean).map((fact) => lines(fact).map(literal).join("<br>"));
  return [`<b>${title}</b>`, ...rest].join("<br>");
}

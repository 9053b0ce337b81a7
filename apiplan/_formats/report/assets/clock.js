// Times are numbers in the instance's unit. Dates are worked out in UTC and handed to plotly as text without a zone,
// so that every viewer sees the plant's own clock.

const clock = data.clock;
const isDated = "origin" in clock;
const horizonEnd = clock.periodEnds[clock.periods];
const allPeriods = Array.from({ length: clock.periods }, (_, index) => index + 1);
const MINUTE = 60_000;
const DAY = 1440 * MINUTE;

/** The number of the rising values that are at most this one. */
function countUpTo(values, value) {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}

const withinPeriods = (index) => clamped(index, 0, clock.periods - 1);
const periodLength = (period) => clock.periodEnds[period] - clock.periodEnds[period - 1];

/** The periods that have passed by a time, with the part of one that has begun. */
function periodsAt(time) {
  const whole = withinPeriods(countUpTo(clock.periodEnds, time) - 1);
  return whole + (time - clock.periodEnds[whole]) / periodLength(whole + 1);
}

function timeAfter(periods) {
  const whole = withinPeriods(Math.floor(periods));
  return clock.periodEnds[whole] + (periods - whole) * periodLength(whole + 1);
}

const periodSpan = (period) => ({ start: clock.periodEnds[period - 1], end: clock.periodEnds[period] });
const periodsInView = () => periodsAt(view.range[1]) - periodsAt(view.range[0]);

function dateText(time, shift = 0) {
  const date = new Date(Math.round(clock.origin + time * clock.tick + shift));
  return Number.isNaN(date.getTime()) ? number(time) : date.toISOString().replace("T", " ").slice(0, -1);
}

function timeText(time) {
  if (!isDated) return number(time);
  return clock.tick <= MINUTE ? dateText(time, 500).slice(0, 19) : dateText(time, MINUTE / 2).slice(0, 16);
}

const spanText = (start, end) => `${timeText(start)} to ${timeText(end)}`;
const lengthText = (length) => number(length) + (clock.unit && ` ${clock.unit}${length === 1 ? "" : "s"}`);

const periodTexts = allPeriods.map((period) => {
  const [start, end] = clock.periodEnds.slice(period - 1, period + 1);
  if (!isDated || (end - start) * clock.tick < DAY) return `Period ${period} (${spanText(start, end)})`;
  const days = new Set([dateText(start, 1000).slice(0, 10), dateText(end, -1000).slice(0, 10)]);
  return `Period ${period} (${[...days].join(" to ")})`;
});

// A scale says where a time lies on an axis (`place`), how long a length is there (`span`), and what time a place is.
// `along` turns a time into a number that rises evenly along the axis, and `back` undoes that.

const evenInTime = { along: (time) => time, back: (time) => time };

const dateScale = {
  ...evenInTime,
  place: (time) => dateText(time),
  span: (length) => length * clock.tick,
  time(place) {
    const [year, month = 1, day = 1, hours = 0, minutes = 0, seconds = 0] = place.split(/[- :]/).map(Number);
    const midnight = new Date(0).setUTCFullYear(year, month - 1, day);
    return (midnight + (hours * 60 + minutes) * MINUTE + seconds * 1000 - clock.origin) / clock.tick;
  },
  axis: () => ({ type: "date" }),
};

const titled = (text) => ({ text, standoff: 4, font: { size: FONT } });

const numberScale = {
  ...evenInTime,
  place: (time) => time,
  span: (length) => length,
  time: (place) => place,
  axis: () => ({ type: "linear", tickformat: ",~f", title: titled(clock.unit ? `Time in ${clock.unit}s` : "Time") }),
};

/** Each period's number stands at its middle. All periods are equally wide, so a length has no span. */
const periodNumberScale = {
  along: periodsAt,
  back: timeAfter,
  place: (time) => periodsAt(time) + 0.5,
  time: (place) => timeAfter(place - 0.5),
  axis: () => ({
    type: "linear",
    title: titled("Period"),
    ...(periodsInView() <= 13 ? { tickmode: "linear", dtick: 1 } : { tickmode: "auto" }),
  }),
};

const timeScale = isDated ? dateScale : numberScale;
const periodScale = isDated ? dateScale : periodNumberScale;
const periodEnd = (period) => periodScale.place(timeAfter(period));
const periodMiddle = (period) => periodEnd(period - 0.5);

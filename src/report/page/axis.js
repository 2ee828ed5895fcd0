"use strict";

// The time axis, drawn anew for the part of the chart that is in view.

const MINUTE = 60e3, HOUR = 60 * MINUTE, DAY = 24 * HOUR, WEEK = 7 * DAY;
const CLOCK_STEPS = [1e3, 5e3, 15e3, MINUTE, 5 * MINUTE, 15 * MINUTE, 30 * MINUTE, HOUR, 2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR];
const A_MONDAY = 4 * DAY;

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

// Round numbers from `first` to `last`, at least `least` apart.
function numberTicks(first, last, least) {
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = [1, 2, 5, 10].map((factor) => factor * decade).find((each) => each >= least);
  const ticks = [];
  for (let index = 0; index <= (last - first) / step; index++) {
    const time = (Math.ceil(first / step) + index) * step;
    if (time <= last) ticks.push({ time, label: String(Number(time.toPrecision(12))) });
  }
  return ticks;
}

// The times from `first` to `last` at which the plant's clock shows a multiple of `step` milliseconds.
// `settings` says what it shows at the start and after each clock change.
function clockTimes({ settings, unit }, first, last, step) {
  return settings.flatMap(([since, shown], index) => {
    const until = settings[index + 1]?.[0] ?? Infinity;
    const earliest = shown + ((index ? Math.max(first, since) : first) - since) * unit;
    const times = [];
    for (let at = Math.ceil((earliest - A_MONDAY) / step) * step + A_MONDAY; ; at += step) {
      const time = since + (at - shown) / unit;
      if (!(time <= last && time < until)) return times;
      times.push({ time, date: new Date(at) });
    }
  });
}

// Days above and clock times below, for a scale of `pixelsPerUnit`.
function dateTicks(clock, first, last, pixelsPerUnit) {
  const pixels = (step) => (step / clock.unit) * pixelsPerUnit;
  const dayStep = pixels(DAY) >= 22 ? DAY : WEEK * Math.ceil(60 / pixels(WEEK));
  const starts = clockTimes(clock, first - dayStep / clock.unit, last, dayStep);
  const days = starts.map(({ time, date }, index) => {
    const [weekday, day, month] = date.toUTCString().replace(",", "").split(" ");
    const labels = dayStep > DAY ? [`${+day} ${month}`] : [`${weekday} ${+day} ${month}`, `${weekday} ${+day}`, weekday.slice(0, 2), weekday[0]];
    return { time, end: starts[index + 1]?.time ?? time + dayStep / clock.unit, labels };
  });
  const step = CLOCK_STEPS.find((each) => pixels(each) >= (each < MINUTE ? 66 : 46));
  const label = (date) => date.toISOString().split("T")[1].slice(0, step < MINUTE ? 8 : 5);
  const ticks = step ? clockTimes(clock, first, last, step).map(({ time, date }) => ({ time, label: label(date) })) : [];
  return { days, ticks };
}

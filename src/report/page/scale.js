
// Where a time lies on the chart, with the stops folded or not.

const chart = document.getElementById("chart");
const from = Number(chart.dataset.from), to = Number(chart.dataset.to);
// Times with their shares of the chart's width. Between them the scale is even.
const EVEN = [[from, 0], [to, 1]];
const FOLDED = chart.dataset.folds ? JSON.parse(chart.dataset.folds) : EVEN;
let corners = FOLDED;

// From a time to a share if `known` is 0, and back if it is 1.
function convert(value, known) {
  let low = 0, high = corners.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (corners[middle][known] <= value) low = middle;
    else high = middle;
  }
  const a = corners[low], b = corners[high], wanted = 1 - known;
  return a[wanted] + ((b[wanted] - a[wanted]) * (value - a[known])) / (b[known] - a[known]);
}

const share = (time) => convert(time, 0);
const timeOf = (part) => convert(Math.min(1, Math.max(0, part)), 1);
const placeOf = (mark) => ({ left: parseFloat(mark.style.left) / 100, width: parseFloat(mark.style.width) / 100 });
// The share that a unit of time takes where nothing is folded.
const fullScale = () => Math.max(...corners.slice(1).map(([time, part], index) => (part - corners[index][1]) / (time - corners[index][0])));

// The ticks that lie in no fold, and have room for their labels before the next.
function spaced(ticks) {
  if (corners === EVEN || ticks.length < 2) return ticks;
  const step = ticks[1].time - ticks[0].time, full = step * fullScale();
  return ticks.filter(({ time }) => share(time + step / 100) - share(time) > full / 200)
    .filter(({ time }, index, shown) => !shown[index + 1] || share(shown[index + 1].time) - share(time) > 0.7 * full);
}

function setFolding(isOn) {
  const marks = [...chart.querySelectorAll("i[style]")];
  // The times are worked out once, from the places that the page came with.
  for (const mark of marks) {
    const { left, width } = placeOf(mark);
    mark.times ??= [timeOf(left), timeOf(left + (width || 0))];
  }
  corners = isOn ? FOLDED : EVEN;
  for (const mark of marks) {
    const [left, right] = mark.times.map(share);
    mark.style.left = `${100 * left}%`;
    if (mark.style.width) mark.style.width = `${100 * (right - left)}%`;
  }
  document.getElementById("plan").classList.toggle("unfolded", !isOn);
}

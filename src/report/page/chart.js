
// Zooming, panning, labels and tooltips of the chart.

const axis = chart.querySelector(".axis .track");
const lines = document.getElementById("lines");
const tip = document.getElementById("tip");
const clock = chart.dataset.clock && { settings: JSON.parse(chart.dataset.clock), unit: Number(chart.dataset.unit) };
const MOST_ZOOM = 1000;
// A week this wide has room for its orders' names.
const PIXELS_FOR_NAMES = 9000;
// In pixels. From here on a product's name is shortened and not left out, as its colour helps.
const SHORTEST_CAMPAIGN = 56;
const ruler = document.createElement("canvas").getContext("2d");
let zoom = 1;
let namesWidth = 0;
// Of the view, when it was last fitted to the screen.
let screenWidth = 0;
// Of the sheet, while the page is printed.
let printWidth = 0;

const viewWidth = () => Math.max(1, (printWidth || chart.clientWidth) - namesWidth);

function textWidth(text, font) {
  if (font) ruler.font = `${font} system-ui, "Segoe UI", Helvetica, Arial, sans-serif`;
  return ruler.measureText(text).width;
}

function placed(mark, time) {
  mark.style.left = `${100 * share(time)}%`;
  return mark;
}

const labelled = [...chart.querySelectorAll(".run:not(.pass-through), .campaign")].map((mark, index) => ({
  mark,
  needs: Math.min(textWidth(mark.textContent, index ? "" : "11.5px") + 5, mark.dataset.run ? Infinity : SHORTEST_CAMPAIGN),
}));

function drawAxis() {
  const width = viewWidth() * zoom, pixelsPerUnit = width * fullScale();
  const timeAt = (x) => timeOf(x / width);
  const first = timeAt(chart.scrollLeft - viewWidth()), last = timeAt(chart.scrollLeft + 2 * viewWidth());
  const room = 24 + 7 * String(Math.round(to)).length + (pixelsPerUnit > 50 ? 20 : 0);
  const { days: everyDay, ticks: everyTick } = clock ? dateTicks(clock, first, last, pixelsPerUnit) : { days: [], ticks: numberTicks(first, last, room / pixelsPerUnit) };
  const ticks = spaced(everyTick);
  // A day that lies in a fold has no room.
  const days = everyDay.filter(({ time, end }) => end > to || (share(end) - share(time)) * width > 12);
  const dayMarks = days.map(({ time, end, labels }) => {
    const start = Math.max(time, from), part = share(Math.min(end, to)) - share(start);
    const label = labels.find((each) => textWidth(each, "600 12px") + 6 <= part * width) ?? "";
    const mark = placed(element("i", "date", element("span", "", label)), start);
    mark.style.width = `${100 * part}%`;
    return mark;
  });
  const whole = ({ time, label }) => (1 - share(time)) * width > textWidth(label, "11px") + 5;
  axis.replaceChildren(...dayMarks, ...ticks.map((tick) => placed(element("i", "tick", whole(tick) ? tick.label : ""), tick.time)));
  chart.style.setProperty("--axis", days.length && ticks.length ? "38px" : "22px");
  for (const line of lines.querySelectorAll(".grid")) line.remove();
  lines.prepend(...ticks.map(({ time }) => placed(element("i", "grid"), time)));
  lines.prepend(...days.filter(({ time }) => time > from).map(({ time }) => placed(element("i", "grid midnight"), time)));
}

// Gives each flag the longest label that fits before it, or else after it. Returns the orders left without.
function labelFlags(row, width) {
  const flags = [...row.querySelectorAll(".flag")];
  let freeFrom = 0, unlabelled = 0;
  flags.forEach((flag, index) => {
    const x = placeOf(flag).left * width, next = index + 1 < flags.length ? placeOf(flags[index + 1]).left * width : width;
    const fitting = (room) => room > 24 && flag.dataset.labels.split("\n").find((label) => textWidth(label, "11px") + 20 <= room);
    const before = fitting(x - freeFrom), after = !before && fitting(next - x);
    flag.replaceChildren(...(before || after ? [element("span", "", before || after)] : []));
    flag.classList.toggle("after", Boolean(after));
    freeFrom = x + (after ? textWidth(after) + 10 : 0);
    if (!before && !after) unlabelled += Number(flag.dataset.orders);
  });
  return unlabelled;
}

// An order's name shows whole or not at all, and those left out are counted.
function drawLabels() {
  const width = viewWidth() * zoom, all = new Set(), named = new Set();
  for (const { mark, needs } of labelled) {
    const fits = placeOf(mark).width * width >= needs;
    mark.classList.toggle("bare", !fits);
    if (mark.dataset.run) (fits ? [all, named] : [all]).forEach((runs) => runs.add(mark.dataset.run));
  }
  const counts = [[all.size - named.size, `of ${all.size} runs`]];
  for (const row of chart.querySelectorAll(".flags")) counts.push([labelFlags(row, width), `in the ${row.querySelector(".name").textContent} row`]);
  const parts = counts.filter(([count]) => count > 0).map((part) => part.join(" "));
  document.getElementById("unlabelled").textContent = parts.length ? `No room for a name at this zoom: ${parts.join(", ")}. ` : "";
}

// Zooms so that the time at `pivot`, a share of the whole, lies `x` pixels into the view.
function zoomTo(wanted, pivot, x) {
  zoom = Math.min(MOST_ZOOM, Math.max(1, wanted));
  chart.style.setProperty("--zoom", zoom);
  chart.classList.toggle("zoomed", zoom > 1);
  drawLabels();
  chart.scrollLeft = pivot * viewWidth() * zoom - x;
  drawAxis();
  for (const id of ["zoom-out", "zoom-fit"]) document.getElementById(id).disabled = zoom === 1;
}

function zoomBy(factor, clientX) {
  // The buttons keep the start of the plan in view, as that is what happens next.
  const centre = chart.scrollLeft === 0 ? 0 : viewWidth() / 2;
  const x = clientX === undefined ? centre : clientX - chart.getBoundingClientRect().left - namesWidth;
  zoomTo(zoom * factor, (chart.scrollLeft + x) / (viewWidth() * zoom), x);
}

// Shows the shares from `left` to `right` with something of their surroundings.
function bringIntoView(left, right) {
  const widest = Math.max(PIXELS_FOR_NAMES, 20 * labelled.length) / viewWidth();
  zoomTo(Math.min(0.5 / (right - left), widest), (left + right) / 2, viewWidth() / 2);
}

function fitToScreen() {
  const pivot = screenWidth ? chart.scrollLeft / (screenWidth * zoom) : 0;
  const names = [...chart.querySelectorAll(".name")].map((name) => textWidth(name.textContent, "600 13px") + 12);
  namesWidth = Math.ceil(Math.min(names.reduce((a, b) => Math.max(a, b)), chart.clientWidth / 4));
  chart.style.setProperty("--names", `${namesWidth}px`);
  screenWidth = viewWidth();
  zoomTo(zoom, pivot, 0);
}

function showTip(event) {
  const mark = event.pointerType === "touch" || event.buttons ? null : event.target.closest("i[title], i[data-tip]");
  tip.hidden = !mark;
  if (!mark) return;
  // The title serves readers without scripts. If it stayed, the browser would show a second tooltip.
  mark.dataset.tip ??= mark.title;
  mark.removeAttribute("title");
  tip.textContent = mark.dataset.tip;
  tip.style.left = "0";
  const beside = (at, size, room) => `${at + 14 + size < room ? at + 14 : Math.max(0, at - 14 - size)}px`;
  tip.style.top = beside(event.clientY, tip.offsetHeight, innerHeight);
  tip.style.left = beside(event.clientX, tip.offsetWidth, document.documentElement.clientWidth);
}

// A finger pans by scrolling. The mouse drags, and a drag is no click.
let drag = null;
chart.addEventListener("mousedown", (event) => (drag = { x: event.clientX, scroll: chart.scrollLeft, moved: false, down: event.target !== chart }));
addEventListener("mouseup", () => drag && (drag.down = false));
addEventListener("mousemove", (event) => {
  if (!drag?.down) return;
  drag.moved ||= Math.abs(event.clientX - drag.x) > 4;
  if (drag.moved) chart.scrollLeft = drag.scroll - (event.clientX - drag.x);
});

let pinch = 0;
const spread = ({ touches }) => (touches.length === 2 ? Math.hypot(touches[0].clientX - touches[1].clientX, touches[0].clientY - touches[1].clientY) : 0);
chart.addEventListener("touchstart", (event) => (pinch = spread(event)), { passive: true });
chart.addEventListener("touchmove", (event) => {
  if (!pinch || !spread(event)) return;
  if (event.cancelable) event.preventDefault();
  zoomBy(spread(event) / pinch, (event.touches[0].clientX + event.touches[1].clientX) / 2);
  pinch = spread(event);
}, { passive: false });

chart.addEventListener("wheel", (event) => {
  if (!event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  zoomBy(Math.exp(-Math.max(-40, Math.min(40, event.deltaY)) / 100), event.clientX);
}, { passive: false });
chart.addEventListener("keydown", (event) => {
  const factor = { "+": 2, "=": 2, "-": 0.5, 0: 0 }[event.key];
  if (factor !== undefined && !event.ctrlKey && !event.metaKey) zoomBy(factor);
});
chart.addEventListener("scroll", drawAxis);
chart.addEventListener("pointermove", showTip);
chart.addEventListener("pointerleave", () => (tip.hidden = true));
for (const [id, factor] of [["zoom-in", 2], ["zoom-out", 0.5], ["zoom-fit", 0]]) {
  document.getElementById(id).addEventListener("click", () => zoomBy(factor));
}
document.getElementById("fold")?.addEventListener("change", ({ target }) => {
  const first = timeOf(chart.scrollLeft / (viewWidth() * zoom));
  setFolding(target.checked);
  zoomTo(zoom, share(first), 0);
});
addEventListener("resize", () => viewWidth() !== screenWidth && fitToScreen());

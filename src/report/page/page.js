
// Finding an order, sorting, and printing.

const find = document.getElementById("find");
const found = document.getElementById("found");
const orderBody = document.querySelector("#orders tbody");
const orderRows = [...orderBody.rows];
const headers = [...document.querySelectorAll("#orders th")];
const namesOf = (row) => [...row.querySelectorAll(".order, .product")].map((cell) => cell.textContent);
const searchable = orderRows.map((row) => [...row.querySelectorAll(".order, .product, .note")].map((cell) => cell.textContent.toLowerCase()).filter(Boolean));
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

// Lights all that belongs to the orders in `rows`, and returns one bar for each of their runs.
function light(rows, isFinding) {
  const orders = new Set(rows.map((row) => row.dataset.order));
  for (const part of document.querySelectorAll("[data-order]")) {
    const isLit = isFinding && orders.has(part.dataset.order) && (rows.length === 1 || part.tagName === "I");
    part.classList.toggle("lit", isLit);
  }
  chart.classList.toggle("finding", isFinding);
  for (const line of lines.querySelectorAll(".limit")) line.remove();
  const bars = [...chart.querySelectorAll(".run.lit")].sort((a, b) => a.dataset.run - b.dataset.run);
  return [...new Map(bars.map((bar) => [bar.dataset.run, bar])).values()];
}

function tell(...paragraphs) {
  const clear = element("button", "scripted", "Clear");
  clear.addEventListener("click", clearSearch);
  found.replaceChildren(clear, ...paragraphs);
  found.hidden = false;
}

// Marks an order's release, due date and deadline, and tells all about it.
function showOrder(row) {
  const runs = light([row], true);
  for (const limit of ["release", "due", "deadline"]) {
    const time = Number(row.querySelector(`.${limit}`)?.dataset.value);
    if (from <= time && time <= to) lines.append(placed(element("i", `limit ${limit}`, element("span", "", limit)), time));
  }
  const cells = [...row.cells].filter((cell) => cell.textContent && !cell.matches(".order, .product, .start, .machines"));
  const facts = cells.map((cell) => element("span", "", `${headers[cell.cellIndex].textContent} `, element("b", "", cell.textContent)));
  const why = document.querySelector(`#late [data-order="${row.dataset.order}"] .held-back-by`);
  const runText = (bar) => (bar.dataset.tip ?? bar.title).split("\n").slice(1).join(", ");
  tell(
    element("h3", "", [...new Set(namesOf(row))].join(", ")),
    element("p", "facts", ...facts),
    ...(why ? [element("p", "why", `Held back: ${why.textContent}.`)] : []),
    ...runs.map((bar, index) => element("p", "found-run", `Run ${index + 1} of ${runs.length}: ${runText(bar)}`)),
  );
}

function zoomToLit() {
  const bars = [...chart.querySelectorAll(".run.lit")], places = bars.map(placeOf);
  if (!bars.length) return;
  bringIntoView(Math.min(...places.map(({ left }) => left)), Math.max(...places.map(({ left, width }) => left + width)));
  chart.scrollTop = bars[0].closest(".lane").offsetTop - chart.clientHeight / 2;
}

// A whole name finds only what is so called. Anything else finds every name that contains it.
function search() {
  const wanted = find.value.trim().toLowerCase();
  const matching = (test) => orderRows.filter((_, index) => searchable[index].some(test));
  const exact = matching((name) => name === wanted);
  const rows = exact.length ? exact : matching((name) => name.includes(wanted));
  const shown = new Set(rows);
  for (const row of orderRows) row.hidden = !shown.has(row);
  document.getElementById("order-count").textContent = wanted ? `${rows.length} of ${orderRows.length}` : orderRows.length;
  if (wanted && rows.length === 1) {
    showOrder(rows[0]);
  } else {
    const runs = light(rows, wanted !== "");
    tell(element("p", "", rows.length ? `${rows.length} found, with ${counted(runs.length, "run")}.` : "Nothing has such a name."));
    found.hidden = !wanted;
  }
  zoomToLit();
}

function clearSearch() {
  find.value = "";
  search();
}

// Empty cells come last in both directions.
function sortBy(header) {
  const direction = header.ariaSort === "ascending" || (!header.ariaSort && header.matches(".late-by")) ? -1 : 1;
  for (const other of headers) other.ariaSort = null;
  header.ariaSort = direction > 0 ? "ascending" : "descending";
  const collator = new Intl.Collator(undefined, { numeric: true });
  const keyed = orderRows.map((row) => {
    const cell = row.cells[header.cellIndex];
    return { row, text: cell.textContent, value: Number(cell.dataset.value) };
  });
  const compare = (a, b) => (Number.isNaN(a.value) ? collator.compare(a.text, b.text) : a.value - b.value);
  keyed.sort((a, b) => !a.text - !b.text || (a.text ? direction * compare(a, b) : 0));
  orderBody.append(...keyed.map(({ row }) => row));
}

function printLists(lists) {
  document.body.classList.add("lists-only");
  for (const list of document.querySelectorAll(".list")) {
    list.classList.toggle("chosen", lists.includes(list));
    list.classList.toggle("first", list === lists[0]);
  }
  print();
}

let folded = [];
addEventListener("beforeprint", () => {
  const A4_PIXELS = 680;
  folded = [...document.querySelectorAll("details:not([open])")];
  for (const details of folded) details.open = true;
  printWidth = A4_PIXELS;
  zoomBy(0);
});
addEventListener("afterprint", () => {
  for (const details of folded) details.open = false;
  document.body.classList.remove("lists-only");
  printWidth = 0;
  zoomBy(1);
});
// The header is repeated on every sheet, so it carries the machine's name.
for (const list of document.querySelectorAll(".list")) {
  const head = list.querySelector("thead"), name = element("th", "", list.querySelector("h3").textContent);
  name.colSpan = head.rows[0].cells.length;
  head.prepend(element("tr", "running-head", name));
}
for (const button of document.querySelectorAll(".print")) {
  const own = button.closest(".list");
  button.addEventListener("click", () => printLists(own ? [own] : [...document.querySelectorAll(".list")]));
}

for (const header of headers) {
  header.dataset.name = header.textContent;
  header.replaceChildren(element("button", "", header.textContent));
  header.addEventListener("click", () => sortBy(header));
}
find.addEventListener("input", search);
addEventListener("keydown", (event) => event.key === "Escape" && clearSearch());
addEventListener("click", (event) => {
  const part = event.target.closest("[data-order]"), isInChart = chart.contains(event.target);
  if ((isInChart && drag?.moved) || !getSelection().isCollapsed) return;
  if (!part) return isInChart && !find.value && clearSearch();
  showOrder(orderRows[part.dataset.order]);
  if (isInChart) return;
  zoomToLit();
  document.getElementById("plan").scrollIntoView({ block: "nearest" });
});
document.getElementById("all-late")?.addEventListener("click", ({ target }) => {
  target.dataset.label ??= target.textContent;
  target.textContent = document.getElementById("late").classList.toggle("all") ? "Show fewer" : target.dataset.label;
});

document.body.classList.add("has-script");
fitToScreen();

const chart = document.getElementById("chart");
const svg = chart.querySelector("svg");
const tip = document.getElementById("tip");

// The titles serve readers without scripts. With them, the browser would show a second tooltip.
for (const title of svg.querySelectorAll("title")) {
  title.parentNode.dataset.tip = title.textContent;
  title.remove();
}

function point(event) {
  const item = event.type === "pointerleave" ? null : event.target.closest("[data-tip]");
  const run = item?.dataset.run;
  svg.classList.toggle("pointing", run !== undefined);
  for (const bar of svg.querySelectorAll(".run")) bar.classList.toggle("lit", bar.dataset.run === run);
  tip.hidden = !item;
  if (!item) return;
  tip.textContent = item.dataset.tip;
  tip.style.left = "0";
  const beside = (at, size, room) => (at + 14 + size < room ? at + 14 : Math.max(0, at - 14 - size)) + "px";
  tip.style.top = beside(event.clientY, tip.offsetHeight, innerHeight);
  tip.style.left = beside(event.clientX, tip.offsetWidth, document.documentElement.clientWidth);
}

for (const type of ["pointerover", "pointermove", "pointerleave"]) chart.addEventListener(type, point);

// A wide chart scrolls, and the machines' names stay in view.
document.getElementById("scroll-hint").hidden = chart.scrollWidth <= chart.clientWidth;
chart.addEventListener("scroll", () => {
  svg.querySelector(".machines").setAttribute("transform", `translate(${chart.scrollLeft})`);
});

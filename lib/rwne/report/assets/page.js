"use strict";

// Numbers sort by value and before all text, so that "-" for a missing score goes last.
function compareCells(a, b) {
  const [x, y] = [a, b].map((cell) => (cell === "" ? NaN : Number(cell.split(" ± ")[0])));
  if (Number.isNaN(x) && Number.isNaN(y)) return a.localeCompare(b, undefined, { numeric: true });
  return Number.isNaN(x) || Number.isNaN(y) ? Number.isNaN(x) - Number.isNaN(y) : x - y;
}

for (const heading of document.querySelectorAll("table.sortable th")) {
  heading.addEventListener("click", () => {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of heading.parentElement.children) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const body = heading.closest("table").tBodies[0];
    const text = (row) => row.cells[heading.cellIndex].textContent;
    body.append(...[...body.rows].sort((a, b) => sign * compareCells(text(a), text(b))));
  });
}

// A browser shows an SVG title only after a wait, and never on a touch screen.
const hover = Object.assign(document.createElement("div"), { id: "hover", hidden: true });
document.body.append(hover);
document.addEventListener("pointerover", (event) => {
  const title = event.target.closest(".plot") && event.target.querySelector(":scope > title");
  hover.hidden = !title;
  if (!title) return;
  hover.textContent = title.textContent;
  hover.style.left = `${Math.max(0, Math.min(event.clientX + 10, innerWidth - hover.offsetWidth - 4))}px`;
  hover.style.top = `${event.clientY - hover.offsetHeight - 8}px`;
});

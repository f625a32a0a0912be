// A click on a column's heading sorts the table by it, and another click reverses that.

/** @type {Record<string, number>} */
const PREFIXES = { T: 1e12, G: 1e9, M: 1e6, k: 1e3, m: 1e-3, µ: 1e-6, n: 1e-9 };

/**
 * The number in a cell such as "1,234", "<0.1%" or "5.40 M/s".
 * @param {string} text
 * @returns {number}
 */
function numberIn(text) {
  const found = /(-?[\d.]+)(?: ([TGMkmµn])(?=\/?s|$))?/.exec(text.replaceAll(",", ""));
  return found ? Number(found[1]) * (PREFIXES[found[2]] ?? 1) : -Number.MAX_VALUE;
}

/**
 * @param {HTMLTableCellElement} heading
 * @returns {void}
 */
function sortBy(heading) {
  const table = /** @type {HTMLTableElement} */ (heading.closest("table"));
  const isText = heading.classList.contains("text");
  const ascends = heading.ariaSort ? heading.ariaSort === "descending" : isText || heading.cellIndex === 0;
  table.querySelectorAll("th").forEach((other) => (other.ariaSort = null));
  heading.ariaSort = ascends ? "ascending" : "descending";
  /** @type {(row: HTMLTableRowElement) => string} */
  const text = (row) => row.cells[heading.cellIndex].textContent ?? "";
  /** @type {(a: string, b: string) => number} */
  const order = (a, b) => (isText ? a.localeCompare(b, "en", { numeric: true }) : numberIn(a) - numberIn(b));
  const rows = [...table.tBodies[0].rows].sort((a, b) => (ascends ? 1 : -1) * order(text(a), text(b)));
  table.tBodies[0].append(...rows);
}

for (const heading of document.querySelectorAll("th")) {
  heading.tabIndex = 0;
  heading.addEventListener("click", () => sortBy(heading));
  heading.addEventListener("keydown", (event) => event.key === "Enter" && sortBy(heading));
}

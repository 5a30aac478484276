// A table as it stands in its sheet, with the cells that are used and those that are not.
import { contains, letters, parseAreas } from "./addresses.js";
import { h } from "./dom.js";

/** @typedef {{row: number, texts: string[], is_header?: boolean}} SheetRow */

/**
 * Without `unused`, which a table that cannot be read lacks, no cell is coloured.
 * @param {SheetRow[]} rows @param {string} sheet @param {string[]|undefined} unused
 * @param {(column: number) => import("./dom.js").Child} controlOf What stands over a column, counted from 1.
 */
export function cellGrid(rows, sheet, unused, controlOf) {
  const ranges = parseAreas(unused || []);
  const left = Math.min(...rows.map(({ texts }) => Math.max(texts.findIndex(Boolean), 0)));
  const width = Math.max(...rows.map(({ texts }) => texts.length));
  const columns = Array.from({ length: width - left }, (_, index) => left + index + 1);
  /** @param {SheetRow} row @param {number} column */
  function cell({ row, texts }, column) {
    const text = texts[column - 1];
    if (!text || !unused) return h("td", {}, text);
    const isUnused = ranges.some((range) => contains(range, sheet, { row, column }));
    return isUnused
      ? h("td", { class: "unused", title: "not used" }, h("s", {}, text))
      : h("td", { class: "used" }, text);
  }
  const body = rows.map((row, index) =>
    h(
      "tr",
      {
        class: [row.is_header && "header", index && row.row > rows[index - 1].row + 1 && "after-gap"]
          .filter(Boolean)
          .join(" "),
      },
      h("th", { scope: "row" }, String(row.row)),
      ...columns.map((column) => cell(row, column)),
    ),
  );
  const head = h(
    "tr",
    {},
    h("td"),
    ...columns.map((column) => h("th", { scope: "col" }, h("div", {}, letters(column)), controlOf(column))),
  );
  const legend = h(
    "p",
    { class: "soft key" },
    h("span", { class: "used" }, "used"),
    " ",
    h("span", { class: "unused" }, h("s", {}, "not used")),
  );
  return h(
    "div",
    { id: "cells-read" },
    h(
      "div",
      { class: "scroll", tabindex: 0, role: "region", "aria-label": "The table's cells" },
      h("table", { class: "grid" }, h("thead", {}, head), h("tbody", {}, ...body)),
    ),
    unused && legend,
  );
}

// A table as it stands in its sheet, with the cells that are used and those that are not.
import { h } from "./dom.js";

/** @typedef {{row: number, texts: string[], is_header?: boolean}} SheetRow */

/** @param {number} column From 1. @returns {string} */
function letters(column) {
  return column ? letters(Math.floor((column - 1) / 26)) + String.fromCharCode(65 + ((column - 1) % 26)) : "";
}

/** @param {string} address Such as "C4". */
function placeOf(address) {
  const [, name, row] = /** @type {string[]} */ (address.match(/([A-Z]+)(\d+)/));
  return {
    row: Number(row),
    column: [...name].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0),
  };
}

/** @param {string} range Such as "'My sheet'!A1:B3". */
function parseRange(range) {
  const split = range.lastIndexOf("!");
  const [first, last = first] = range.slice(split + 1).split(":");
  const sheet = range.slice(0, Math.max(split, 0));
  return {
    sheet: sheet.startsWith("'") ? sheet.slice(1, -1).replace(/''/g, "'") : sheet,
    first: placeOf(first),
    last: placeOf(last),
  };
}

/**
 * Without `unused`, which a table that cannot be read lacks, no cell is coloured.
 * @param {SheetRow[]} rows @param {string} sheet @param {string[]|undefined} unused
 * @param {(column: number) => import("./dom.js").Child} controlOf What stands over a column, counted from 1.
 */
export function cellGrid(rows, sheet, unused, controlOf) {
  const ranges = (unused || []).map(parseRange).filter((range) => range.sheet === sheet);
  const left = Math.min(...rows.map(({ texts }) => Math.max(texts.findIndex(Boolean), 0)));
  const width = Math.max(...rows.map(({ texts }) => texts.length));
  const columns = Array.from({ length: width - left }, (_, index) => left + index + 1);
  /** @param {SheetRow} row @param {number} column */
  function cell({ row, texts }, column) {
    const text = texts[column - 1];
    if (!text || !unused) return h("td", {}, text);
    const isUnused = ranges.some(
      ({ first, last }) =>
        row >= first.row && row <= last.row && column >= first.column && column <= last.column,
    );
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

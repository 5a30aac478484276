// Cells and ranges as a spreadsheet writes them. Rows and columns count from 1.

/** @typedef {{row: number, column: number}} Place */
/** @typedef {{sheet: string, first: Place, last: Place}} Area */

/** @param {number} column @returns {string} */
export function letters(column) {
  return column ? letters(Math.floor((column - 1) / 26)) + String.fromCharCode(65 + ((column - 1) % 26)) : "";
}

/** @param {string} name @param {string} row */
function placeOf(name, row) {
  const column = [...name.toUpperCase()].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0);
  return { row: Number(row), column };
}

/** @param {string} sheet @param {Place} a @param {Place} b Opposite corners. @returns {Area} */
export function areaBetween(sheet, a, b) {
  const corner = (/** @type {typeof Math.min} */ end) => ({
    row: end(a.row, b.row),
    column: end(a.column, b.column),
  });
  return { sheet, first: corner(Math.min), last: corner(Math.max) };
}

/**
 * Null for anything else, such as a defined name.
 * @param {string} text Such as "'My sheet'!A1:B3". @param {string} home The sheet, if it names none.
 */
export function parseArea(text, home = "") {
  const found = text
    .trim()
    .match(/^(?:(.+)!)?\$?([a-z]{1,3})\$?([1-9]\d*)(?::\$?([a-z]{1,3})\$?([1-9]\d*))?$/i);
  if (!found) return null;
  const [, sheet = home, column, row, lastColumn = column, lastRow = row] = found;
  const name = sheet.startsWith("'") ? sheet.slice(1, -1).replace(/''/g, "'") : sheet;
  return areaBetween(name, placeOf(column, row), placeOf(lastColumn, lastRow));
}

/** @param {Area} area @param {string} home The sheet that needs no name. */
export function nameArea({ sheet, first, last }, home) {
  const [from, to] = [first, last].map(({ row, column }) => `${letters(column)}${row}`);
  const title = /^[a-z_]\w*$/i.test(sheet) ? sheet : `'${sheet.replace(/'/g, "''")}'`;
  return `${sheet === home ? "" : `${title}!`}${from}${from === to ? "" : `:${to}`}`;
}

/** @param {Area} area @param {string} sheet @param {Place} place */
export function contains({ sheet: own, first, last }, sheet, { row, column }) {
  return (
    own === sheet && row >= first.row && row <= last.row && column >= first.column && column <= last.column
  );
}

/** @param {string[]} names @param {string} [home] @returns {Area[]} */
export function parseAreas(names, home) {
  return names.flatMap((name) => parseArea(name, home) || []);
}

/**
 * The items of a setting that lists cells.
 * @param {string|undefined} setting @returns {string[]}
 */
export function itemsOf(setting = "") {
  return (setting.match(/(?:'[^']*'|"[^"]*"|\([^)]*\)|\[[^\]]*\]|[^,;\n])+/g) || [])
    .map((item) => item.trim())
    .filter(Boolean);
}

// A spreadsheet model, or a transport table, as a sheet in which to mark and change cells.
import { itemsOf, nameArea, parseArea, parseAreas } from "./addresses.js";
import { request } from "./api.js";
import { statementActions, uncertaintyActions } from "./cell_actions.js";
import { alertBox, base64Of, download, field, h, refill, select } from "./dom.js";
import { newView, selectionOf, sheetGrid } from "./sheet_grid.js";

/** @typedef {import("./types.js").Job} Job */
/** @typedef {import("./types.js").SpreadsheetModel} Model */
/** @typedef {{view?: import("./sheet_grid.js").GridView, isOpen?: boolean}} Memory What outlasts the form. */

const HINT =
  "Select the figures that you are unsure of: drag over them, hold Shift with the arrow keys, or tap two corners.";

/** @param {Memory} memory @param {string} sheet */
function viewOf(memory, sheet) {
  if (!memory.view || memory.view.sheet !== sheet) memory.view = newView(sheet);
  return memory.view;
}

function toMove() {
  /** @type {HTMLElement} */ (document.getElementById("move")).focus();
}

/** @param {Job} job */
function saveWorkbook({ name = "model.xlsx", problem }) {
  download(name, new Blob([Uint8Array.from(atob(problem.data), (letter) => letter.charCodeAt(0))]));
}

/** @param {string} text */
function contentOf(text) {
  const figure = text.trim().replace(/%$/, "");
  return !figure
    ? null
    : !Number.isFinite(Number(figure))
      ? text
      : Number(figure) / (text.trim().endsWith("%") ? 100 : 1);
}

/** @param {Job} job @param {() => string} cell With its sheet. @param {() => unknown} changed */
function cellEditor({ problem }, cell, changed) {
  const [input, failure] = [h("input", { id: "cell-content", size: 12, autocomplete: "off" }), alertBox()];
  let edited = "";
  input.addEventListener("focus", () => (edited = cell()));
  input.addEventListener("change", async () => {
    const { data, encoding } = problem;
    try {
      if (input.value.startsWith("=")) throw new Error("Write formulas in a spreadsheet program.");
      const reply = await request("POST", "v1/edit", {
        data,
        encoding,
        cells: { [edited]: contentOf(input.value) },
      });
      problem.data = await base64Of(await reply.blob());
      changed();
    } catch (error) {
      failure.textContent = /** @type {Error} */ (error).message;
    }
  });
  input.addEventListener(
    "keydown",
    ({ key }) =>
      key === "Enter" && /** @type {HTMLElement} */ (document.getElementById("sheet-grid")).focus(),
  );
  return { input, failure };
}

/**
 * @param {Job} job @param {Model} model @param {boolean} isRead Whether the model is whole.
 * @param {Memory} memory @param {() => unknown} changed
 */
export function modelForm(job, model, isRead, memory, changed) {
  const form = h("div", { id: "model" });
  const home = model.grids[0].sheet;
  const marks = Object.fromEntries(
    /** @type {const} */ (["constrained", "decide", "adaptive", "objective", "uncertain"]).map((key) => [
      key,
      parseAreas(model[key]),
    ]),
  );
  /** @param {string} name */
  function shortened(name) {
    const area = parseArea(name);
    return area ? nameArea(area, home) : name;
  }

  function draw() {
    const grid =
      model.grids.find(({ sheet }) => memory.view && sheet === memory.view.sheet) || model.grids[0];
    const view = viewOf(memory, grid.sheet);
    const cells = () => nameArea(selectionOf(view), home);
    const { input, failure } = cellEditor(
      job,
      () => nameArea({ ...selectionOf(view), first: view.focus, last: view.focus }, ""),
      changed,
    );
    function showContent() {
      const { texts, kinds } = grid.rows[view.focus.row - 1] || { texts: [], kinds: "" };
      input.disabled = kinds[view.focus.column - 1] === "f" || cells().includes(":");
      input.value = input.disabled ? "" : texts[view.focus.column - 1] || "";
    }
    const edit = () => (input.disabled ? toMove() : input.select());
    const rows = grid.rows.map((line, k) => ({ ...line, row: k + 1 }));
    const shown = sheetGrid(rows.length ? rows : [{ row: 1, texts: [] }], view, marks, showContent, edit);
    showContent();
    /** @param {{target: HTMLSelectElement}} event */
    function turnTo({ target }) {
      memory.view = newView(target.value);
      draw();
    }
    const sheets = Object.fromEntries(model.grids.map(({ sheet }) => [sheet, sheet]));
    memory.isOpen = memory.isOpen || !model.decide.length;
    /** @type {HTMLDetailsElement} */
    const statement = h(
      "details",
      { id: "state-model", open: memory.isOpen, ontoggle: () => (memory.isOpen = statement.open) },
      h(
        "summary",
        {},
        model.decide.length
          ? "Change what is decided, the goal or the limits"
          : "Say what is decided, the goal and the limits",
      ),
      ...statementActions(job, model, cells, changed, shortened),
    );
    refill(
      form,
      h(
        "p",
        { class: "soft" },
        isRead ? HINT : "Select cells, and say what they are. What is still missing or wrong stands below.",
      ),
      model.grids.length > 1 &&
        h(
          "div",
          { class: "fields" },
          field("Show the cells of", select({ id: "shown-sheet", onchange: turnTo }, sheets, grid.sheet)),
        ),
      shown.grid,
      grid.is_cut &&
        h(
          "p",
          { class: "soft" },
          "Only the start of this sheet is shown. To select cells beyond it, type them.",
        ),
      h(
        "div",
        { class: "fields" },
        shown.address,
        field("Content", input),
        ...uncertaintyActions(job, cells, changed),
      ),
      failure,
      statement,
      h(
        "p",
        {},
        h("button", { id: "save-model", onclick: () => saveWorkbook(job) }, "Download this workbook"),
      ),
    );
  }
  draw();
  return form;
}

/**
 * @param {Job} job @param {import("./cell_grid.js").SheetRow[]} rows @param {string} sheet
 * @param {Memory} memory @param {() => unknown} changed
 */
export function transportForm(job, rows, sheet, memory, changed) {
  const view = viewOf(memory, sheet);
  const marked = (/** @type {string} */ key) =>
    parseAreas(
      itemsOf(job.problem[key]).map((item) => item.split("=")[0]),
      sheet,
    );
  const shown = sheetGrid(
    rows,
    view,
    { uncertain: marked("uncertain"), adaptive: marked("adaptive") },
    () => {},
    toMove,
  );
  /** @type {HTMLDetailsElement} */
  const details = h(
    "details",
    {
      id: "transport",
      open: memory.isOpen || Boolean(job.problem.uncertain),
      ontoggle: () => (memory.isOpen = details.open),
    },
    h("summary", {}, "Unsure of the demands or the supplies?"),
    h("p", { class: "soft" }, `${HINT} To let a shipment wait, select its cost.`),
    shown.grid,
    h(
      "div",
      { class: "fields" },
      shown.address,
      ...uncertaintyActions(job, () => nameArea(selectionOf(view), sheet), changed),
    ),
  );
  return details;
}

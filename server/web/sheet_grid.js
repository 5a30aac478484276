// A sheet in which a range can be selected: by dragging, with Shift and the arrows, by two taps, or by typing it.
import { areaBetween, contains, letters, nameArea, parseArea } from "./addresses.js";
import { field, h, number } from "./dom.js";

/** @typedef {import("./addresses.js").Area} Area */
/** @typedef {import("./addresses.js").Place} Place */
/** @typedef {{row: number, texts: string[], kinds?: string}} GridRow */
/**
 * What outlasts a grid, which is drawn anew after each change.
 * @typedef {{sheet: string, anchor: Place, focus: Place, scroll?: ScrollToOptions}} GridView
 */

/** @type {Record<string, string>} In the order in which they cover each other. */
const MARKS = {
  constrained: "has a limit",
  decide: "to decide",
  adaptive: "to decide later",
  objective: "the goal",
  uncertain: "uncertain",
};
/** @type {Record<string, number[]>} */
const STEPS = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  PageUp: [-10, 0],
  PageDown: [10, 0],
};

/** @param {string} sheet @returns {GridView} */
export function newView(sheet) {
  return { sheet, anchor: { row: 1, column: 1 }, focus: { row: 1, column: 1 } };
}

/** @param {GridView} view */
export function selectionOf({ sheet, anchor, focus }) {
  return areaBetween(sheet, anchor, focus);
}

/** @param {string} text @param {string|undefined} kind */
function shown(text, kind) {
  return kind === "f" && text === "="
    ? "formula"
    : kind === "f" && text && !isNaN(Number(text))
      ? number(Number(text), 8)
      : text;
}

/**
 * @param {GridRow[]} rows @param {GridView} view It changes this. @param {Record<string, Area[]>} marks
 * @param {() => void} selected @param {() => void} entered On Enter, or a double click.
 */
export function sheetGrid(rows, view, marks, selected, entered) {
  const { sheet } = view;
  const width = Math.max(...rows.map(({ texts }) => texts.length), 1);
  const columns = Array.from({ length: width }, (_, k) => k + 1);
  const idOf = (/** @type {Place} */ { row, column }) => `cell-${letters(column)}${row}`;
  /** @type {Map<Element, Place>} */
  const places = new Map();

  /** @param {GridRow} line @param {number} column */
  function cell({ row, texts, kinds = "" }, column) {
    const [place, kind, text = ""] = [{ row, column }, kinds[column - 1], texts[column - 1]];
    const mark = Object.keys(MARKS)
      .reverse()
      .find((key) => (marks[key] || []).some((area) => contains(area, sheet, place)));
    const classes = [mark, kind === "f" && "formula", /^-?[\d.]/.test(text) && "figure"]
      .filter(Boolean)
      .join(" ");
    const title = [mark && MARKS[mark], text.length > 24 && text].filter(Boolean).join(": ");
    const element = h(
      "td",
      { id: idOf(place), role: "gridcell", class: classes, title: title || undefined },
      shown(text, kind),
    );
    places.set(element, place);
    return element;
  }
  const grid = h(
    "table",
    {
      id: "sheet-grid",
      class: "grid sheet",
      role: "grid",
      tabindex: 0,
      "aria-multiselectable": "true",
      "aria-label": `The cells of ${sheet || "the table"}`,
    },
    h(
      "thead",
      {},
      h("tr", {}, h("td"), ...columns.map((column) => h("th", { scope: "col" }, letters(column)))),
    ),
    h(
      "tbody",
      {},
      ...rows.map((line) =>
        h(
          "tr",
          {},
          h("th", { scope: "row" }, String(line.row)),
          ...columns.map((column) => cell(line, column)),
        ),
      ),
    ),
  );
  const scroller = h("div", { class: "scroll sheet-window" }, grid);
  const address = h("input", { id: "selection", autocomplete: "off", spellcheck: "false", size: 10 });

  function paint() {
    const area = selectionOf(view);
    for (const [element, place] of places) {
      const state = String(contains(area, sheet, place));
      if (element.getAttribute("aria-selected") !== state) element.setAttribute("aria-selected", state);
    }
    grid.setAttribute("aria-activedescendant", idOf(view.focus));
    if (document.activeElement !== address) address.value = nameArea(area, sheet);
  }

  /**
   * Scrolls the sheet alone, since the page must stay where the user is typing.
   * @param {Place} place
   */
  function reveal(place) {
    const element = grid.querySelector(`#${idOf(place)}`);
    if (!element) return;
    const [box, frame] = [element.getBoundingClientRect(), scroller.getBoundingClientRect()];
    scroller.scrollBy(
      box.left < frame.left || box.right > frame.right ? box.left - frame.left - frame.width / 3 : 0,
      box.top < frame.top || box.bottom > frame.bottom ? box.top - frame.top - frame.height / 3 : 0,
    );
  }

  /** @param {Place} place @param {boolean} extend */
  function select(place, extend) {
    Object.assign(view, { focus: place, anchor: extend ? view.anchor : place });
    paint();
    selected();
  }

  let [isTouch, hasFirstTap] = [false, false];
  /** @param {Event} event */
  const placeAt = (event) => places.get(/** @type {Element} */ (event.target));
  grid.addEventListener("pointerdown", (event) => {
    const place = placeAt(event);
    isTouch = event.pointerType === "touch";
    if (place && !isTouch) select(place, event.shiftKey);
  });
  grid.addEventListener("pointerover", (event) => {
    const place = placeAt(event);
    if (place && event.pointerType !== "touch" && event.buttons === 1) select(place, true);
  });
  // A finger's drag scrolls, so two taps give the corners.
  grid.addEventListener("click", (event) => {
    const place = placeAt(event);
    if (!place || !isTouch) return;
    select(place, hasFirstTap);
    hasFirstTap = !hasFirstTap;
  });
  grid.addEventListener("dblclick", entered);
  grid.addEventListener("keydown", (event) => {
    const step = STEPS[event.key];
    if (!step && event.key !== "Enter") return;
    event.preventDefault();
    if (!step) return entered();
    const within = (/** @type {number} */ value, /** @type {number} */ count) =>
      Math.min(Math.max(value, 0), count - 1);
    const { row } =
      rows[
        within(
          Math.max(
            rows.findIndex((line) => line.row === view.focus.row),
            0,
          ) + step[0],
          rows.length,
        )
      ];
    select({ row, column: within(view.focus.column - 1 + step[1], width) + 1 }, event.shiftKey);
    /** @type {Element} */ (document.getElementById(idOf(view.focus))).scrollIntoView({
      block: "nearest",
      inline: "nearest",
    });
  });
  address.addEventListener("input", () => {
    const area = parseArea(address.value, sheet);
    const isValid = area && area.sheet === sheet;
    address.setCustomValidity(isValid ? "" : "Write cells of this sheet, such as B2 or B2:D4.");
    if (!area || !isValid) return;
    view.anchor = area.first;
    select(area.last, true);
    reveal(area.first);
  });
  address.addEventListener("blur", () => {
    address.setCustomValidity("");
    paint();
  });
  requestAnimationFrame(() => {
    const decisions = (marks.decide || []).find((area) => area.sheet === sheet);
    if (view.scroll) scroller.scrollTo(view.scroll);
    else if (decisions) reveal({ row: decisions.first.row, column: 1 });
    scroller.addEventListener(
      "scroll",
      () => (view.scroll = { top: scroller.scrollTop, left: scroller.scrollLeft }),
    );
  });
  paint();
  const key = Object.entries(MARKS).flatMap(([mark, words]) =>
    (marks[mark] || []).length ? h("span", { class: mark }, words) : [],
  );
  return {
    grid: h("div", {}, scroller, h("p", { class: "soft key" }, ...key)),
    address: field("Selected cells", address),
  };
}

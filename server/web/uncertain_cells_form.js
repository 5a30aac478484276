// A sheet's uncertain cells: which matter most, which are marked, and how they move together.
import { itemsOf, nameArea, parseArea } from "./addresses.js";
import { itemWriter, makeUncertain, removable } from "./cell_actions.js";
import { h, number, select } from "./dom.js";
import { historyForm } from "./history_form.js";
import { extentSentences } from "./parameters_form.js";

/** @typedef {import("./types.js").Job} Job */
/** @typedef {import("./types.js").SpreadsheetModel} Model */

const MOST_OFFERED = 5;
const KINDS = {
  box: "They may all go wrong at once",
  budget: "Only a few go wrong at once",
  history: "Learn from their past values",
};
const RECOURSES = { exact: "as well as can be", affine: "by a linear rule, which is quicker" };

/** @param {string} item */
function describeMove(item) {
  const [cells, move] = item.split("=");
  return move === undefined ? cells : `${cells} ${move.startsWith("+") ? move : `± ${move}`}`;
}

/** @param {Job} job @param {Model} model @param {() => unknown} redraw */
function suggestions(job, model, redraw) {
  const rows = model.inputs.flatMap(({ cell, name, value, effect }) => {
    const area = parseArea(cell);
    if (!area || effect === 0) return [];
    function take() {
      makeUncertain(
        job,
        nameArea(/** @type {import("./addresses.js").Area} */ (area), model.grids[0].sheet),
        "10%",
      );
      redraw();
    }
    const button = h("button", { onclick: take, "aria-label": `${name} may move by 10%` }, "± 10%");
    const worth =
      effect === null
        ? ""
        : ` A tenth more or less moves the goal by about ${number(Math.abs(10 * effect), 2)}.`;
    return h(
      "li",
      { class: "pick" },
      button,
      h("span", {}, h("strong", {}, name), ` is ${number(value)}.${worth}`),
    );
  });
  return (
    rows.length > 0 &&
    h(
      "div",
      { id: "suggestions" },
      h(
        "h3",
        {},
        model.uncertain.length ? "Of the other figures, these matter most" : "These figures matter most",
      ),
      h("ul", {}, ...rows.slice(0, MOST_OFFERED)),
    )
  );
}

/**
 * @param {Job} job @param {Model|undefined} model A table has none.
 * @param {import("./types.js").Parameters|undefined} explicit If the server could read them.
 * @param {import("./history_form.js").Past} past @param {{changed: () => void, redraw: () => unknown}} actions
 */
export function uncertainCellsForm(job, model, explicit, past, { changed, redraw }) {
  const { problem } = job;
  const set = job.uncertainty || { type: "box" };
  const writer = itemWriter(job, redraw);
  /** @param {{target: HTMLSelectElement}} event */
  function chooseKind({ target: { value: type } }) {
    job.uncertainty = type === "budget" ? { type, gamma: 2 } : { type };
    problem.recourse = problem.adaptive && type !== "history" ? problem.recourse || "exact" : undefined;
    if (job.options) delete job.options.sweep;
    redraw();
  }
  /** @param {{target: HTMLSelectElement}} event */
  function chooseRecourse({ target }) {
    problem.recourse = target.value;
    changed();
  }
  const offered = model && suggestions(job, model, redraw);
  if (!problem.uncertain)
    return h(
      "div",
      { id: "uncertain-cells" },
      h("p", {}, "Nothing is uncertain yet, so you would get the plan that Solver gives."),
      offered,
    );
  const figures = explicit
    ? { type: "milp", names: explicit.names, costs: explicit.usual }
    : { type: "milp" };
  return h(
    "div",
    { id: "uncertain-cells" },
    h(
      "ul",
      { id: "marked", class: "chips" },
      ...removable(
        itemsOf(problem.uncertain),
        (item) => describeMove(set.type === "history" ? item.split("=")[0] : item),
        writer("uncertain"),
      ),
      ...removable(itemsOf(problem.adaptive), (item) => `${item} can wait`, writer("adaptive")),
    ),
    set.type in KINDS &&
      h(
        "p",
        {},
        select({ id: "kind", "aria-label": "How they move together", onchange: chooseKind }, KINDS, set.type),
      ),
    ...(set.type === "history"
      ? [historyForm(set, figures, past, changed, redraw)]
      : set.type === "box"
        ? []
        : extentSentences(job, set, changed)),
    problem.adaptive &&
      ["box", "budget"].includes(set.type) &&
      h(
        "p",
        { class: "sentence" },
        "Once they are known, decide the rest ",
        select(
          { id: "recourse", "aria-label": "How the rest is decided", onchange: chooseRecourse },
          RECOURSES,
          problem.recourse || "affine",
        ),
      ),
    offered,
  );
}

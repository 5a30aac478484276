// What can be said of selected cells: that they are uncertain, can wait, or are a part of the model.
import { itemsOf } from "./addresses.js";
import { chip, field, h, select } from "./dom.js";

/** @typedef {import("./types.js").Job} Job */
/** @typedef {import("./types.js").SpreadsheetModel} Model */

/** @param {Job} job @param {string} key @param {string[]} items */
export function writeItems(job, key, items) {
  const { problem } = job;
  const had = Boolean(problem.uncertain);
  problem[key] = items.join(",") || (key === "subject_to" ? "" : undefined);
  // Nothing waits without something to wait for, and uncertain cells take the place of any other uncertainty.
  if (!problem.uncertain) problem.adaptive = undefined;
  problem.recourse = problem.adaptive ? problem.recourse : undefined;
  if (had === Boolean(problem.uncertain)) return;
  job.uncertainty = had ? undefined : { type: "box" };
  job.uncertain_rows = undefined;
  if (job.options) Object.assign(job.options, { sweep: undefined, sweep_rows: undefined });
}

/** @param {Job} job @param {() => unknown} changed */
export function itemWriter(job, changed) {
  return (/** @type {string} */ key) => (/** @type {string[]} */ items) => {
    writeItems(job, key, items);
    changed();
  };
}

/** @param {Job} job @param {string} cells @param {string} move */
export function makeUncertain(job, cells, move) {
  const others = itemsOf(job.problem.uncertain).filter((item) => item.split("=")[0] !== cells);
  writeItems(job, "uncertain", [...others, `${cells}=${move}`]);
}

/** @param {string[]} items @param {(item: string) => string} describe @param {(rest: string[]) => void} write */
export function removable(items, describe, write) {
  return items.map((item, k) => chip(describe(item), () => write(items.filter((_, other) => other !== k))));
}

/** @param {Job} job @param {() => string} cells Those that are selected. @param {() => unknown} changed */
export function uncertaintyActions(job, cells, changed) {
  const size = h("input", { id: "move", type: "number", min: 0, step: "any", value: 10 });
  const unit = select({ id: "move-unit" }, { "%": "percent", "": "units" }, "%");
  const ways = select({ id: "move-ways" }, { both: "up or down", up: "only up", down: "only down" }, "both");
  function mark() {
    const amount = `${size.valueAsNumber || 0}${unit.value}`;
    makeUncertain(
      job,
      cells(),
      ways.value === "both" ? amount : ways.value === "up" ? `+${amount}/-0` : `+0/-${amount}`,
    );
    changed();
  }
  function wait() {
    writeItems(job, "adaptive", [...new Set([...itemsOf(job.problem.adaptive), cells()])]);
    const { type } = job.uncertainty || { type: "box" };
    if (["box", "budget"].includes(type)) job.problem.recourse = job.problem.recourse || "exact";
    changed();
  }
  return [
    field("May move by", size),
    field("In", unit),
    field("Which way", ways),
    h("button", { id: "mark-uncertain", onclick: mark }, "I am unsure of these"),
    h(
      "button",
      { id: "mark-waiting", disabled: !job.problem.uncertain, onclick: wait },
      "These decisions can wait",
    ),
  ];
}

/**
 * The model's own parts. A change to one of them states that part in full, in place of Solver's.
 * @param {Job} job @param {Model} model @param {() => string} cells @param {() => unknown} changed
 * @param {(name: string) => string} shortened
 */
export function statementActions(job, model, cells, changed, shortened) {
  const { problem } = job;
  const decisions = problem.decide === undefined ? model.decide.map(shortened) : itemsOf(problem.decide);
  const limits = problem.subject_to === undefined ? model.subject_to : itemsOf(problem.subject_to);
  const writer = itemWriter(job, changed);
  /** @param {string} sense @param {string} label */
  const goal = (sense, label) =>
    h(
      "button",
      { id: sense, onclick: () => Object.assign(problem, { objective: cells(), sense }) && changed() },
      label,
    );
  const relations = {
    "<=": "at most",
    ">=": "at least",
    "=": "exactly",
    "=integer": "whole numbers",
    "=binary": "0 or 1",
    "=free": "of either sign",
  };
  const relation = select({ id: "relation" }, relations, "<=");
  const other = h("input", { id: "other-side", size: 10, placeholder: "G5:G7, or 100", autocomplete: "off" });
  relation.addEventListener("change", () => (other.disabled = relation.value.length > 2));
  const addLimit = () =>
    writer("subject_to")([...limits, `${cells()}${relation.value}${other.disabled ? "" : other.value}`]);
  return [
    h(
      "div",
      { class: "row" },
      h(
        "button",
        { id: "mark-decisions", onclick: () => writer("decide")([...new Set([...decisions, cells()])]) },
        "Decide the selected cells",
      ),
      goal("maximize", "Make it as large as can be"),
      goal("minimize", "Make it as small as can be"),
    ),
    h(
      "div",
      { class: "fields" },
      field("They must be", relation),
      field("Compared with", other),
      h("button", { id: "add-limit", onclick: addLimit }, "Add this limit"),
    ),
    h(
      "ul",
      { id: "statement", class: "chips" },
      ...removable(decisions, (item) => `decide ${item}`, writer("decide")),
      ...removable(
        limits,
        (item) => item.replace(/<=|>=|=/, (sign) => ` ${{ "<=": "≤", ">=": "≥" }[sign] || sign} `),
        writer("subject_to"),
      ),
    ),
  ];
}

// The figures of a job in JSON, as tables that can be edited in place.
import { download, field, h, table } from "./dom.js";
import { nameOf, wordsFor } from "./words.js";

/** @typedef {import("./types.js").Job} Job */
/** @typedef {[string, any]} Column A heading, and an array or an object of the job's that holds its figures. */

const MOST_FIGURES = 2500;

/** @param {any} holder @param {string|number} key @param {string} label @param {() => unknown} changed */
function figure(holder, key, label, changed) {
  const input = h("input", {
    type: "number",
    step: "any",
    value: holder[key] === null ? "" : holder[key],
    "aria-label": label,
  });
  input.addEventListener("change", () => {
    holder[key] = input.value ? input.valueAsNumber : null;
    changed();
  });
  return input;
}

/** @param {Job} job @param {import("./types.js").Part} explicit Its problem. @returns {Column[]} */
function columnsOf({ problem, uncertainty: set = { type: "" }, uncertain_rows: rows = [] }, explicit) {
  const { noun, move } = wordsFor(explicit);
  /** @param {unknown} lines @param {(k: number) => string} heading @returns {Column[]} */
  const each = (lines, heading) => (Array.isArray(lines) ? lines.map((line, k) => [heading(k), line]) : []);
  /** @type {Column[]} */
  const columns = [
    [`Usual ${noun}`, problem.costs],
    [`May ${move} by`, !set.factors && set.deviations],
    ["Typical error", !set.factors && set.std_dev],
    ["Uses", problem.weights],
    ...each(
      rows.map(({ uncertainty }) => uncertainty.deviations),
      () => "Its use may rise by",
    ),
    ["At most", problem.supplies ? problem.capacities : problem.upper],
    ...each(set.scenarios, (k) => `Forecast ${k + 1}`),
    ...each(!set.factors && set.covariance, (k) => `Moves with ${nameOf(explicit, k)}`),
    ...each(set.observations, (k) => (set.labels ? set.labels[k] : `Day ${k + 1}`)),
  ];
  return columns.filter(([, figures]) => Array.isArray(figures) && figures.length === explicit.costs.length);
}

/** @param {Job} job @returns {[string, any, string|number][]} Labels, and where each figure is. */
function otherFigures({ problem, parameters, uncertainty: set }) {
  /** @type {[string, any, string|number][]} */
  const figures = [
    ["The most that can be used", problem, "capacity"],
    ["How many to choose", problem, "choose"],
  ];
  for (const [place, amount] of Object.entries(Array.isArray(problem.supplies) ? {} : problem.supplies || {}))
    figures.push([
      `${place} ${amount < 0 ? "needs (as a negative figure)" : "supplies"}`,
      problem.supplies,
      place,
    ]);
  const named = (set && set.deviations && set.deviations.by_name) || {};
  for (const name of Object.keys(named)) figures.push([`${name}: may be off by`, named, name]);
  // A parameter's usual value and the limits that it moves would have to change together.
  const moved = new Set((parameters ? parameters.effects || [] : []).map(({ row }) => row));
  (problem.rows || []).forEach((/** @type {any} */ row, /** @type {number} */ k) => {
    if (row.name && !moved.has(row.name) && !moved.has(k))
      figures.push([`${row.name}: at least`, row, "lower"], [`${row.name}: at most`, row, "upper"]);
  });
  return figures.filter(([, holder, key]) => typeof holder[key] === "number");
}

/** @param {Job} job It changes this. @param {import("./types.js").Part} explicit Its problem. @param {() => unknown} changed */
export function figuresForm(job, explicit, changed) {
  const [columns, others] = [columnsOf(job, explicit), otherFigures(job)];
  if (columns.length * explicit.costs.length + others.length > MOST_FIGURES) return null;
  const { sets } = job.problem;
  const rows = explicit.costs.map((/** @type {number} */ _, /** @type {number} */ j) => [
    nameOf(explicit, j),
    ...columns.map(([heading, figures]) => figure(figures, j, `${nameOf(explicit, j)}: ${heading}`, changed)),
    ...(sets ? [sets[j].join(", ")] : []),
  ]);
  const save = () => download("job.json", new Blob([JSON.stringify(job, null, 2)]));
  return h(
    "div",
    { id: "figures" },
    h("h3", {}, job.name || "The figures"),
    columns.length > 0 &&
      h(
        "div",
        { class: "sheet-window" },
        table(["Name", ...columns.map(([heading]) => heading), ...(sets ? ["Serves"] : [])], rows),
      ),
    h(
      "div",
      { class: "fields" },
      ...others.map(([label, holder, key]) => field(label, figure(holder, key, label, changed))),
    ),
    h("p", {}, h("button", { id: "save-job", onclick: save }, "Download these figures")),
  );
}

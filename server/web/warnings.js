// What a table was read as, and what was guessed or skipped, each with a button for its remedy.
import { capitalized, h } from "./dom.js";

/** @typedef {import("./types.js").Job} Job */
/** @typedef {import("./types.js").Remedy} Remedy */

/**
 * Has the job's set take the file's deviations, or else a share of each cost.
 * @param {Job} job @param {boolean} fromFile
 */
export function takeDeviations(job, fromFile) {
  const set = job.uncertainty || (fromFile && (job.uncertainty = { type: "box" }));
  if (!set || !["budget", "box", "ellipsoid"].includes(set.type) || set.covariance || set.factors) return;
  const key = set.type === "ellipsoid" ? "std_dev" : "deviations";
  if (fromFile) delete set[key];
  else set[key] = set[key] || { relative: 0.2 };
}

/** @param {import("./types.js").Reading|undefined} reading */
export function questionLine(reading) {
  return reading && h("p", { id: "question", class: "question", role: "status" }, `${reading.question}.`);
}

/** @param {Job} job @param {Remedy} remedy */
export function applyRemedy(job, { settings, columns }) {
  Object.assign(job.problem, settings, columns && { columns: { ...job.problem.columns, ...columns } });
  if (columns && (columns.deviation || columns.worst)) takeDeviations(job, true);
}

/**
 * @param {import("./types.js").Warning[]|undefined} warnings @param {(remedy: Remedy) => unknown} mend
 * @param {string} [then] What the buttons do besides.
 */
export function warningList(warnings = [], mend, then = "") {
  const items = warnings.map(({ detail, remedy }) =>
    h(
      "li",
      {},
      // The button stands for the detail's last clause, which tells a program how to do the same.
      `${capitalized(remedy ? detail.slice(0, detail.lastIndexOf(`; to ${remedy.action}`)) : detail)}. `,
      remedy && h("button", { onclick: () => mend(remedy) }, `${capitalized(remedy.action)}${then}`),
    ),
  );
  return (
    items.length > 0 && h("ul", { class: "warnings", role: "status", "aria-label": "Warnings" }, ...items)
  );
}

// Past figures: where they are, and how sure the promise is to be.
import { ApiError, post } from "./api.js";
import { alertBox, amount, base64Of, download, field, h, number, percentage, select } from "./dom.js";
import { dropZone } from "./own_file.js";
import { nameOf, PROBLEMS } from "./words.js";

/** @typedef {import("./types.js").Job} Job */
/** @typedef {import("./types.js").Part} Part */
/** @typedef {{days?: (number|null)[][], error?: Error}} Past What the server made of the figures. */

const FITS = {
  auto: "whichever tests best",
  budget: "a few things go wrong",
  ellipsoid: "errors that add up",
  scenarios: "the worst past days",
};
const HELD_OUT = { random: "days drawn at random", last: "the latest days" };

/** @param {(number|null)[][]} days */
function means(days) {
  return days[0].map((_, j) => {
    const seen = days.flatMap((day) => (day[j] === null ? [] : Number(day[j])));
    return seen.reduce((sum, cost) => sum + cost, 0) / (seen.length || 1);
  });
}

/**
 * Parts what is wrong with a history from what is wrong with its problem, and gives that problem costs.
 * @param {Job} job @param {any} explicit The job as the server read it, or the error.
 * @returns {Promise<{explicit: any, past: Past}>}
 */
export async function readHistory({ problem, uncertainty: set }, explicit) {
  if (!set || set.type !== "history") return { explicit, past: {} };
  if (explicit instanceof ApiError && (explicit.problem.pointer || "").startsWith("/uncertainty"))
    return {
      explicit: await post("v1/convert", { problem }).catch(() => explicit),
      past: set.file || set.observations ? { error: explicit } : {},
    };
  if (explicit instanceof Error) return { explicit, past: {} };
  return {
    explicit: withCosts(explicit),
    past: { days: (explicit.parameters ? explicit.parameters.set : explicit.uncertainty).observations },
  };
}

/**
 * A problem with a history needs no costs of its own; then the days' means stand for them.
 * @param {import("./types.js").Job} explicit @returns {import("./types.js").Job}
 */
export function withCosts(explicit) {
  const { problem, uncertainty: set } = explicit;
  return problem.costs || !set
    ? explicit
    : { ...explicit, problem: { ...problem, costs: means(set.observations) } };
}

/**
 * A spreadsheet would take a name that starts with = for a formula. Names match despite punctuation.
 * @param {Part} problem
 */
function blankTable(problem) {
  const names = problem.costs.map((/** @type {number} */ _, /** @type {number} */ j) => nameOf(problem, j));
  const quoted = (/** @type {string} */ name) =>
    `"${name.replace(/^[=+\-@\t\r]/, "'$&").replace(/"/g, '""')}"`;
  return new Blob([`\ufeff${["Date", ...names].map(quoted).join(",")}\r\n`]);
}

/**
 * @param {Part} set @param {Part} problem Its explicit form, where the server could read it. @param {Past} past
 * @param {() => void} changed @param {() => unknown} reread
 */
export function historyForm(set, problem, { days, error }, changed, reread) {
  /** @param {File} file */
  async function take(file) {
    for (const key of ["observations", "labels", "unit"]) delete set[key];
    set.file = { encoding: "base64", data: await base64Of(file) };
    reread();
  }
  /** @param {string} key @param {unknown} value */
  function write(key, value) {
    set[key] = value;
    changed();
  }
  /** @param {string} label @param {string} key @param {Record<string, string>} choices */
  const choice = (label, key, choices) =>
    field(label, select({ id: key, onchange: (event) => write(key, event.target.value) }, choices, set[key]));
  const share = percentage(set.confidence || 0.9);
  return h(
    "div",
    {},
    dropZone(
      "history",
      days
        ? "Drop other past figures here, or choose a file"
        : "Drop your past figures here, or choose a file",
      "A row for each day and a column for each name, or rows of date, name and figure. Gaps are fine.",
      take,
    ),
    PROBLEMS[problem.type] &&
      problem.costs &&
      h(
        "p",
        {},
        h(
          "button",
          { onclick: () => download("past-figures.csv", blankTable(problem)) },
          "Download a table to fill in",
        ),
      ),
    alertBox(error),
    days &&
      h("p", { id: "observations", role: "status" }, `There are figures for ${number(days.length)} days.`),
    h(
      "p",
      { class: "sentence" },
      "Find the decision whose bad day is best, and promise a figure that holds on ",
      amount("confidence", "percent of days", share, (value) =>
        write("confidence", Number((value / 100).toPrecision(12))),
      ),
      " % of days.",
    ),
    h(
      "div",
      { class: "fields" },
      choice("Model the risk as", "fit", FITS),
      choice("Test on", "held_out", HELD_OUT),
    ),
  );
}

// The robust decision beside the plan that ignores uncertainty.
import { get, hasEnded, post, request } from "./api.js";
import { barChart, legend } from "./charts.js";
import { alertBox, card, fill, h, number } from "./dom.js";
import { wordsFor } from "./words.js";

/** @typedef {import("./types.js").Job} Job */
/** @typedef {{nominal: number, worst_case: number, isBest: boolean, rows: import("./types.js").RowUse[]}} Plan */

const SECONDS = 5;

/**
 * Solves the job without its uncertainty, as a job that is removed again, and prices that plan with it.
 * @param {Job} job @param {AbortSignal} signal @returns {Promise<Plan>}
 */
async function solveNaively({ problem, uncertainty, uncertain_rows }, signal) {
  let record = await post("v1/jobs", {
    name: "(for a comparison)",
    problem,
    options: { time_limit: SECONDS },
  });
  try {
    while (!hasEnded(record)) record = await get(`v1/jobs/${record.id}?wait=30`, signal);
  } finally {
    await request("DELETE", `v1/jobs/${record.id}`);
  }
  const { result, error } = record;
  if (error || result.reason)
    throw new Error(`There is no such plan to compare with: ${error ? error.detail : result.reason}.`);
  const { objective, uncertain_rows: rows = [] } = await post(
    "v1/evaluate?rows=report",
    { job: { problem, uncertainty, uncertain_rows }, solution: result.solution },
    signal,
  );
  return { ...objective, isBest: result.status === "optimal", rows };
}

/** @param {string} id @param {Job} job @param {AbortSignal} signal @returns {Promise<Plan>} */
export async function naivePlan(id, job, signal) {
  const remembered = sessionStorage.getItem(id);
  if (remembered) return { rows: [], ...JSON.parse(remembered) };
  const plan = await solveNaively(job, signal);
  // The storage holds a few megabytes in all.
  if (plan.rows.length < 100) sessionStorage.setItem(id, JSON.stringify(plan));
  return plan;
}

/** @param {Job} job @param {import("./types.js").Objective} robust @param {Plan} naive */
function compare(job, robust, naive) {
  const { noun, sign } = wordsFor(job.problem);
  const [gained, paid] = [
    sign * (naive.worst_case - robust.worst_case),
    sign * (robust.nominal - naive.nominal),
  ];
  const bar = (/** @type {string} */ label, /** @type {{nominal: number, worst_case: number}} */ plan) => ({
    label,
    usual: plan.nominal,
    worst: plan.worst_case,
    text: job.uncertainty ? `${number(plan.nominal)} → ${number(plan.worst_case)}` : number(plan.nominal),
  });
  return [
    h(
      "p",
      {},
      naive.rows.some(({ excess }) => excess)
        ? `The plan that ignores uncertainty can break a limit. ${paid > 0 ? `When nothing goes wrong, keeping safe gives up ${number(paid)} of ${noun === "cost" ? "savings" : noun}.` : "Keeping safe gives up nothing."}`
        : gained > 1e-9 * Math.abs(robust.worst_case)
          ? `At worst, this decision does ${number(gained)} better. ${paid > 0 ? `When nothing goes wrong, it does ${number(paid)} worse.` : "It gives up nothing for that."}`
          : "Here the plan that ignores uncertainty does no worse.",
    ),
    barChart([bar("This decision", robust), bar("The plan that ignores uncertainty", naive)]),
    job.uncertainty &&
      legend([
        ["usual", `usual ${noun}`],
        ["risk", "in its own worst case"],
      ]),
    !naive.isBest && h("p", { class: "soft" }, `That plan is the best one found in ${SECONDS} seconds.`),
  ];
}

/** @param {Job} job @param {import("./types.js").Objective} robust @param {Promise<Plan>} naive */
export function comparisonCard(job, robust, naive) {
  const area = h(
    "div",
    { id: "comparison" },
    h("p", { class: "soft" }, "Finding the plan that ignores uncertainty…"),
  );
  naive.then(
    (plan) => fill(area, ...compare(job, robust, plan)),
    (error) => fill(area, alertBox(error)),
  );
  return card("What caution buys", area);
}

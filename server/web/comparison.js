// The robust decision beside the plan that ignores uncertainty.
import { ApiError, get, hasEnded, post, request } from "./api.js";
import { barChart, legend } from "./charts.js";
import { alertBox, card, fill, h, number } from "./dom.js";
import { allAdaptive, partOf, wordsFor } from "./words.js";

/** @typedef {import("./types.js").Job} Job */
/**
 * It has no worst case if some case leaves it no way to keep the limits.
 * @typedef {{nominal: number, worst_case: number|null, isBest: boolean, rows: import("./types.js").RowUse[]}} Plan
 */

export const SECONDS = 5;

/**
 * Solves a job that is removed again.
 * @param {Job} job @param {AbortSignal} signal @returns {Promise<import("./types.js").Result>}
 */
export async function solveAside(job, signal) {
  let record = await post("v1/jobs", {
    ...job,
    name: "(for a comparison)",
    options: { time_limit: SECONDS },
  });
  try {
    while (!hasEnded(record)) record = await get(`v1/jobs/${record.id}?wait=30`, signal);
  } finally {
    await request("DELETE", `v1/jobs/${record.id}`);
  }
  if (record.error) throw new Error(`There is no such plan to compare with: ${record.error.detail}.`);
  return record.result;
}

/**
 * What was found for this job on an earlier visit, or else now.
 * @template T @param {string} id @param {() => Promise<T>} find @returns {Promise<T>}
 */
export async function remembered(id, find) {
  const known = sessionStorage.getItem(id);
  if (known) return JSON.parse(known);
  const found = await find();
  const text = JSON.stringify(found);
  // The storage holds a few megabytes in all.
  if (text.length < 20000) sessionStorage.setItem(id, text);
  return found;
}

/**
 * Solves the job without its uncertainty, and prices that plan with it.
 * @param {Job} job @param {AbortSignal} signal @returns {Promise<Plan>}
 */
async function solveNaively({ problem, uncertainty, uncertain_rows, parameters }, signal) {
  const result = await solveAside({ problem }, signal);
  if (result.reason) throw new Error(`There is no such plan to compare with: ${result.reason}.`);
  const job = { problem, uncertainty, uncertain_rows, parameters, options: { time_limit: SECONDS } };
  const later = new Set(allAdaptive(job));
  const solution = partOf(result.solution, (j) => !later.has(j));
  const isBest = result.status === "optimal";
  try {
    const { objective, uncertain_rows: rows = [] } = await post(
      "v1/evaluate?rows=report",
      { job, solution },
      signal,
    );
    return { nominal: result.objective.nominal, worst_case: objective.worst_case, isBest, rows };
  } catch (error) {
    if (!(parameters && error instanceof ApiError && error.message.startsWith("this is not a solution")))
      throw error;
    return { nominal: result.objective.nominal, worst_case: null, isBest, rows: [] };
  }
}

/** @param {string} id @param {Job} job @param {AbortSignal} signal @returns {Promise<Plan>} */
export function naivePlan(id, job, signal) {
  return remembered(id, () => solveNaively(job, signal));
}

/** @param {Job} job @param {import("./types.js").Objective} robust @param {Plan} naive */
function compare(job, robust, naive) {
  const { noun, sign } = wordsFor(job.problem);
  const moves = job.uncertainty || job.parameters;
  const [gained, paid] = [
    sign * (Number(naive.worst_case) - robust.worst_case),
    sign * (robust.nominal - naive.nominal),
  ];
  const bar = (
    /** @type {string} */ label,
    /** @type {{nominal: number, worst_case: number|null}} */ plan,
  ) => ({
    label,
    usual: plan.nominal,
    worst: plan.worst_case === null ? plan.nominal : plan.worst_case,
    text: moves
      ? `${number(plan.nominal)} → ${plan.worst_case === null ? "fails" : number(plan.worst_case)}`
      : number(plan.nominal),
  });
  return [
    h(
      "p",
      {},
      naive.worst_case === null || naive.rows.some(({ excess }) => excess)
        ? `The plan that ignores uncertainty can break a limit. ${paid > 0 ? `When nothing goes wrong, keeping safe gives up ${number(paid)} of ${noun === "cost" ? "savings" : noun}.` : "Keeping safe gives up nothing."}`
        : gained > 1e-9 * Math.abs(robust.worst_case)
          ? `At worst, this decision does ${number(gained)} better. ${paid > 0 ? `When nothing goes wrong, it does ${number(paid)} worse.` : "It gives up nothing for that."}`
          : "Here the plan that ignores uncertainty does no worse.",
    ),
    barChart([bar("This decision", robust), bar("The plan that ignores uncertainty", naive)]),
    moves &&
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
  return card("What caution costs and buys", area);
}

// The robust decision beside the plan that ignores uncertainty.
import { get, hasEnded, post, request } from "./api.js";
import { barChart, legend } from "./charts.js";
import { alertBox, card, fill, h, number } from "./dom.js";
import { wordsFor } from "./words.js";

/** @typedef {import("./types.js").Job} Job */
/** @typedef {{nominal: number, worst_case: number, isBest: boolean}} Plan */

const SECONDS = 5;

/**
 * Solves the job without its uncertainty, as a job that is removed again, and prices that plan with it.
 * @param {Job} job @param {AbortSignal} signal @returns {Promise<Plan>}
 */
async function naivePlan({ problem, uncertainty }, signal) {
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
  const { objective } = await post(
    "v1/evaluate",
    { job: { problem, uncertainty }, solution: result.solution },
    signal,
  );
  return { ...objective, isBest: result.status === "optimal" };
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
    text: `${number(plan.nominal)} → ${number(plan.worst_case)}`,
  });
  return [
    h(
      "p",
      {},
      gained > 1e-9 * Math.abs(robust.worst_case)
        ? `At worst, this decision does ${number(gained)} better. ${paid > 0 ? `When nothing goes wrong, it does ${number(paid)} worse.` : "It gives up nothing for that."}`
        : "Here the plan that ignores uncertainty does no worse.",
    ),
    barChart([bar("This decision", robust), bar("The plan that ignores uncertainty", naive)]),
    legend([
      ["usual", `usual ${noun}`],
      ["risk", "in its own worst case"],
    ]),
    !naive.isBest && h("p", { class: "soft" }, `That plan is the best one found in ${SECONDS} seconds.`),
  ];
}

/** @param {string} id @param {Job} job @param {import("./types.js").Objective} robust @param {AbortSignal} signal */
export function comparisonCard(id, job, robust, signal) {
  const area = h(
    "div",
    { id: "comparison" },
    h("p", { class: "soft" }, "Finding the plan that ignores uncertainty…"),
  );
  const remembered = sessionStorage.getItem(id);
  (remembered ? Promise.resolve(JSON.parse(remembered)) : naivePlan(job, signal)).then(
    (naive) => {
      sessionStorage.setItem(id, JSON.stringify(naive));
      fill(area, ...compare(job, robust, naive));
    },
    (error) => fill(area, alertBox(error)),
  );
  return card("What caution buys", area);
}

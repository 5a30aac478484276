// Going on from a job: its own data, and its decision as a start.
import { ApiError, get, post } from "./api.js";
import { keysOf } from "./words.js";

/** @typedef {import("./types.js").Job} Job */
/** @typedef {import("./types.js").Part} Part */
/** @typedef {import("./types.js").Vector} Vector */
/** @typedef {Map<string, number>} Decision Amounts by their variables' keys, which outlast a change of order. */

/** @param {Part} problem @param {Vector} solution @returns {Decision} */
export function decisionOf(problem, { indices, values }) {
  const keys = keysOf(problem);
  return new Map(indices.map((index, e) => [keys[index], values[e]]));
}

/**
 * The decision as a solution of this problem, and what of it the problem lacks.
 * @param {Decision} decision @param {Part} problem
 */
export function solutionIn(decision, problem) {
  const places = new Map(keysOf(problem).map((key, index) => [key, index]));
  const keys = [...decision.keys()];
  return {
    solution: { indices: keys.map((key) => places.get(key)), values: [...decision.values()] },
    missing: keys.filter((key) => !places.has(key)),
  };
}

/**
 * The job as it was posted, less its start, which a change may rule out.
 * @param {string} id @param {AbortSignal} signal @returns {Promise<Job>}
 */
export async function inputOf(id, signal) {
  const job = await get(`v1/jobs/${id}/input`, signal);
  if (job.options) delete job.options.start;
  return job;
}

/**
 * Posts the job, from the decision if it is still a solution. Gives the new job's id.
 * @param {Job} job @param {Part} [problem] Its explicit form. @param {Decision} [decision]
 * @returns {Promise<string>}
 */
export async function submitFrom(job, problem, decision, path = "v1/jobs") {
  const start = problem && decision && !(job.options || {}).start && solutionIn(decision, problem);
  if (start && !start.missing.length) {
    try {
      return (await post(path, { ...job, options: { ...job.options, start: start.solution } })).id;
    } catch (error) {
      if (!(error instanceof ApiError && (error.problem.pointer || "").startsWith("/options/start")))
        throw error;
    }
  }
  return (await post(path, job)).id;
}

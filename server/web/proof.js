// What a result proves and what rests on the search, and the button that checks it.
import { post, save } from "./api.js";
import { alertBox, fill, h, number, percent } from "./dom.js";
import { wordsFor } from "./words.js";

/** @typedef {import("./types.js").Job} Job In its explicit form. */
/** @typedef {import("./types.js").Result} Result */

// Up to so many variables, a proof is seldom more than a second and a megabyte.
const FEW_VARIABLES = 3000;

/** @param {Job} job */
function hasLogic({ problem }) {
  return ["semicontinuous", "sos", "indicators"].some((field) => problem[field]);
}

/**
 * The job as it is sent: a small one asks for a proof, unless it says otherwise. With uncertain rows, a proof
 * would seldom reach the answer, and logical conditions and parameters have none.
 * @param {Job} job @param {number} variables
 */
export function withProofIfSmall(job, variables) {
  const { proof, guarantee, method = "auto" } = job.options || {};
  const asks =
    proof === undefined &&
    guarantee !== "expected" &&
    method === "auto" &&
    variables <= FEW_VARIABLES &&
    !(job.uncertain_rows || []).length &&
    !job.parameters &&
    !job.problem.uncertain &&
    !hasLogic(job);
  return asks ? { ...job, options: { ...job.options, proof: true } } : job;
}

/** @param {Job} job @param {Result} result @returns {{bound: number, gap: number}} */
function provedBy({ problem }, { objective, certificate, relaxation, proof }) {
  const { sign } = wordsFor(problem);
  const bounds = [relaxation.bound, proof ? proof.bound : null].flatMap((each) =>
    each === null ? [] : sign * each,
  );
  const bound = sign * Math.max(...bounds);
  const worst = certificate.loose ? certificate.bound : objective.worst_case;
  return { bound, gap: Math.abs(worst - bound) / (Math.abs(worst) || leastCost(problem.costs)) };
}

/**
 * What a gap is a share of where the worst case is 0.
 * @param {number[]} costs
 */
function leastCost(costs = []) {
  return costs.reduce((least, cost) => Math.min(least, Math.abs(cost) || 1), 1);
}

/** @param {Job} job @param {Result} result */
export function isProvedOptimal(job, result) {
  if (job.parameters) return false;
  const { gap = 1e-4 } = job.options || {};
  return provedBy(job, result).gap <= Math.max(result.objective.worst_case ? gap : 0, 1e-6);
}

/** @param {Job} job @param {Result} result */
export function optimality(job, result) {
  const { bound, gap } = provedBy(job, result);
  const { best_bound: claimed } = result.objective;
  const steps = result.proof && result.proof.steps.length;
  const rest = isProvedOptimal(job, result)
    ? `So this one is the best${job.problem.fix ? " of those" : ""}${gap > 1e-6 ? `, to within ${percent(Number(gap.toPrecision(2)))}` : ""}.`
    : claimed === null || Math.abs(claimed - bound) <= 1e-6 * Math.abs(claimed)
      ? ""
      : `That none beats ${number(claimed)} rests on the solver's search, which cannot be checked.` +
        (result.proof || result.strategy || result.uncertain_rows || hasLogic(job)
          ? ""
          : " To prove it, ask for a proof among the job's options.");
  return h(
    "p",
    { id: "optimality" },
    ...(Number.isFinite(bound)
      ? [
          `No ${result.strategy ? "lottery" : "decision"} ${job.problem.fix ? "that keeps what you settled " : ""}has a worst case better than `,
          h("strong", {}, number(bound, 8)),
          steps ? `, by a proof of ${number(steps)} step${steps > 1 ? "s" : ""}. ` : ". ",
        ]
      : ["No bound on the other decisions is proved. "]),
    rest,
  );
}

/** @param {Result} result */
export function methodLine({ method: { name, engines = [] } }) {
  /** @type {Record<string, string>} */
  const titles = { glpk: "GLPK", highs: "HiGHS" };
  const others = engines.flatMap((engine) => titles[engine] || []).join(" and ");
  return h(
    "p",
    { id: "method-used", class: "soft" },
    `It was found by ${name.replace(/_/g, " ")}${others && `, with ${others}`}.`,
  );
}

/**
 * Each field once, whether of the result or of one within it.
 * @param {string[]} pointers
 */
function namesOf(pointers) {
  const fields = pointers.map((pointer) =>
    pointer.replace(/^\/result(\/sweep\/\d+\/result|\/alternatives\/\d+|\/unfixed)?\//, ""),
  );
  return [...new Set(fields)].join(", ");
}

/**
 * The row of buttons, and the place for the verdict.
 * @param {string} id @param {Job} job @param {Result} result
 */
export function verifier(id, job, result) {
  const outcome = h("div", { id: "verdict", role: "status" });
  const complain = (/** @type {Error} */ error) => fill(outcome, alertBox(error));
  async function verify() {
    /** @type {{valid: boolean, checks: {name: string, passed: boolean, detail: string}[], unchecked: string[]}} */
    const { valid, checks, unchecked } = await post("v1/verify", { job, result });
    const shown = checks.filter(
      (check) => !check.passed || !/^(sweep|alternatives|unfixed)\//.test(check.name),
    );
    fill(
      outcome,
      h(
        "p",
        { class: valid ? "verified" : "error" },
        valid ? "✓ Verified, without a solver" : "The result does not hold",
      ),
      h(
        "ul",
        { class: "checks" },
        ...shown.map((check) => h("li", { class: check.passed ? "" : "error" }, check.detail)),
      ),
      valid && h("p", { class: "soft" }, `No check covers these fields: ${namesOf(unchecked)}.`),
    );
  }
  /** @param {string} label @param {string} part @param {string} name */
  const downloadButton = (label, part, name) =>
    h("button", { onclick: () => save(`v1/jobs/${id}/${part}`, name).catch(complain) }, label);
  const buttons = h(
    "div",
    { class: "row" },
    h("button", { id: "verify", class: "primary", onclick: () => verify().catch(complain) }, "Verify"),
    downloadButton("Result", "result", "result.json"),
    result.solution && downloadButton("Solution as a workbook", "solution?format=xlsx", "solution.xlsx"),
    result.solution && downloadButton("Solution as CSV", "solution?format=csv", "solution.csv"),
    downloadButton("Job", "input", "job.json"),
  );
  return [buttons, outcome];
}

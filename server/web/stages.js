// A result with parameters: what is decided now, what waits, the bad case, and what waiting is worth.
import { post } from "./api.js";
import { barChart, legend } from "./charts.js";
import { remembered, SECONDS, solveAside } from "./comparison.js";
import { alertBox, capitalized, card, field, fill, h, number, table } from "./dom.js";
import { methodLine } from "./proof.js";
import { allAdaptive, isHelper, nameOf, parameterName, wordsFor } from "./words.js";

/** @typedef {import("./types.js").Job} Job In its explicit form. */
/** @typedef {import("./types.js").Parameters} Parameters */
/** @typedef {import("./types.js").Result} Result */
/** @typedef {import("./types.js").Vector} Vector */

const [MOST_BARS, MOST_ROWS, MOST_FIELDS] = [8, 50, 48];

/** @param {Job} job */
export function adaptiveVariables(job) {
  return new Set(allAdaptive(job).filter((j) => !isHelper(job.problem, j)));
}

/**
 * The variables that are not zero in some response.
 * @param {string} id @param {Job} job @param {[string, Vector|undefined][]} responses Headings and responses.
 */
function responseTable(id, { problem }, responses) {
  const columns = responses.flatMap(([heading, each]) =>
    each ? { heading, amounts: new Map(each.indices.map((j, e) => [j, each.values[e]])) } : [],
  );
  const used = [...new Set(columns.flatMap(({ amounts }) => [...amounts.keys()]))]
    .filter((j) => !isHelper(problem, j))
    .sort((a, b) => a - b);
  const rows = used
    .slice(0, MOST_ROWS)
    .map((j) => [nameOf(problem, j), ...columns.map(({ amounts }) => number(amounts.get(j) || 0))]);
  return h(
    "div",
    { id },
    used.length > 0 && table(["Decision", ...columns.map(({ heading }) => heading)], rows),
    used.length > MOST_ROWS && h("p", { class: "soft" }, `And ${number(used.length - MOST_ROWS)} more.`),
  );
}

/** @param {Job} job @param {Parameters} parameters @param {Result} result */
export function waitingCard(job, { set, recourse }, result) {
  const count = adaptiveVariables(job).size;
  if (!count) return null;
  const how =
    set.type === "scenarios" || recourse === "exact"
      ? "as well as can be, once the uncertain figures are known"
      : "by a linear rule in the figures known by then";
  return card(
    "What waits",
    h("p", {}, `${number(count)} ${count > 1 ? "amounts are" : "amount is"} decided later, ${how}.`),
    responseTable("waiting", job, [
      ["On a usual day", result.usual_response],
      ["In the bad case", result.worst_case_response],
    ]),
  );
}

/** @param {Parameters} parameters @param {Result} result */
export function badCaseCard(parameters, { worst_case_parameters: values = [], worst_case_description }) {
  const { usual, set } = parameters;
  const share = (/** @type {number} */ k) => Math.abs(values[k] - usual[k]) / (Math.abs(usual[k]) || 1);
  const moved = [...usual.keys()].filter(share).sort((a, b) => share(b) - share(a));
  return card(
    set.tail ? "The worst scenario" : "The bad case",
    h("p", { id: "bad-case" }, `It comes with ${worst_case_description}.`),
    barChart(
      moved.slice(0, MOST_BARS).map((k) => ({
        label: parameterName(parameters, k),
        usual: usual[k],
        worst: values[k],
        text: `${number(usual[k], 4)} → ${number(values[k], 4)}`,
      })),
    ),
    moved.length > 0 &&
      legend([
        ["usual", "usual value"],
        ["risk", "change"],
      ]),
  );
}

/** @param {Job} job @param {Result} result @param {Pick<Result, "status"|"objective">} early */
function worthOfWaiting({ problem }, { objective }, { status, objective: rigid }) {
  if (status === "infeasible")
    return [h("p", {}, "Without waiting there is no plan at all: no single one serves every case.")];
  if (!rigid) return [h("p", {}, `No plan that decides everything now was found in ${SECONDS} seconds.`)];
  const gained = wordsFor(problem).sign * (rigid.worst_case - objective.worst_case);
  /** @param {string} label @param {number} value */
  const bar = (label, value) => ({ label, usual: value, worst: value, text: number(value) });
  return [
    h(
      "p",
      {},
      gained > 1e-4 * Math.abs(objective.worst_case)
        ? `At worst, waiting does ${number(gained)} better than deciding everything now.`
        : "Here deciding everything now does no worse.",
    ),
    barChart([bar("With waiting", objective.worst_case), bar("Everything now", rigid.worst_case)]),
    status !== "optimal" &&
      h("p", { class: "soft" }, `That plan is the best one found in ${SECONDS} seconds.`),
  ];
}

/** @param {string} id @param {Job} job @param {Parameters} parameters @param {Result} result @param {AbortSignal} signal */
export function worthCard(id, job, parameters, result, signal) {
  if (!adaptiveVariables(job).size) return null;
  const area = h("div", { id: "worth" }, h("p", { class: "soft" }, "Deciding everything now, to compare…"));
  const variables = allAdaptive(job).filter((j) => isHelper(job.problem, j));
  const waiting = variables.length
    ? { adaptive: [{ variables }] }
    : { adaptive: undefined, recourse: undefined };
  const rigid = { problem: job.problem, parameters: { ...parameters, ...waiting } };
  remembered(`${id} now`, () =>
    solveAside(rigid, signal).then(({ status, objective }) => ({ status, objective })),
  ).then(
    (early) => fill(area, ...worthOfWaiting(job, result, early)),
    (error) => fill(area, alertBox(error)),
  );
  return card("What waiting is worth", area);
}

/** @param {Job} asked As it was before any set was fitted. @param {Parameters} parameters @param {Result} result */
export function decideCard(asked, parameters, result) {
  if (!adaptiveVariables(asked).size) return null;
  const title = "What to do once the values are known";
  if (parameters.usual.length > MOST_FIELDS)
    return card(title, h("p", {}, "For so many figures, use robustd decide, or POST /v1/decide."));
  const inputs = parameters.usual.map((value, k) =>
    h("input", { id: `value-${k}`, type: "number", step: "any", value }),
  );
  const outcome = h("div", { id: "decided", role: "status" });
  async function decide() {
    const values = inputs.map((input) => (input.value ? input.valueAsNumber : null));
    const decision = await post("v1/decide", { job: asked, result, values });
    const { reason, outside_set: outside, waiting, value } = decision;
    fill(
      outcome,
      reason && h("p", { class: "error" }, `${capitalized(reason)}.`),
      value !== null &&
        h("p", {}, `The whole plan's ${wordsFor(asked.problem).noun} is then ${number(value)}.`),
      responseTable("response", asked, [["Amount", decision.response]]),
      waiting.length > 0 && h("p", {}, `Still waiting for other values: ${number(waiting.length)}.`),
      outside && h("p", { class: "soft" }, `The certificate does not cover these values: ${outside}.`),
    );
  }
  const onclick = () => decide().catch((error) => fill(outcome, alertBox(error)));
  return card(
    title,
    h("div", { class: "fields" }, ...inputs.map((input, k) => field(parameterName(parameters, k), input))),
    h("div", { class: "row" }, h("button", { id: "decide", onclick }, "Decide")),
    outcome,
  );
}

/** @param {Job} job @param {Parameters} parameters @param {Result} result */
export function policySentences({ problem }, { set }, { certificate, objective, history }) {
  const { noun, worse } = wordsFor(problem);
  const cases = `case that ${history ? "was planned" : "you allowed"} for`;
  const what = !set.tail ? noun : set.tail < 1 ? `mean ${noun} of the worst ones` : `mean ${noun}`;
  return [
    certificate
      ? h(
          "p",
          {},
          `In every ${cases}, the plan keeps every limit, and the ${what} is no ${worse} than `,
          h("strong", {}, number(certificate.bound, 10)),
          ".",
        )
      : h("p", {}, "Not every case could be gone through in time, so the worst case is not certified."),
    objective.best_bound !== null &&
      h(
        "p",
        { id: "optimality" },
        `That none ${problem.fix ? "which keeps what you settled " : ""}beats ${number(objective.best_bound)} rests on the solver's search, which cannot be checked.`,
      ),
  ];
}

/** @param {Job} job @param {Parameters} parameters @param {Result} result @param {Node[]} checker */
export function policyCard(job, parameters, result, checker) {
  const details = h("details", { id: "certificate" }, h("summary", {}, "The details"), methodLine(result));
  return card("What is proved", ...policySentences(job, parameters, result), ...checker, details);
}

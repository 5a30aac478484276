// A job's answer on one page, to print or to pass on.
import { costChanges, headline, historyNote, proofSentences, worstCaseCard } from "./answer.js";
import { explicitJob, get } from "./api.js";
import { assumptionOf } from "./assumption.js";
import { comparisonCard, naivePlan } from "./comparison.js";
import { card, figures, fill, h, number, table } from "./dom.js";
import { furtherAnswers, sweepCard } from "./further_answers.js";
import { limitsCard } from "./limits.js";
import { promiseCard, withFittedSet } from "./promise.js";
import { badCaseCard, policySentences, waitingCard } from "./stages.js";
import { warningList } from "./warnings.js";
import { isHelper, nameOf, noteHelpers, parameterName, PROBLEMS, wordsFor } from "./words.js";

/** @typedef {import("./types.js").Job} Job In its explicit form. */
/** @typedef {import("./types.js").Result} Result */

const MOST_LINES = 300;

/** @param {Job} job @param {Result} result */
function planCard({ problem }, { solution, objective, usual_response: later, strategy }) {
  const lines = solution.indices.flatMap((j, e) =>
    isHelper(problem, j)
      ? []
      : { name: nameOf(problem, j), amount: solution.values[e], each: problem.costs[j] },
  );
  const totalOf = (/** @type {typeof lines} */ some) =>
    some.reduce((sum, { amount, each }) => sum + amount * each, 0);
  const deferred = later
    ? later.indices.reduce(
        (sum, j, e) => sum + (isHelper(problem, j) ? 0 : later.values[e] * problem.costs[j]),
        0,
      )
    : 0;
  const total = strategy || objective.nominal === null ? totalOf(lines) + deferred : objective.nominal;
  /** @type {[string, number][]} */
  const rest = [
    [`${number(lines.length - MOST_LINES)} more lines`, totalOf(lines.slice(MOST_LINES))],
    ["What is decided later, on a usual day", deferred],
    ["All else in the total", total - totalOf(lines) - deferred],
  ];
  const rows = [
    ...lines
      .slice(0, MOST_LINES)
      .map(({ name, amount, each }) => [name, number(amount), number(each), number(amount * each)]),
    ...rest.flatMap(([name, sum]) =>
      Math.abs(sum) > 1e-9 * Math.abs(total) ? [[name, "", "", number(sum)]] : [],
    ),
    [h("strong", {}, "Total, if all goes as usual"), "", "", h("strong", {}, number(total))],
  ];
  return card(
    "The plan",
    strategy &&
      h(
        "p",
        {},
        `This is one draw from a lottery over ${number(strategy.length)} plans. The figures above are the lottery's averages.`,
      ),
    h(
      "div",
      { id: "plan", class: "sums" },
      table(["Decision", "Amount", `Usual ${wordsFor(problem).noun} each`, "Line total"], rows),
    ),
  );
}

/** @param {import("./types.js").Parameters} parameters @param {Result} result */
function rangeTable(parameters, { worst_case_parameters: bad = [] }) {
  const { usual, set } = parameters;
  if (!set.up) return null;
  const rows = usual
    .slice(0, MOST_LINES)
    .map((value, k) => [
      parameterName(parameters, k),
      ...[value - set.down[k], value, value + set.up[k], bad[k]].map((each) => number(each)),
    ]);
  return h(
    "div",
    { class: "sums" },
    table(["Figure", "Lowest", "Usual", "Highest", "In the bad case"], rows),
  );
}

/** @param {HTMLElement} view @param {string} id @param {AbortSignal} signal */
export async function showReport(view, id, signal) {
  /** @type {import("./types.js").JobRecord} */
  const { name, reading, result, submitted_at: submitted } = await get(`v1/jobs/${id}`, signal);
  if (!result || !result.solution) throw new Error("This job has no plan to report on.");
  const asked = await explicitJob(id, signal);
  const job = withFittedSet(asked, result);
  noteHelpers(job.problem, reading);
  const { parameters } = job;
  const { history, uncertain_rows: rows } = result;
  const naive = (rows || ((job.uncertainty || parameters) && !history)) && naivePlan(id, job, signal);
  const goal = wordsFor(job.problem).sign > 0 ? "at the least cost" : "for the greatest value";
  document.title = `${name || "Report"} · robustd`;
  view.className = "report";
  fill(
    view,
    h("h1", {}, name || "The plan"),
    h(
      "div",
      { class: "row spread" },
      h(
        "span",
        { class: "soft" },
        `Planned on ${new Date(submitted).toLocaleDateString(undefined, { dateStyle: "long" })}, as job ${id.slice(0, 8)}`,
      ),
      h(
        "span",
        { class: "actions" },
        h("a", { class: "button", href: `#/jobs/${id}` }, "Back"),
        h("button", { id: "print", class: "primary", onclick: () => window.print() }, "Print"),
      ),
    ),
    card(
      "The question",
      h(
        "p",
        { id: "question" },
        `${reading ? reading.question : `${PROBLEMS[job.problem.type].task}, ${goal}`}.`,
      ),
      figures(headline(job, result)),
      historyNote(job, result),
    ),
    card(
      "What is assumed",
      h("p", { id: "assumption" }, assumptionOf(asked, rows)),
      parameters && !history && rangeTable(parameters, result),
    ),
    history && promiseCard(asked, result, history),
    planCard(job, result),
    ...furtherAnswers(job, result),
    parameters && waitingCard(job, parameters, result),
    rows && naive && limitsCard(rows, naive),
    naive && !history && !result.unfixed && comparisonCard(job, result.objective, naive),
    parameters
      ? badCaseCard(parameters, result)
      : job.uncertainty && worstCaseCard(job, costChanges(job, result)),
    sweepCard(job, result),
    card(
      "What was proved",
      ...(parameters ? policySentences(job, parameters, result) : proofSentences(job, result)),
    ),
    warningList(
      (result.warnings || []).map(({ code, detail }) => ({ code, detail })),
      () => {},
    ),
  );
}

// A result, for reading.
import { explicitJob, save } from "./api.js";
import { assumptionOf } from "./assumption.js";
import { barChart, legend } from "./charts.js";
import { comparisonCard, naivePlan } from "./comparison.js";
import { alertBox, card, figures, fill, h, number, percent, table } from "./dom.js";
import { furtherAnswers, sweepCard } from "./further_answers.js";
import { drawGraph } from "./graph.js";
import { limitsCard } from "./limits.js";
import { leftOut, partList } from "./parts.js";
import { choiceCard, heldOutCard, promiseCard, withFittedSet } from "./promise.js";
import { isProvedOptimal, methodLine, optimality, verifier } from "./proof.js";
import { askingCard } from "./questions_form.js";
import { wishList } from "./require_forbid.js";
import { adaptiveVariables, badCaseCard, decideCard, policyCard, waitingCard, worthCard } from "./stages.js";
import { isHelper, mainVariables, nameOf, noteHelpers, partOf, PROBLEMS, wordsFor } from "./words.js";

/** @typedef {import("./types.js").Job} Job In its explicit form. */
/** @typedef {import("./types.js").Result} Result */
/** @typedef {import("./types.js").Vector} Vector */

const MOST_BARS = 8;

/** @param {Job} job @param {Vector} solution */
function namesIn({ problem }, { indices, values }) {
  return indices.map(
    (index, e) => nameOf(problem, index) + (values[e] === 1 ? "" : `: ${number(values[e])}`),
  );
}

/** @param {Job} job @param {Result} result @returns {[string, string][]} */
export function headline(job, { objective, history, strategy }) {
  const { tail } = job.parameters ? job.parameters.set : { tail: 0 };
  const measure = !tail ? "Worst case" : tail < 1 ? `Mean of the worst ${percent(tail)}` : "Mean";
  return [
    [
      `${measure}${history ? " that was planned for" : ""}${strategy ? ", on average" : ""}`,
      number(objective.worst_case),
    ],
    [`Usual ${wordsFor(job.problem).noun}`, number(objective.nominal)],
  ];
}

/**
 * A history's worst case is often better than its promise, which would look like a contradiction.
 * @param {Job} job @param {Result} result
 */
export function historyNote({ problem }, { history, objective }) {
  if (!history) return null;
  const { promise } = history;
  const isRosier = promise !== null && wordsFor(problem).sign * (promise - objective.worst_case) > 0;
  return h(
    "p",
    { id: "history-note", class: "soft" },
    "This worst case covers only the moves that were allowed for in choosing the plan, and real days can be worse. ",
    promise !== null &&
      `${isRosier ? "That is why it looks better than the promise. " : ""}Rely on the promise of ${number(promise)}, which was tested on real days.`,
  );
}

/** @param {Job} job @param {Result} result @param {ReturnType<wishList>} wishes */
function decisionCard(job, result, { element, pick }) {
  const { objective, status, strategy } = result;
  const closed = isProvedOptimal(job, result) ? "proved optimal" : "optimal, by the search";
  const later = adaptiveVariables(job);
  const subject = strategy
    ? "One draw of the lottery"
    : later.size
      ? "Decided now"
      : job.problem.fix
        ? "Your plan, completed"
        : "The decision";
  const solution = partOf(result.solution, (j) => !isHelper(job.problem, j));
  const main = mainVariables(job.problem);
  const chosen = solution.indices.filter((index) => index < main.count);
  return h(
    "section",
    { class: "card" },
    figures([
      ...headline(job, result),
      [
        job.problem.fix ? "No way to complete it beats" : "No decision can beat",
        number(objective.best_bound),
      ],
      [`Room left (${status === "optimal" ? closed : "the search ended early"})`, percent(objective.gap)],
    ]),
    historyNote(job, result),
    h("h3", {}, `${subject}: ${number(chosen.length)} of ${number(main.count - later.size)} ${main.noun}`),
    h("p", { class: "soft" }, "Pick a part to require or forbid it. The arrow keys move among them."),
    ...partList("decision", solution.indices, namesIn(job, solution), pick),
    leftOut(job, new Set([...solution.indices, ...later]), pick),
    element,
  );
}

/**
 * How the worst case moves the cost of each variable in use.
 * @param {Job} job @param {Result} result
 */
export function costChanges({ problem, uncertainty: set }, result) {
  const used = new Set((result.strategy || [result]).flatMap(({ solution }) => solution.indices));
  /** @type {Map<number, number>} */
  const changes = new Map();
  const add = (/** @type {number} */ j, /** @type {number} */ change) =>
    used.has(j) && change && changes.set(j, (changes.get(j) || 0) + change);
  result.worst_case_scenario.indices.forEach((r, e) => {
    const delta = result.worst_case_scenario.values[e];
    /** @type {Vector} */
    const factor = set && set.factors ? set.factors[r] : { indices: [r], values: [1] };
    if (set && set.scenarios) used.forEach((j) => add(j, delta * (set.scenarios[r][j] - problem.costs[j])));
    else factor.indices.forEach((j, k) => add(j, wordsFor(problem).sign * delta * factor.values[k]));
  });
  return changes;
}

/** @param {Job} job @param {Map<number, number>} changes */
export function worstCaseCard({ problem }, changes) {
  const { noun } = wordsFor(problem);
  const largest = [...changes].sort((a, b) => Math.abs(b[1]) - Math.abs(a[1])).slice(0, MOST_BARS);
  return card(
    "What the worst case looks like",
    h(
      "p",
      {},
      changes.size
        ? `It moves ${number(changes.size)} of the decision's ${noun}s${changes.size > MOST_BARS ? "; these move most." : "."}`
        : `None of the decision's ${noun}s can get worse.`,
    ),
    barChart(
      largest.map(([j, change]) => {
        const usual = problem.costs[j];
        return {
          label: nameOf(problem, j),
          usual,
          worst: usual + change,
          text: `${number(usual, 4)} → ${number(usual + change, 4)}`,
        };
      }),
    ),
    changes.size > 0 &&
      legend([
        ["usual", `usual ${noun}`],
        ["risk", "change"],
      ]),
  );
}

/** @param {Job} job @param {Result} result @param {Map<number, number>} changes @param {(index: number) => void} pick */
function graphCard({ problem }, { solution }, changes, pick) {
  if (!PROBLEMS[problem.type].links) return null;
  const drawing = drawGraph(problem, solution, changes, pick);
  return card(
    "On the map",
    drawing || h("p", { class: "soft" }, 'Give the problem "coordinates" to see a graph of this size drawn.'),
    drawing &&
      legend([
        ["usual", "chosen"],
        ["risk", "chosen, and hit in the worst case"],
      ]),
    drawing &&
      problem.sites !== undefined &&
      h("p", { class: "soft" }, "Squares are sites, filled where they open."),
    drawing &&
      problem.type === "tour" &&
      h("p", { class: "soft" }, "The square is where it starts and ends."),
    drawing && problem.supplies && h("p", { class: "soft" }, "Wider lines carry more. Squares are supplies."),
  );
}

/** @param {Job} job @param {Result} result */
function strategyCard(job, { strategy }) {
  if (!strategy) return null;
  const likeliest = [...strategy].sort((a, b) => b.probability - a.probability).slice(0, MOST_BARS);
  return card(
    "The lottery",
    h(
      "p",
      {},
      `Draw one of ${number(strategy.length)} decisions by these chances. Bad luck cannot aim at a decision not yet drawn.`,
    ),
    barChart(
      likeliest.map(({ probability, solution }) => {
        const names = namesIn(job, solution);
        return {
          label: names.slice(0, 6).join(", ") + (names.length > 6 ? ", …" : ""),
          usual: probability,
          worst: probability,
          text: percent(probability),
        };
      }),
    ),
  );
}

/** @param {Job} job @param {Result} result @param {Node[]} checker */
function certificateCard(job, result, checker) {
  const { certificate } = result;
  const listed = (/** @type {string[]} */ items) =>
    items.slice(0, 6).join(", ") + (items.length > 6 ? `, and ${items.length - 6} more` : "") || "none";
  const entries = (/** @type {Vector} */ { indices, values }) =>
    listed(
      indices.map(
        (r, e) =>
          `${job.uncertainty && job.uncertainty.factors ? `factor ${r}` : nameOf(job.problem, r)}: ${number(values[e])}`,
      ),
    );
  /** @type {[string, string|undefined][]} */
  const numbers = [
    ["bound", String(certificate.bound)],
    [
      "θ, the price of each limit",
      certificate.theta && listed(certificate.theta.map((value) => number(value))),
    ],
    ["y, the price of each deviation", certificate.y && entries(certificate.y)],
    ["s, the price of δ ≥ 0", certificate.s && entries(certificate.s)],
  ];
  return card(
    "What is proved",
    ...proofSentences(job, result),
    ...checker,
    h(
      "details",
      { id: "certificate" },
      h("summary", {}, "The details"),
      methodLine(result),
      table(
        ["The certificate", "in numbers"],
        numbers.filter(([, text]) => text),
      ),
    ),
  );
}

/** @param {Job} job @param {Result} result */
export function proofSentences(job, result) {
  const { noun, worse } = wordsFor(job.problem);
  return [
    h(
      "p",
      {},
      `In no case that ${result.history ? "was planned" : "you allowed"} for is this ${result.strategy ? "lottery's average" : "decision's"} ${noun} ${worse} than `,
      h("strong", {}, number(result.certificate.bound, 12)),
      ".",
    ),
    result.uncertain_rows &&
      h(
        "p",
        {},
        "Each uncertain limit has a certificate of its own: no case takes it beyond its worst case above.",
      ),
    optimality(job, result),
  ];
}

/** @param {string} id @param {import("./types.js").JobRecord} record */
function takeaways(id, { name, reading }) {
  const failure = alertBox();
  const file = `${(name || "model").replace(/\.(xlsx|xlsm|ods)$/i, "")} (robust).xlsx`;
  const onclick = () =>
    save(`v1/jobs/${id}/solution?format=xlsx`, file).catch((error) => (failure.textContent = error.message));
  return h(
    "div",
    {},
    h(
      "div",
      { class: "row" },
      reading &&
        reading.is_model &&
        h(
          "button",
          { id: "filled", class: "primary", onclick },
          "Get your workbook, with the plan filled in",
        ),
      h("a", { id: "report", class: "button", href: `#/report/${id}` }, "A report to print"),
    ),
    failure,
  );
}

/** @param {HTMLElement} area @param {import("./types.js").JobRecord} record @param {Result} result @param {AbortSignal} signal */
export async function showAnswer(area, record, result, signal) {
  const { id } = record;
  const asked = await explicitJob(id, signal);
  const { history } = result;
  const job = withFittedSet(asked, result);
  noteHelpers(job.problem, record.reading);
  const opening = [
    h("p", { id: "assumption", class: "soft" }, assumptionOf(asked, result.uncertain_rows)),
    takeaways(id, record),
    history && promiseCard(asked, result, history),
  ];
  const wishes = wishList(id, job.problem, result.solution, signal);
  const { parameters } = job;
  if (parameters) {
    fill(
      area,
      ...opening,
      decisionCard(job, result, wishes),
      ...furtherAnswers(job, result),
      h(
        "div",
        { class: "columns" },
        waitingCard(job, parameters, result),
        badCaseCard(parameters, result),
        !history && !result.unfixed && comparisonCard(job, result.objective, naivePlan(id, job, signal)),
        worthCard(id, job, parameters, result, signal),
        history && heldOutCard(job, history),
        history && choiceCard(history),
        sweepCard(job, result),
      ),
      decideCard(asked, parameters, result),
      askingCard(id, job, result, signal),
      policyCard(job, parameters, result, verifier(id, asked, result)),
    );
    return;
  }
  const changes = costChanges(job, result);
  const rows = result.uncertain_rows;
  const naive = (rows || (job.uncertainty && !history)) && naivePlan(id, job, signal);
  fill(
    area,
    ...opening,
    decisionCard(job, result, wishes),
    ...furtherAnswers(job, result),
    rows && naive && limitsCard(rows, naive),
    h(
      "div",
      { class: "columns" },
      history
        ? heldOutCard(job, history)
        : naive && !result.unfixed && comparisonCard(job, result.objective, naive),
      history ? choiceCard(history) : job.uncertainty && worstCaseCard(job, changes),
      graphCard(job, result, changes, wishes.pick),
      strategyCard(job, result),
      sweepCard(job, result),
    ),
    askingCard(id, job, result, signal),
    certificateCard(job, result, verifier(id, asked, result)),
  );
}

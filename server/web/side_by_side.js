// Two jobs: what changed in the input and in the decision, and how each decision fares in the other job.
import { ApiError, explicitJob, get, post } from "./api.js";
import { differences } from "./differences.js";
import { badge, card, fill, h, number, table } from "./dom.js";
import { withCosts } from "./history_form.js";
import { withFittedSet } from "./promise.js";
import { decisionOf, solutionIn } from "./rerun.js";
import { wordsFor } from "./words.js";

/** @typedef {import("./types.js").Job} Job */
/** @typedef {import("./rerun.js").Decision} Decision */
/** @typedef {{letter: string, record: import("./types.js").JobRecord, asked: Job, job: Job, decision?: Decision}} Side */

const MOST_ROWS = 100;

/** @param {string} id @param {string} letter @param {AbortSignal} signal @returns {Promise<Side>} */
async function loadSide(id, letter, signal) {
  const [record, asked] = await Promise.all([
    get(`v1/jobs/${id}`, signal),
    explicitJob(id, signal).then(withCosts),
  ]);
  const { result = {} } = record;
  const decision = result.solution ? decisionOf(asked.problem, result.solution) : undefined;
  return { letter, record, asked, job: withFittedSet(asked, result), decision };
}

/** @param {string} id @param {string} heading @param {string[][]} rows @param {number} count @param {string} otherwise */
function changeTable(id, heading, rows, count, otherwise) {
  return h(
    "div",
    { id },
    count ? table([heading, "A", "B"], rows) : h("p", {}, otherwise),
    count > rows.length && h("p", { class: "soft" }, `And ${number(count - rows.length)} more.`),
  );
}

/** @param {Decision} first @param {Decision} second */
function decisionChanges(first, second) {
  const all = [...new Set([...first.keys(), ...second.keys()])];
  const shown = (/** @type {number|undefined} */ amount) =>
    amount === 1 ? "chosen" : amount ? number(amount) : "–";
  const changed = all.filter((key) => shown(first.get(key)) !== shown(second.get(key)));
  const rows = changed.slice(0, MOST_ROWS).map((key) => [key, shown(first.get(key)), shown(second.get(key))]);
  const kept = all.length - changed.length;
  return [
    changeTable("decision-changes", "Part", rows, changed.length, "The two decisions are the same."),
    changed.length > 0 &&
      kept > 0 &&
      h("p", { class: "soft" }, `${number(kept)} ${kept === 1 ? "part is" : "parts are"} the same in both.`),
  ];
}

/**
 * Side rows stay where an uncertain row may be one of them, and a linear model's rows are the model.
 * @param {Job} job @returns {Job}
 */
function withoutConditions(job) {
  const rows = job.uncertain_rows || job.problem.type === "milp" ? job.problem.rows : undefined;
  return { ...job, problem: { ...job.problem, require: undefined, forbid: undefined, fix: undefined, rows } };
}

/**
 * A decision that breaks the job's conditions is priced all the same, since they are often what changed.
 * @param {Decision} decision @param {Side} side @param {AbortSignal} signal
 */
async function fare(decision, { job, letter }, signal) {
  const { solution, missing } = solutionIn(decision, job.problem);
  const note = (/** @type {string} */ text) => h("div", { class: "soft" }, text);
  if (missing.length) return note(`${letter} does not offer ${missing[0]}.`);
  const set = job.parameters ? job.parameters.set : job.uncertainty;
  if (set && set.type === "history") return note(`${letter} has fitted no set.`);
  /** @param {Job} each */
  const evaluate = (each) =>
    post("v1/evaluate?rows=report", { job: { ...each, options: undefined }, solution }, signal).catch(
      (error) => {
        if (error instanceof ApiError && error.problem.status === 422) return error;
        throw error;
      },
    );
  const strict = await evaluate(job);
  const priced = strict instanceof Error ? await evaluate(withoutConditions(job)) : strict;
  if (priced instanceof Error) return note(`It is no solution there: ${priced.message}.`);
  /** @type {import("./types.js").RowUse[]} */
  const broken = (priced.uncertain_rows || []).filter((/** @type {{excess: number}} */ row) => row.excess);
  return h(
    "div",
    {},
    h("strong", {}, number(priced.objective.worst_case)),
    note(`usual ${wordsFor(job.problem).noun} ${number(priced.objective.nominal)}`),
    strict instanceof Error && note(`But it breaks a condition of ${letter}: ${strict.message}.`),
    broken.length > 0 &&
      note(`But it can pass the limit of ${broken[0].label} by ${number(broken[0].excess)}.`),
  );
}

/** @param {Side[]} sides @param {AbortSignal} signal */
async function fareCard(sides, signal) {
  const rows = [];
  for (const { letter, decision, record } of sides)
    if (decision)
      rows.push([
        record.result && record.result.strategy ? `One draw of ${letter}'s lottery` : `${letter}'s decision`,
        ...(await Promise.all(sides.map((side) => fare(decision, side, signal)))),
      ]);
  return (
    rows.length > 0 &&
    card(
      "How each decision fares",
      h("p", { class: "soft" }, "Its worst case, under each job's figures and uncertainty."),
      h("div", { id: "fares" }, table(["Decision", "Under A", "Under B"], rows)),
    )
  );
}

/** @param {Side} side */
function sideCard({ letter, record: { id, name, result, state, submitted_at: submitted } }) {
  return h(
    "section",
    { class: "card" },
    h("h2", {}, `${letter}: `, h("a", { href: `#/jobs/${id}` }, name || `Job ${id.slice(0, 8)}`)),
    h(
      "p",
      {},
      badge(result && state === "succeeded" ? result.status : state),
      h("span", { class: "soft" }, ` ${new Date(submitted).toLocaleString()}`),
    ),
  );
}

/** @param {HTMLElement} view @param {string[]} ids @param {AbortSignal} signal */
export async function showSideBySide(view, ids, signal) {
  document.title = "Two jobs · robustd";
  const sides = await Promise.all(ids.map((id, k) => loadSide(id, "AB"[k], signal)));
  const [first, second] = sides.map(({ decision }) => decision);
  const { rows, count } = differences(
    sides.map(({ asked }) => asked),
    MOST_ROWS,
  );
  fill(
    view,
    h("h1", {}, "Two jobs side by side"),
    h("div", { class: "columns" }, ...sides.map(sideCard)),
    card("What changed in the input", changeTable("input-changes", "What", rows, count, "Nothing.")),
    card(
      "What changed in the decision",
      ...(first && second
        ? decisionChanges(first, second)
        : [h("p", {}, `${first ? "B has no" : second ? "A has no" : "Neither has a"} decision.`)]),
    ),
  );
  view.append((await fareCard(sides, signal)) || "");
}

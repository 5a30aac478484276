// What a history promises, how that was tested, and why its set was chosen.
import { lineChart } from "./charts.js";
import { capitalized, card, h, number, percent, table } from "./dom.js";
import { wordsFor } from "./words.js";

/** @typedef {import("./types.js").Job} Job In its explicit form. */
/** @typedef {import("./types.js").Fitted} Fitted */
/** @typedef {import("./types.js").Vector} Vector */

/** @type {Record<string, string>} */
const SHAPES = {
  none: "No uncertainty",
  budget: "A few go wrong at once",
  independent: "Each errs on its own",
  correlated: "They move together",
  shrunk: "They move together, in part",
  tail: "The worst past days",
};
const MOST_DOTS = 1000;

/** @param {number} confidence */
function shareOfDays(confidence) {
  for (const days of [2, 4, 10, 20, 100, 1000]) {
    const kept = confidence * days;
    if (Math.abs(kept - Math.round(kept)) < 1e-9)
      return `${Math.round(kept)} day${kept > 1.5 ? "s" : ""} in ${number(days)}`;
  }
  return `${percent(confidence)} of days`;
}

/** @param {Vector} a @param {Vector} b */
function areSame(a, b) {
  const amounts = new Map(a.indices.map((j, e) => [j, a.values[e]]));
  return a.indices.length === b.indices.length && b.indices.every((j, e) => amounts.get(j) === b.values[e]);
}

/** @param {(number|null)[]} values */
const mean = (values) =>
  values.reduce((/** @type {number} */ sum, value) => sum + Number(value), 0) / values.length;

/** @param {number} sign @param {import("./types.js").Result} result @param {Fitted} history */
function worthOfCaution(sign, { solution, strategy }, { promise, backtest: { decision, plain } }) {
  const [broken, plainBroken] = [decision, plain].map(
    ({ values }) => values.filter((value) => value === null).length,
  );
  if (broken || plainBroken)
    return `Of the ${number(plain.values.length)} held-out days, this decision broke a limit on ${number(broken)}, and the plan that ignores uncertainty on ${number(plainBroken)}.`;
  if (!strategy && areSame(solution, plain.solution))
    return "Caution bought nothing here: this is also the plan that is best on average.";
  if (promise === null || plain.promise === null) return "";
  const averages = `On average over those days, this decision came to ${number(mean(decision.values), 4)} and that plan to ${number(mean(plain.values), 4)}.`;
  return sign * (plain.promise - promise) > 1e-9 * Math.abs(promise)
    ? `For the plan that is best on average, the same test gives ${number(plain.promise)}. ${averages}`
    : `Caution bought nothing on the held-out days: the plan that is best on average would promise ${number(plain.promise)}. ${averages}`;
}

/** @param {Job} job With its history. @param {import("./types.js").Result} result @param {Fitted} history */
export function promiseCard({ problem, uncertainty: set }, result, history) {
  const { sign } = wordsFor(problem);
  const { promise, confidence, held_out: held, observations } = history;
  const unit = set && set.unit ? ` ${set.unit === "min" ? "minutes" : set.unit}` : "";
  return card(
    "The promise",
    promise === null
      ? h(
          "p",
          { id: "promise" },
          history.backtest.decision.values.includes(null)
            ? "The held-out days do not support a promise: on some of them the decision breaks a limit."
            : "There are too few days to test the decision on, so it comes without a promise.",
        )
      : h(
          "p",
          { id: "promise", class: "promise" },
          `On at least ${shareOfDays(confidence)}, `,
          h("strong", {}, `no ${sign > 0 ? "more" : "less"} than ${number(promise)}${unit}`),
          ", if the future is like the past.",
        ),
    promise !== null &&
      h(
        "p",
        { class: "soft" },
        `Tested on ${number(held.length)} of your ${number(observations)} days, which were held out and played no part in the decision.`,
      ),
    h("p", { id: "caution" }, worthOfCaution(sign, result, history)),
  );
}

/** @param {Job} job @param {Fitted} history */
export function heldOutCard({ problem }, { promise, held_out: held, backtest: { decision, plain, labels } }) {
  if (!held.length) return null;
  const stride = Math.ceil(held.length / MOST_DOTS);
  const shown = held.flatMap((_, k) => (k % stride ? [] : k));
  /** @param {string} label @param {string} kind @param {(number|null)[]} values */
  function series(label, kind, values) {
    const kept = shown.filter((k) => values[k] !== null);
    return {
      label,
      kind,
      points: kept.map((k) => [held[k] + 1, Number(values[k])]),
      names: kept.map((k) => (labels ? labels[k] : `day ${held[k] + 1}`)),
    };
  }
  return card(
    `The ${wordsFor(problem).noun} on each held-out day`,
    lineChart(
      stride > 1 ? `day of the history; one in ${stride} is drawn` : "day of the history",
      [series("best on average", "risk", plain.values), series("this decision", "usual", decision.values)],
      { dots: true, level: promise === null ? undefined : { label: "the promise", value: promise } },
    ),
  );
}

/** @param {Fitted} history */
export function choiceCard({ choice: { shape, size, reason, trials } }) {
  const rows = trials.map((trial) =>
    [SHAPES[trial.shape], number(trial.size), number(trial.bad_day, 4)].map((text) =>
      trial.shape === shape && trial.size === size ? h("strong", {}, text) : text,
    ),
  );
  return card(
    "How the risk was modelled",
    h("p", { id: "choice" }, h("strong", {}, `${SHAPES[shape]}.`)),
    h(
      "details",
      {},
      h("summary", {}, "Why, and all that was tried"),
      h("p", { id: "reason" }, `${capitalized(reason)}.`),
      table(["Set", "Size", "Bad day"], rows),
    ),
  );
}

/**
 * The job that a history's result is the answer to.
 * @param {import("./types.js").Job} job @param {{history?: import("./types.js").Fitted}} result
 */
export function withFittedSet(job, { history }) {
  if (!history) return job;
  return job.parameters
    ? { ...job, parameters: { ...job.parameters, set: history.set } }
    : { ...job, problem: { ...job.problem, costs: history.costs }, uncertainty: history.uncertainty };
}

// The answers to a job's further questions.
import { barChart, histogram, legend, lineChart } from "./charts.js";
import { capitalized, card, h, number, percent, table } from "./dom.js";
import { isHelper, mainVariables, nameOf, parameterName, sizeOf, wordsFor } from "./words.js";

/** @typedef {import("./types.js").Job} Job In its explicit form. */
/** @typedef {import("./types.js").Result} Result */
/** @typedef {import("./types.js").Vector} Vector */

const [MOST_BARS, MOST_ROWS, MOST_NAMES] = [12, 30, 8];
const CAUTION = { budget: "things going wrong at once", ellipsoid: "standard deviations allowed for" };

/**
 * @param {string} id @param {string[]} headers @param {import("./dom.js").Child[][]} rows
 * @param {string} [style] "sums" aligns all but the first column to the right.
 */
function shortTable(id, headers, rows, style = "sums") {
  return h(
    "div",
    { id, class: style },
    table(headers, rows.slice(0, MOST_ROWS)),
    rows.length > MOST_ROWS &&
      h("p", { class: "soft" }, `And ${number(rows.length - MOST_ROWS)} more, which the workbook has.`),
  );
}

/** @param {Result} result */
export function breachesCard({ breaches }) {
  if (!breaches) return null;
  const rows = breaches.map(({ label, side, by }) => [
    label,
    h("strong", { class: "broken" }, `${number(by, 4)} ${side === "upper" ? "over" : "short"}`),
  ]);
  return card(
    "What your plan breaks",
    h("p", {}, "Even with the rest chosen to keep the limits, it comes to this at worst."),
    shortTable("breaches", ["Limit", "By"], rows),
  );
}

/** @param {import("./types.js").Part} problem @param {Vector} own @param {Vector} best */
function differingAmounts(problem, own, best) {
  const [a, b] = [own, best].map(({ indices, values }) => new Map(indices.map((j, e) => [j, values[e]])));
  return [...new Set([...a.keys(), ...b.keys()])]
    .filter((j) => j < mainVariables(problem).count)
    .sort((i, j) => i - j)
    .map((j) => [nameOf(problem, j), number(a.get(j) || 0), number(b.get(j) || 0)])
    .filter(([, one, other]) => one !== other);
}

/** @param {Job} job @param {Result} result */
export function besideCard({ problem }, result) {
  const { unfixed: best, objective: own } = result;
  if (!best) return null;
  const title = "Your plan beside the best one";
  if (!best.objective)
    return card(
      title,
      h("p", { id: "beside" }, `With nothing settled there is no plan to show: ${best.reason}.`),
    );
  const { noun, sign } = wordsFor(problem);
  const { nominal, worst_case: worst } = best.objective;
  const lost = own && sign * (own.worst_case - worst);
  const usually = own && own.nominal !== null && nominal !== null ? sign * (own.nominal - nominal) : 0;
  const verdict = !own
    ? `The best plan keeps every limit, and its worst case is ${number(worst)}.`
    : lost > 1e-9 * Math.abs(worst)
      ? `At worst, your plan does ${number(lost)} worse than the best one.`
      : "At worst, your plan does as well as the best one.";
  const bar = (/** @type {string} */ label, /** @type {import("./types.js").Objective} */ plan) => ({
    label,
    usual: plan.nominal === null ? plan.worst_case : plan.nominal,
    worst: plan.worst_case,
    text: `${number(plan.nominal)} → ${number(plan.worst_case)}`,
  });
  const rows = differingAmounts(problem, own ? result.solution : { indices: [], values: [] }, best.solution);
  return card(
    title,
    h(
      "p",
      { id: "beside" },
      verdict,
      Math.abs(usually) > 1e-9 * Math.abs(nominal) &&
        ` When nothing goes wrong, it does ${number(Math.abs(usually))} ${usually > 0 ? "worse" : "better"}.`,
    ),
    barChart([...(own ? [bar("Your plan", own)] : []), bar("The best plan", best.objective)]),
    legend([
      ["usual", `usual ${noun}`],
      ["risk", "in its own worst case"],
    ]),
    rows.length > 0 &&
      (own
        ? shortTable("differing", ["Where they differ", "Your plan", "The best plan"], rows)
        : shortTable(
            "differing",
            ["The best plan", "Amount"],
            rows.map(([name, , amount]) => [name, amount]),
          )),
    best.status !== "optimal" && h("p", { class: "soft" }, "That plan is the best one found in the time."),
  );
}

/** @param {Job} job @param {Result} result */
function simulationCard({ problem }, { simulation }) {
  if (!simulation) return null;
  const { samples, assumption, decision, nominal_plan: naive } = simulation;
  const { noun, sign } = wordsFor(problem);
  const plans = [
    { label: "this decision", kind: "usual", ...decision },
    ...(naive ? [{ label: "ignoring uncertainty", kind: "risk", ...naive }] : []),
  ];
  /** @param {string} label @param {(plan: import("./types.js").Outcomes) => string} read */
  const line = (label, read) => [label, ...plans.map(read)];
  const quantile = (/** @type {string} */ label, /** @type {string} */ level) =>
    line(label, ({ quantiles }) => number(quantiles[level], 5));
  const breaking = new Set(plans.flatMap(({ rows }) => rows.map(({ label }) => label)));
  const rows = [
    line("Average", ({ mean }) => number(mean, 5)),
    quantile("Middle day", "0.5"),
    quantile("1 day in 20 is worse than", sign > 0 ? "0.95" : "0.05"),
    quantile("Worst day", sign > 0 ? "1" : "0"),
    ...(breaking.size ? [line("Days that break a limit", ({ broken }) => percent(broken))] : []),
    ...[...breaking].map((label) =>
      line(`Days that break "${label}"`, (plan) =>
        percent((plan.rows.find((each) => each.label === label) || { broken: 0 }).broken),
      ),
    ),
  ];
  return card(
    `How it does on ${number(samples)} ${samples === 1 ? "day" : "days"}`,
    naive &&
      naive.values.every((value, t) => value === decision.values[t]) &&
      h("p", {}, "The plan that ignores uncertainty does just the same."),
    histogram(`${noun}, and the % of days that come to it`, plans),
    shortTable("simulation", [capitalized(noun), ...plans.map(({ label }) => capitalized(label))], rows),
    breaking.size > 0 &&
      h(
        "p",
        { class: "soft" },
        `A day that breaks a limit has no ${noun}, and is left out of the chart and the first four lines.`,
      ),
    assumption && h("p", { id: "drawn", class: "soft" }, assumption),
  );
}

/** @param {Job} job @param {Result} result */
function driversCard({ problem, parameters }, { sensitivity }) {
  if (!sensitivity || !sensitivity.drivers.length) return null;
  const drivers = sensitivity.drivers.filter((each) => each.exposure !== 0 || each.upside || each.saving);
  const bars = drivers.slice(0, MOST_BARS).map(({ variable, parameter, exposure, upside, saving }) => ({
    label: parameters ? parameterName(parameters, Number(parameter)) : nameOf(problem, Number(variable)),
    usual: -Number(upside),
    from: 0,
    worst: Number(exposure),
    text: `${exposure === null ? "not known" : `${number(exposure, 4)} worse`}; saves ${number(saving, 4)} if certain`,
  }));
  const beyond = drivers.slice(MOST_BARS);
  const alike = beyond.filter(
    ({ exposure }) => number(exposure, 4) === number(drivers[MOST_BARS - 1].exposure, 4),
  );
  return card(
    "What drives it",
    h(
      "p",
      {},
      drivers.length
        ? "How much worse each figure alone can make the outcome, and how much better the worst case would be if it were certain."
        : "No figure alone can change the outcome.",
    ),
    h("div", { id: "tornado" }, barChart(bars)),
    bars.length > 0 &&
      legend([
        ["usual", "better than usual"],
        ["risk", "worse"],
      ]),
    beyond.length > 0 &&
      h(
        "p",
        { class: "soft" },
        `And ${number(beyond.length)} more${alike.length ? `, of which ${number(alike.length)} matter as much as the last one here` : ""}.`,
      ),
  );
}

/** @param {Job} job @param {Result} result */
function pricesCard({ problem }, { sensitivity }) {
  if (!sensitivity || !(sensitivity.size || sensitivity.rows.length)) return null;
  const { held, size, rows } = sensitivity;
  const { sign } = wordsFor(problem);
  /** @param {number|null} rate @param {number} units */
  const change = (rate, units) =>
    rate === null
      ? "no plan"
      : !rate
        ? "no change"
        : `${number(Math.abs(rate), 4)} ${sign * rate * units > 0 ? "worse" : "better"}`;
  const line = (/** @type {string} */ label, /** @type {import("./types.js").Price} */ each) => [
    label,
    change(each.price, 1),
    change(each.price_down === undefined ? each.price : each.price_down, -1),
  ];
  const weight = (/** @type {import("./types.js").Price} */ each) =>
    Math.max(Math.abs(Number(each.price)), Math.abs(each.price_down || 0));
  return card(
    "What a unit more is worth",
    h(
      "p",
      {},
      `How the worst case changes, per unit of a small change${held ? ", with the whole-number choices kept as they are" : ""}.`,
    ),
    shortTable(
      "prices",
      ["Limit", "A unit more", "A unit less"],
      [
        ...(size
          ? [line(capitalized(size.name === "gamma" ? CAUTION.budget : CAUTION.ellipsoid), size)]
          : []),
        ...[...rows].sort((a, b) => weight(b) - weight(a)).map((each) => line(each.label, each)),
      ],
    ),
  );
}

/** @param {Job} job @param {Result} result */
function alternativesCard({ problem }, { alternatives, objective: first }) {
  if (!alternatives || !alternatives.length) return null;
  function listed(/** @type {Vector} */ { indices }) {
    const names = indices.filter((j) => !isHelper(problem, j)).map((j) => nameOf(problem, j));
    const more = names.length - MOST_NAMES;
    return names.slice(0, MOST_NAMES).join(", ") + (more > 0 ? `, and ${number(more)} more` : "");
  }
  const rows = alternatives.map(({ objective: { nominal, worst_case: worst }, adds, drops }, k) => {
    const lost = Math.abs(worst - first.worst_case);
    return [
      String(k + 2),
      number(worst),
      number(lost > 1e-9 * Math.abs(worst) ? lost : 0, 4),
      number(nominal),
      listed(adds),
      listed(drops),
    ];
  });
  return card(
    "The next best plans",
    shortTable(
      "alternatives",
      ["Rank", "Worst case", "Worse by", `Usual ${wordsFor(problem).noun}`, "Also takes", "Does without"],
      [["1", number(first.worst_case), "", number(first.nominal), "", ""], ...rows],
      "",
    ),
    alternatives.some(({ status }) => status !== "optimal") &&
      h("p", { class: "soft" }, "The time ran out, so better ones may lie between these."),
  );
}

/** @param {Job} job @param {Result} result */
export function sweepCard(
  { problem, uncertainty, uncertain_rows: rows = [], parameters, options = {} },
  result,
) {
  if (!result.sweep) return null;
  const own = parameters ? parameters.set : uncertainty;
  const isOfRows = options.sweep_rows || !own || sizeOf(own) === undefined;
  const sets = isOfRows
    ? rows.flatMap(({ row, uncertainty: set }) =>
        sizeOf(set) !== undefined && (!options.sweep_rows || options.sweep_rows.includes(row)) ? set : [],
      )
    : [own];
  if (!sets.length) return null;
  const [size, ...others] = new Set(sets.map(sizeOf));
  const entries = [...(others.length ? [] : [{ value: Number(size), result }]), ...result.sweep].sort(
    (a, b) => a.value - b.value,
  );
  const points = (/** @type {"nominal"|"worst_case"} */ key) =>
    entries.flatMap(({ value, result: { objective } }) => (objective ? [[value, objective[key]]] : []));
  const failing = entries.find((entry) => entry.result.status === "infeasible");
  return card(
    "What more or less caution costs",
    lineChart(
      `${sets[0].type === "budget" ? CAUTION.budget : CAUTION.ellipsoid}${isOfRows ? " in a limit" : ""}`,
      [
        { label: `usual ${wordsFor(problem).noun}`, kind: "usual", points: points("nominal") },
        { label: "worst case", kind: "risk", points: points("worst_case") },
      ],
    ),
    failing && h("p", {}, `At ${number(failing.value)} and above, no plan keeps the limits.`),
  );
}

/**
 * Those that come right under the decision.
 * @param {Job} job @param {Result} result
 */
export function furtherAnswers(job, result) {
  const sensitivity = result.sensitivity && h("div", {}, driversCard(job, result), pricesCard(job, result));
  return [
    besideCard(job, result),
    h("div", { class: "columns" }, simulationCard(job, result), sensitivity),
    alternativesCard(job, result),
  ];
}

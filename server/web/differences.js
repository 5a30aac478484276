// What differs between two jobs' inputs, in words.
import { holdingOf } from "./conditions_form.js";
import { capitalized, number } from "./dom.js";
import { keysOf, PROBLEMS, wordsFor } from "./words.js";

/** @typedef {import("./types.js").Job} Job In its explicit form. */
/** @typedef {Map<string, unknown>} Facts Values by what they are called. */

/** @type {Record<string, string>} */
const PER_VARIABLE = {
  costs: "cost",
  weights: "weight",
  lower: "lower bound",
  upper: "upper bound",
  capacities: "capacity",
  sets: "members",
  deviations: "deviation",
  std_dev: "standard deviation",
};
/** @type {Record<string, string>} */
const TITLES = {
  "uncertainty gamma": "things going wrong at once (Γ)",
  "parameters set gamma": "parameters moving at once (Γ)",
};
const HOLDINGS = { require: "must be chosen", forbid: "may not be chosen", "": undefined };
const LONGEST = 60;

/** @param {Job} job @param {Set<string>} shared The keys of the variables that both jobs have. */
function factsOf({ problem, uncertainty, uncertain_rows: rows = [], parameters, options = {} }, shared) {
  /** @type {Facts} */
  const facts = new Map();
  const keys = keysOf(problem);
  /** @param {string} path @param {any} value @param {string} [key] */
  function add(path, value, key = "") {
    if (Array.isArray(value) && PER_VARIABLE[key] && value.length === keys.length) {
      const what = key === "costs" ? wordsFor(problem).noun : PER_VARIABLE[key];
      const where = path.startsWith("uncertain row") ? ` in ${path.slice(0, -key.length - 1)}` : "";
      value.forEach((each, j) => shared.has(keys[j]) && facts.set(`${what} of ${keys[j]}${where}`, each));
    } else if (Array.isArray(value) && !["indices", "values"].includes(key)) {
      value.forEach((each, k) =>
        each && each.name
          ? add(`row "${each.name}"`, { ...each, name: undefined })
          : facts.set(`${path} ${k}`, each),
      );
    } else if (value && typeof value === "object" && !Array.isArray(value)) {
      for (const [inner, each] of Object.entries(value)) add(`${path} ${inner}`.trim(), each, inner);
    } else facts.set(TITLES[path] || path.replace(/_/g, " "), value);
  }
  // Names tell a link's ends, and stay when the nodes are numbered anew.
  const links = problem.names && PROBLEMS[problem.type].links;
  add("", {
    ...problem,
    names: undefined,
    require: undefined,
    forbid: undefined,
    ...(links && { [links]: undefined, arcs: undefined }),
  });
  for (const j of [...(problem.require || []), ...(problem.forbid || [])])
    facts.set(`condition on ${keys[j]}`, HOLDINGS[holdingOf(problem, j)]);
  add("uncertainty", uncertainty);
  add("parameters", parameters);
  for (const { row, uncertainty: set } of rows) add(`uncertain row ${row}`, set);
  add("option", { ...options, start: undefined });
  return facts;
}

/** @param {unknown} value */
function shown(value) {
  if (value === undefined || value === null) return "–";
  const text =
    typeof value === "number" ? number(value, 12) : typeof value === "string" ? value : JSON.stringify(value);
  return text.length > LONGEST ? `${text.slice(0, LONGEST)}…` : text;
}

/**
 * The first few of the differences, each as what it is and its two values; and how many there are.
 * @param {Job[]} jobs @param {number} most
 */
export function differences(jobs, most) {
  const [first, second] = jobs.map(({ problem }) => new Set(keysOf(problem)));
  const shared = new Set([...first].filter((key) => second.has(key)));
  const [before, after] = jobs.map((job) => factsOf(job, shared));
  for (const key of first) if (!shared.has(key)) before.set(`choice of ${key}`, "offered");
  for (const key of second) if (!shared.has(key)) after.set(`choice of ${key}`, "offered");
  const changed = [...new Set([...before.keys(), ...after.keys()])].filter(
    (what) => JSON.stringify(before.get(what)) !== JSON.stringify(after.get(what)),
  );
  return {
    count: changed.length,
    rows: changed
      .slice(0, most)
      .map((what) => [capitalized(what), shown(before.get(what)), shown(after.get(what))]),
  };
}

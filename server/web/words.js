// What things are called for people. The types and the methods are those of the API's description.
import { get } from "./api.js";

/** @typedef {import("./types.js").Part} Part */
/**
 * A type's title, its fields, and its x-page.
 * @typedef {object} ProblemType
 * @property {string} task
 * @property {string[]} fields
 * @property {string} variables
 * @property {string} [leading]
 * @property {string} [links]
 * @property {string[]} [files]
 * @property {boolean} [maximizes]
 */

/** @type {Record<string, ProblemType>} */
export const PROBLEMS = {};
/** @type {string[]} */
export const METHODS = [];

/** Comes before all else here. */
export async function learnWords() {
  if (METHODS.length) return;
  const { schemas } = (await get("openapi.json")).components;
  for (const { title, properties, "x-page": page } of Object.values(schemas))
    if (page) PROBLEMS[properties.type.const] = { task: title, fields: Object.keys(properties), ...page };
  METHODS.splice(0, Infinity, ...schemas.Options.properties.method.enum);
}

/** @param {Part} problem */
export function wordsFor(problem) {
  return (PROBLEMS[problem.type] || {}).maximizes || problem.sense === "maximize"
    ? { noun: "value", move: "fall", worse: "less", sign: -1 }
    : { noun: "cost", move: "rise", worse: "more", sign: 1 };
}

/** @type {WeakMap<Part, number>} How many of a model's last variables are no cells, but stand for MAX or MIN. */
const helpers = new WeakMap();

/** @param {Part} problem @param {import("./types.js").Reading|undefined} reading */
export function noteHelpers(problem, reading) {
  helpers.set(problem, (reading && reading.helpers) || 0);
}

/** @param {Part} problem @param {number} index */
export function isHelper(problem, index) {
  return index >= problem.costs.length - (helpers.get(problem) || 0);
}

/**
 * The variables that a decision is mainly about, which come first.
 * @param {Part} problem @returns {{noun: string, count: number}}
 */
export function mainVariables(problem) {
  const { leading, variables } = PROBLEMS[problem.type];
  return leading
    ? { noun: leading, count: problem[leading] }
    : { noun: variables, count: problem.costs.length - (helpers.get(problem) || 0) };
}

/** @param {Part} problem @param {number} index */
export function nameOf(problem, index) {
  if (problem.names) return String(problem.names[index]);
  const { noun, count } = mainVariables(problem);
  return index < count
    ? `${noun.slice(0, -1)} ${index}`
    : `${PROBLEMS[problem.type].variables.slice(0, -1)} ${index - count}`;
}

/** @param {import("./types.js").Parameters} parameters @param {number} index */
export function parameterName({ names }, index) {
  return names ? names[index] : `figure ${index}`;
}

/**
 * A name for each variable that no other has, by which it is known in another job.
 * @param {Part} problem @returns {string[]}
 */
export function keysOf(problem) {
  /** @type {Map<string, number>} */
  const seen = new Map();
  return problem.costs.map((/** @type {number} */ _, /** @type {number} */ index) => {
    const name = nameOf(problem, index);
    const count = (seen.get(name) || 0) + 1;
    seen.set(name, count);
    return count > 1 ? `${name} (${count})` : name;
  });
}

/** @param {import("./types.js").Job} job Its helpers too. */
export function allAdaptive({ parameters }) {
  return ((parameters && parameters.adaptive) || []).flatMap(({ variables }) => variables);
}

/** @param {import("./types.js").Vector} vector @param {(index: number) => boolean} keeps */
export function partOf({ indices, values }, keeps) {
  return { indices: indices.filter((j) => keeps(j)), values: values.filter((_, e) => keeps(indices[e])) };
}

/**
 * Its gamma or radius, if it is of a kind that has one.
 * @param {Part} set @returns {number|undefined}
 */
export function sizeOf({ type, gamma, radius = 1 }) {
  return type === "budget" ? gamma : type === "ellipsoid" ? radius : undefined;
}

// What a job assumes may go wrong, in sentences.
import { number, percent } from "./dom.js";
import { parameterName, wordsFor } from "./words.js";

/** @typedef {import("./types.js").Job} Job In its explicit form. */
/** @typedef {import("./types.js").Part} Part */

const MOST_NAMED = 4;

/**
 * "20%" if all are the same share of their figures, and else their range.
 * @param {number[]} spreads @param {number[]} [figures]
 */
function sizeOf(spreads, figures = []) {
  const shares = spreads.flatMap((spread, j) => (figures[j] || spread ? spread / Math.abs(figures[j]) : []));
  if (shares.length > 1 && shares.every((share) => Math.abs(share - shares[0]) <= 1e-9 * shares[0]))
    return percent(shares[0]);
  const [least, most] = [Math.min, Math.max].map((end) => spreads.reduce((a, b) => end(a, b)));
  return least === most ? number(most, 4) : `its own amount, from ${number(least, 4)} to ${number(most, 4)}`;
}

/** @param {Part} set */
function atOnce({ type, gamma, constraints }) {
  if (type === "budget")
    return `at most ${number(gamma)} of them go all the way at once, or more go part of the way`;
  return constraints ? "together they stay within the limits that were given" : "they may all do so at once";
}

/** @param {Part} set @param {string} things */
function ofManyCases(set, things) {
  const tail = !set.tail
    ? "the worst"
    : set.tail < 1
      ? `the mean of the worst ${percent(set.tail)}`
      : "their mean";
  if (set.type === "history") return `The future is like the past ${number(set.observations.length)} days.`;
  if (set.type === "scenarios")
    return `One of ${number(set.scenarios.length)} forecasts comes true, and the plan is judged by ${tail}.`;
  if (set.type !== "ellipsoid") return "";
  return `Together, ${things} stray by up to ${number("radius" in set ? set.radius : 1)} standard deviations.`;
}

/** @param {Part} set @param {string} thing @param {string} move @param {number[]} [figures] */
function ofFigures(set, thing, move, figures) {
  const spreads =
    !set.factors &&
    set.deviations &&
    (set.deviations.values instanceof Array ? set.deviations.values : set.deviations);
  const size =
    spreads && spreads.length ? ` by ${sizeOf(spreads, spreads === set.deviations ? figures : [])}` : "";
  return ofManyCases(set, `the ${thing}s`) || `Each ${thing} may ${move}${size}; ${atOnce(set)}.`;
}

/** @param {import("./types.js").Parameters} parameters */
function ofParameters(parameters) {
  const { usual, set } = parameters;
  if (!set.up) return ofManyCases(set, `the ${number(usual.length)} uncertain figures`);
  const ranges = usual
    .slice(0, MOST_NAMED)
    .map(
      (value, k) =>
        `${parameterName(parameters, k)} from ${number(value - set.down[k])} to ${number(value + set.up[k])}`,
    );
  const more = usual.length > MOST_NAMED ? `, and ${number(usual.length - MOST_NAMED)} more` : "";
  return `These figures may move: ${ranges.join(", ")}${more}${usual.length > 1 || set.type === "budget" ? `; ${atOnce(set)}` : ""}.`;
}

/** @param {Job} job @param {{label: string}[]} [uses] Of its uncertain rows. */
export function assumptionOf(
  { problem, uncertainty: set, uncertain_rows: rows = [], parameters },
  uses = [],
) {
  const { noun, move } = wordsFor(problem);
  const sentences = [
    parameters && ofParameters(parameters),
    set && ofFigures(set, noun, move, problem.costs),
    ...rows.slice(0, MOST_NAMED).map(({ uncertainty }, k) => {
      const sentence = ofFigures(uncertainty, "figure", "be off", problem.weights);
      return `For the limit${uses[k] ? ` “${uses[k].label}”` : ""}, ${sentence[0].toLowerCase()}${sentence.slice(1)}`;
    }),
    rows.length > MOST_NAMED && `${number(rows.length - MOST_NAMED)} more limits are uncertain.`,
  ];
  return sentences.filter(Boolean).join(" ") || "Nothing is uncertain: every figure keeps its value.";
}

// A job's parameters as sentences: how far they move, and how later decisions follow them.
import { amount, h, number, select } from "./dom.js";
import { sizeControls } from "./set_form.js";
import { parameterName } from "./words.js";

/** @typedef {import("./types.js").Job} Job */
/** @typedef {import("./types.js").Parameters} Parameters */
/** @typedef {import("./types.js").Part} Part */

const MOST_SENTENCES = 12;
const RECOURSES = { affine: "by a linear rule", exact: "as well as can be", none: "now, after all" };

/** @param {Part} set As the draft has it. @param {Parameters} explicit @param {() => void} changed */
function ranges(set, explicit, changed) {
  const { usual, set: stated } = explicit;
  /** @param {"up"|"down"} way @param {number} k */
  const control = (way, k) =>
    amount(`${way}-${k}`, `${parameterName(explicit, k)}, ${way}`, stated[way][k], (value) => {
      stated[way][k] = value;
      Object.assign(set, { up: stated.up, down: stated.down });
      changed();
    });
  return usual.map((value, k) =>
    h(
      "p",
      { class: "sentence" },
      h("strong", {}, parameterName(explicit, k)),
      ` is usually ${number(value)}. It may rise by `,
      control("up", k),
      " or fall by ",
      control("down", k),
      ".",
    ),
  );
}

/** @param {Job} job @param {Part} set @param {() => void} changed */
export function extentSentences(job, set, changed) {
  const sentence = (/** @type {import("./dom.js").Child[]} */ ...parts) =>
    h("p", { class: "sentence" }, ...parts);
  if (set.type === "box") return [sentence("They may all move at once.")];
  if (set.type === "history") return [sentence("How they move is learnt from their past values.")];
  if (set.type === "scenarios") return [sentence("One of the job's scenarios comes true.")];
  const isBudget = set.type === "budget";
  const { size, sweep } = sizeControls(job, set, isBudget ? "gamma" : "radius", changed);
  return [
    isBudget
      ? sentence("At most ", size, " of them move all the way at once.")
      : sentence("Together they move by up to ", size, " standard deviations."),
    sweep,
  ];
}

/** @param {Parameters} parameters As the draft has them. @param {() => void} changed */
function waiting(parameters, changed) {
  const { adaptive = [], set, recourse = "affine" } = parameters;
  const count = adaptive.reduce((sum, { variables }) => sum + variables.length, 0);
  if (!count) return h("p", {}, "Everything is decided now.");
  const lead = `${number(count)} ${count > 1 ? "decisions wait" : "decision waits"} until the values are known`;
  if (!["box", "budget"].includes(set.type) || adaptive.some(({ sees }) => sees))
    return h("p", {}, `${lead}.`);
  const choice = select({ id: "recourse", "aria-label": "How they are decided" }, RECOURSES, recourse);
  choice.addEventListener("change", () => {
    const waits = choice.value !== "none";
    Object.assign(parameters, {
      adaptive: waits ? adaptive : undefined,
      recourse: waits ? choice.value : undefined,
    });
    changed();
  });
  return h("p", { class: "sentence" }, `${lead}. Decide `, choice);
}

/**
 * @param {Job} job @param {Parameters} parameters The job's. @param {Parameters|undefined} explicit If the server could read them.
 * @param {{changed: () => void, openEditor: () => void}} actions
 */
export function parametersForm(job, parameters, explicit, { changed, openEditor }) {
  const isEditable = explicit && explicit.set.up && explicit.usual.length <= MOST_SENTENCES;
  return h(
    "div",
    { id: "parameters" },
    ...(isEditable ? ranges(parameters.set, explicit, changed) : []),
    explicit && !isEditable && h("p", {}, `The model has ${number(explicit.usual.length)} uncertain inputs.`),
    ...(explicit ? [...extentSentences(job, parameters.set, changed), waiting(parameters, changed)] : []),
    h("div", { class: "row" }, h("button", { onclick: openEditor }, "Edit them as JSON")),
  );
}

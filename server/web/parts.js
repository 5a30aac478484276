// The parts of a decision, and those that it left out, as buttons.
import { fill, h, number } from "./dom.js";
import { isHelper, nameOf } from "./words.js";

/** @typedef {import("./types.js").Job} Job In its explicit form. */

const MOST_NAMES = 200;

/**
 * Variables to click on. With many, a search narrows them.
 * @param {string} id @param {number[]} indices @param {string[]} names @param {(index: number) => void} pick
 */
export function partList(id, indices, names, pick) {
  const [list, note] = [h("ul", { id, class: "chips parts" }), h("p", { class: "soft" })];
  function draw(filter = "") {
    const matching = [...names.keys()].filter((e) => names[e].toLowerCase().includes(filter.toLowerCase()));
    const button = (/** @type {number} */ e, /** @type {number} */ place) =>
      h(
        "button",
        { onclick: () => pick(indices[e]), tabindex: place ? -1 : 0, "aria-haspopup": "dialog" },
        names[e],
      );
    fill(list, ...matching.slice(0, MOST_NAMES).map((e, place) => h("li", {}, button(e, place))));
    fill(
      note,
      matching.length > MOST_NAMES && `The first ${MOST_NAMES} of ${number(matching.length)} are shown.`,
    );
  }
  // The list is one stop for the Tab key; the arrows move within it.
  list.addEventListener("keydown", (event) => {
    const buttons = [...list.querySelectorAll("button")];
    const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
    const from = /** @type {HTMLButtonElement} */ (event.target);
    const to = step && buttons[buttons.indexOf(from) + step];
    if (!to) return;
    event.preventDefault();
    [from.tabIndex, to.tabIndex] = [-1, 0];
    to.focus();
  });
  draw();
  return [
    names.length > 30 &&
      h("input", {
        type: "search",
        "aria-label": "Find a name",
        placeholder: "Find a name",
        oninput: (event) => draw(event.target.value),
      }),
    list,
    note,
  ];
}

/** @param {Job} job @param {Set<number>} chosen Now, or later. @param {(index: number) => void} pick */
export function leftOut({ problem }, chosen, pick) {
  const others = [...problem.costs.keys()].filter((index) => !chosen.has(index) && !isHelper(problem, index));
  const details = h(
    "details",
    { id: "left-out" },
    h("summary", {}, `What was left out: ${number(others.length)}`),
  );
  const list = () =>
    partList(
      "unchosen",
      others,
      others.map((index) => nameOf(problem, index)),
      pick,
    );
  details.addEventListener("toggle", () => details.append(h("div", {}, ...list())), { once: true });
  return others.length > 0 && details;
}

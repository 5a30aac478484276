// Asking for another decision: a click on a part requires or forbids it, and the job is run again.
import { holdingOf, holdVariable } from "./conditions_form.js";
import { alertBox, chip, fill, h } from "./dom.js";
import { decisionOf, inputOf, submitFrom } from "./rerun.js";
import { nameOf, PROBLEMS } from "./words.js";

/** @typedef {import("./conditions_form.js").Holding} Holding */

const CHOICES = { require: "Must be chosen", forbid: "May not be chosen", "": "Leave it open" };
const PHRASES = { require: "with", forbid: "without", "": "open to" };

/**
 * @param {string} name @param {Holding[]} offered @param {Holding} now
 * @param {(holding: Holding) => void} choose
 */
function ask(name, offered, now, choose) {
  const buttons = offered.map((holding) =>
    h("button", { id: `wish-${holding || "open"}`, value: `:${holding}` }, CHOICES[holding]),
  );
  const dialog = h(
    "dialog",
    { class: "card", "aria-label": name },
    h(
      "form",
      { method: "dialog" },
      h("h2", {}, name),
      h(
        "p",
        { class: "soft" },
        now ? `Now it ${CHOICES[now].toLowerCase()}. In the next run:` : "In the next run:",
      ),
      h("div", { class: "row" }, ...buttons, h("button", { value: "" }, "Cancel")),
    ),
  );
  dialog.addEventListener("close", () => {
    dialog.remove();
    if (dialog.returnValue) choose(/** @type {Holding} */ (dialog.returnValue.slice(1)));
  });
  document.body.append(dialog);
  dialog.showModal();
}

/**
 * `pick` asks about a variable; `element` lists the answers, and runs the job with them.
 * @param {string} id @param {import("./types.js").Part} problem The explicit form.
 * @param {import("./types.js").Vector} solution @param {AbortSignal} signal
 */
export function wishList(id, problem, solution, signal) {
  /** @type {Map<number, Holding>} */
  const wishes = new Map();
  const [element, failure] = [h("div", { id: "wishes" }), alertBox()];
  const runButton = h("button", { id: "run-again", class: "primary", onclick: run }, "Run again with this");

  async function run() {
    runButton.disabled = true;
    try {
      const job = await inputOf(id, signal);
      for (const [index, holding] of wishes) holdVariable(job.problem, problem, index, holding);
      location.hash = `#/jobs/${await submitFrom(job, problem, decisionOf(problem, solution))}/${id}`;
    } catch (error) {
      failure.textContent = /** @type {Error} */ (error).message;
    }
    runButton.disabled = false;
  }

  /** @param {number} index @param {Holding} holding */
  function wish(index, holding) {
    if (holding === holdingOf(problem, index)) wishes.delete(index);
    else wishes.set(index, holding);
    const chips = [...wishes].map(([each, held]) =>
      chip(`${PHRASES[held]} ${nameOf(problem, each)}`, () => wish(each, holdingOf(problem, each))),
    );
    failure.textContent = "";
    if (wishes.size) {
      fill(
        element,
        h("h3", {}, "The next run"),
        h("ul", { class: "chips" }, ...chips),
        failure,
        h("div", { class: "row" }, runButton),
      );
      runButton.focus();
    } else fill(element);
  }

  /** @param {number} index */
  function pick(index) {
    const now = holdingOf(problem, index);
    const next = wishes.has(index) ? wishes.get(index) : now;
    const offered = /** @type {Holding[]} */ (["forbid", "require", ""]).filter(
      (holding) => holding !== next && (!holding || PROBLEMS[problem.type].fields.includes(holding)),
    );
    ask(nameOf(problem, index), offered, now, (holding) => wish(index, holding));
  }

  return { element, pick };
}

// Asking further: a plan of one's own, samples, what drives the worst case, and the next best plans.
import { alertBox, amount, base64Of, card, chip, field, fill, h, number, refill } from "./dom.js";
import { dropZone } from "./own_file.js";
import { decisionOf, inputOf, submitFrom } from "./rerun.js";
import { sweepAround } from "./set_form.js";
import { allAdaptive, isHelper, mainVariables, nameOf, PROBLEMS, sizeOf } from "./words.js";

/** @typedef {import("./types.js").Job} Job */
/** @typedef {import("./types.js").Part} Part */
/** @typedef {[string|number, number]} Pair A variable, or a word for several, and its value. */

const [MOST_SUGGESTED, MOST_LISTED, DRAWS, PLANS] = [1000, 30, 1000, 5];

/** @param {string} id @param {string} label @param {unknown} isOn @param {(isOn: boolean) => void} write */
function tick(id, label, isOn, write) {
  const onchange = (/** @type {{target: HTMLInputElement}} */ { target }) => write(target.checked);
  return h(
    "p",
    {},
    h("label", {}, h("input", { id, type: "checkbox", checked: Boolean(isOn), onchange }), label),
  );
}

/** @param {Job} job @param {Job|undefined} explicit @param {() => void} changed */
function planForm({ problem: own, options = {} }, explicit, changed) {
  /** @type {Pair[]} */
  const pairs = Array.isArray(own.fix) ? own.fix : Object.entries(own.fix || {});
  const problem = explicit && explicit.problem;
  /** @type {string[]} */
  const names = problem
    ? problem.costs.flatMap((/** @type {number} */ _, /** @type {number} */ j) =>
        isHelper(problem, j) ? [] : nameOf(problem, j),
      )
    : [];
  // What waits, and what stands for a formula, must stay free.
  const isAllNow =
    explicit && names.length === explicit.problem.costs.length && !allAdaptive(explicit).length;
  const rest = problem && (PROBLEMS[problem.type].leading || (isAllNow && "*"));
  const suggestions = h("datalist", { id: "fixable" });
  const onfocus = () =>
    fill(suggestions, ...names.slice(0, MOST_SUGGESTED).map((each) => h("option", { value: each })));
  const name = h("input", { id: "fix-name", list: "fixable", autocomplete: "off", onfocus });
  const value = h("input", { id: "fix-amount", type: "number", step: "any", value: 1 });
  const complaint = alertBox();
  const labelOf = (/** @type {Pair} */ [key]) =>
    typeof key === "string" ? key : names[key] || `number ${key}`;

  /** @param {string} label @param {Pair} [successor] */
  function replace(label, successor) {
    const kept = [...pairs.filter((pair) => labelOf(pair) !== label), ...(successor ? [successor] : [])];
    own.fix = kept.length ? kept : undefined;
    options.compare = kept.length ? true : undefined;
    changed();
  }

  function add() {
    const label = name.value.trim();
    const index = names.indexOf(label);
    if (index < 0) complaint.textContent = `Nothing is named "${label}". Pick one of the suggestions.`;
    else if (!value.value) complaint.textContent = "Say how much; 1 means that it is chosen.";
    else replace(label, [index, value.valueAsNumber]);
  }

  const isRest = (/** @type {Pair} */ pair) => pair[0] === rest && !pair[1];
  const chips = pairs
    .filter((pair) => !isRest(pair))
    .slice(0, MOST_LISTED)
    .map((pair) => chip(`${labelOf(pair)}: ${number(Number(pair[1]))}`, () => replace(labelOf(pair))));
  return [
    h("h3", {}, "How good is a plan that you have?"),
    h("p", { class: "soft" }, "Name what is settled. The rest is chosen as well as can be."),
    h("ul", { id: "fixed", class: "chips" }, ...chips),
    h(
      "div",
      { class: "fields" },
      field("Name", name),
      field("Amount", value),
      h("button", { id: "fix", onclick: add }, "Add"),
    ),
    complaint,
    problem &&
      rest &&
      tick("fix-rest", `The plan has no other ${mainVariables(problem).noun}`, pairs.some(isRest), (isOn) =>
        replace(rest, isOn ? [rest, 0] : undefined),
      ),
    suggestions,
  ];
}

/** @param {Job} job @param {() => void} changed */
function samplesForm(job, changed) {
  const { simulation, parameters, uncertainty } = job;
  const set = parameters ? parameters.set : uncertainty;
  /** @param {Job["simulation"]} next */
  function write(next) {
    job.simulation = next;
    changed();
  }
  const take = async (/** @type {File} */ file) =>
    write({ file: { encoding: "base64", data: await base64Of(file) } });
  const { samples = DRAWS, file } = simulation || {};
  return [
    h("h3", {}, "How would it do in practice?"),
    tick("simulate", "Try it on many days, beside the plan that ignores uncertainty", simulation, (isOn) =>
      write(isOn ? { samples: set && set.type === "history" ? "history" : DRAWS } : undefined),
    ),
    simulation &&
      (file || typeof samples !== "number"
        ? h("p", { id: "own-days", role: "status" }, "It is tried on your own days.")
        : h(
            "div",
            { class: "fields" },
            field(
              "Days to draw",
              amount("draws", "Days to draw", samples, (count) => (simulation.samples = count)),
            ),
          )),
    simulation &&
      dropZone(
        "samples",
        "Or drop days of your own here",
        "A row for each day and a column for each name.",
        take,
      ),
  ];
}

/** @param {Job} job @param {Job|undefined} explicit @param {() => void} changed */
function nextBestForm({ options = {} }, explicit, changed) {
  const leading = explicit && PROBLEMS[explicit.problem.type].leading;
  const isAsked = options.solutions > 1;
  return [
    h("h3", {}, "What are the next best plans?"),
    tick("next-best", `List them${leading ? `, each with other ${leading}` : ""}`, isAsked, (isOn) => {
      options.solutions = isOn ? PLANS : undefined;
      options.differ_in = isOn && leading ? [leading] : undefined;
      changed();
    }),
    isAsked &&
      h(
        "div",
        { class: "fields" },
        field(
          "Plans in all",
          amount("solutions", "Plans in all", options.solutions, (count) => (options.solutions = count)),
        ),
      ),
  ];
}

/** @param {Job} job @param {() => void} changed */
function driversForm({ options = {}, uncertain_rows: rows = [] }, changed) {
  const sized = rows.filter(({ uncertainty }) => sizeOf(uncertainty) !== undefined);
  return [
    h("h3", {}, "What drives it?"),
    tick(
      "sensitivity",
      "Show which figures matter most, and what a unit more of each limit is worth",
      options.sensitivity,
      (isOn) => {
        options.sensitivity = isOn || undefined;
        changed();
      },
    ),
    (sized.length > 0 || options.sweep_rows) &&
      tick(
        "sweep-rows",
        "Show what more or less caution about the uncertain limits would cost",
        options.sweep_rows,
        (isOn) => {
          const ofCosts = /** @type {HTMLInputElement|null} */ (document.getElementById("sweep"));
          if (ofCosts) ofCosts.checked = false;
          options.sweep = isOn ? sweepAround(Number(sizeOf(sized[0].uncertainty))) : undefined;
          options.sweep_rows = isOn ? sized.map(({ row }) => row) : undefined;
          changed();
        },
      ),
  ];
}

/**
 * Fills the area, and again after each change.
 * @param {HTMLElement} area @param {Job} job It changes this.
 * @param {Job|undefined} explicit As the server read it, if it could. @param {() => void} changed
 */
export function drawQuestions(area, job, explicit, changed) {
  job.options = job.options || {};
  function redraw() {
    drawQuestions(area, job, explicit, changed);
    changed();
  }
  area.oninput = changed;
  refill(
    area,
    h(
      "div",
      { class: "columns" },
      h("div", {}, ...planForm(job, explicit, redraw)),
      h(
        "div",
        {},
        ...samplesForm(job, redraw),
        ...driversForm(job, redraw),
        ...nextBestForm(job, explicit, redraw),
      ),
    ),
  );
}

/**
 * The same form under a result. It runs the job again, from that result's decision.
 * @param {string} id @param {Job} explicit @param {import("./types.js").Result} result @param {AbortSignal} signal
 */
export function askingCard(id, explicit, { solution }, signal) {
  const [area, failure] = [h("div"), alertBox()];
  const button = h("button", { id: "ask", class: "primary", disabled: true }, "Ask");
  const complain = (/** @type {Error} */ error) => fill(failure, !signal.aborted && error.message);
  /** @param {Job} job */
  async function ask(job) {
    button.disabled = true;
    const decision = solution && decisionOf(explicit.problem, solution);
    location.hash = `#/jobs/${await submitFrom(job, explicit.problem, decision)}`;
  }
  inputOf(id, signal).then((job) => {
    button.onclick = () => ask(job).catch(complain);
    drawQuestions(area, job, explicit, () => {
      button.disabled = false;
      fill(failure);
    });
  }, complain);
  return card("Further questions", area, failure, h("div", { class: "row" }, button));
}

// Side conditions: what must be chosen, what may not be, and how many at most.
import { alertBox, chip, field, fill, h } from "./dom.js";
import { mainVariables, nameOf, PROBLEMS } from "./words.js";

/** @typedef {import("./types.js").Part} Part */
/** @typedef {"require"|"forbid"|""} Holding */

const [MOST_SUGGESTED, MOST_LISTED] = [1000, 30];

/** @param {Part} problem The explicit form. @param {number} index @returns {Holding} */
export function holdingOf({ require = [], forbid = [] }, index) {
  return require.includes(index) ? "require" : forbid.includes(index) ? "forbid" : "";
}

/**
 * @param {Part} own A job's problem, which it changes. @param {Part} problem The explicit form.
 * @param {number} index @param {Holding} holding
 */
export function holdVariable(own, problem, index, holding) {
  for (const key of ["require", "forbid"]) {
    const others = (own[key] || []).filter(
      (/** @type {string|number} */ each) => each !== index && each !== nameOf(problem, index),
    );
    const held = key === holding ? [...others, index] : others;
    own[key] = held.length ? held : undefined;
  }
}

/**
 * @param {import("./types.js").Job} job It changes this. @param {Part} problem The explicit form.
 * @param {() => void} changed
 */
export function conditionsForm(job, problem, changed) {
  const own = job.problem;
  const { fields } = PROBLEMS[problem.type];
  const { noun, count } = mainVariables(problem);
  /** @type {string[]} */
  const names = problem.costs.map((/** @type {number} */ _, /** @type {number} */ j) => nameOf(problem, j));
  const [list, complaint] = [h("ul", { id: "conditions", class: "chips" }), alertBox()];
  const name = h("input", { id: "variable", list: "variables", autocomplete: "off" });
  const most = h("input", { id: "most", type: "number", min: 0, step: 1 });
  // A linear model's rows are the model, not conditions on it.
  const showsRows = own.type !== "milp";

  /** @param {string} key @param {any[]} items */
  function write(key, items) {
    own[key] = items.length ? items : undefined;
    complaint.textContent = "";
    draw();
    changed();
  }

  /** @param {string} key @param {(item: any, position: number) => string} describe */
  function chips(key, describe) {
    /** @type {any[]} */
    const items = own[key] || [];
    return items.slice(0, MOST_LISTED).map((item, k) => {
      const remove = () => {
        if (key === "rows" && job.uncertain_rows)
          job.uncertain_rows = job.uncertain_rows.filter(({ row }) => row !== item.name);
        write(
          key,
          items.filter((_, other) => other !== k),
        );
      };
      return chip(describe(item, k), remove);
    });
  }

  const named = (/** @type {string|number} */ variable) =>
    typeof variable === "string" ? variable : names[variable];
  function draw() {
    fill(
      list,
      ...chips("require", (variable) => `with ${named(variable)}`),
      ...chips("forbid", (variable) => `without ${named(variable)}`),
      ...(showsRows ? chips("rows", (row, k) => row.name || `row ${k}`) : []),
    );
  }

  /** @param {Holding} key */
  function hold(key) {
    const index = names.indexOf(name.value.trim());
    if (index < 0) {
      complaint.textContent = `Nothing is named "${name.value}". Pick one of the suggestions.`;
      return;
    }
    holdVariable(own, problem, index, key);
    name.value = "";
    write(key, own[key]);
  }

  function limit() {
    if (!(most.valueAsNumber >= 0)) {
      complaint.textContent = "Say how many.";
      return;
    }
    const row = {
      name: `at most ${most.value} ${most.valueAsNumber === 1 ? noun.slice(0, -1) : noun}`,
      indices: [...Array(count).keys()],
      upper: most.valueAsNumber,
    };
    most.value = "";
    write("rows", [...(own.rows || []), row]);
  }

  draw();
  const counts =
    fields.includes("rows") && showsRows && !fields.includes("choose") && !fields.includes("integer");
  return h(
    "details",
    { id: "conditions-form", open: list.children.length > 0 },
    h("summary", {}, "Conditions: what must or may not be chosen"),
    list,
    h(
      "div",
      { class: "fields" },
      field("Name", name),
      fields.includes("require") &&
        h("button", { id: "require", onclick: () => hold("require") }, "Must be chosen"),
      h("button", { id: "forbid", onclick: () => hold("forbid") }, "May not be"),
    ),
    counts &&
      h(
        "div",
        { class: "fields" },
        field(`The most ${noun}`, most),
        h("button", { id: "limit", onclick: limit }, "Add this limit"),
      ),
    complaint,
    h(
      "datalist",
      { id: "variables" },
      ...names.slice(0, MOST_SUGGESTED).map((value) => h("option", { value })),
    ),
  );
}

// The uncertainty as a sentence, and the options.
import { amount, field, fill, h, percentage, select } from "./dom.js";
import { historyForm } from "./history_form.js";
import { METHODS, wordsFor } from "./words.js";

/** @typedef {import("./types.js").Job} Job */
/** @typedef {import("./types.js").Part} Part */

const KINDS = {
  history: "Learn from my past figures",
  budget: "A few things go wrong",
  box: "Everything goes wrong at once",
  ellipsoid: "Many small independent errors",
  scenarios: "One of several forecasts comes true",
  polyhedral: "Limits of my own, by group or factor",
  none: "Nothing: the costs are certain",
};

/**
 * A set of this kind to start from.
 * @param {string} kind @param {Part} problem @param {unknown} spread
 */
function template(kind, problem, spread) {
  /** @type {number[]} */
  const costs = problem.costs || [];
  const worse = (/** @type {number} */ parity) =>
    costs.map((cost, j) => cost + (j % 2 === parity ? (wordsFor(problem).sign * Math.abs(cost)) / 4 : 0));
  /** @type {Record<string, () => Part|undefined>} */
  const templates = {
    history: () => ({ type: kind }),
    budget: () => ({ type: kind, deviations: spread, gamma: 3 }),
    box: () => ({ type: kind, deviations: spread }),
    ellipsoid: () => ({ type: kind, std_dev: spread, radius: 2 }),
    scenarios: () => ({ type: kind, scenarios: [worse(0), worse(1)] }),
    polyhedral: () => ({
      type: kind,
      deviations: spread || { relative: 0.2 },
      constraints: [{ indices: costs.map((_, j) => j), limit: 10 }],
    }),
    none: () => undefined,
  };
  return templates[kind]();
}

/** @param {number} size */
export function sweepAround(size) {
  return [0, 0.25, 0.5, 0.75, 1.5, 2].map((share) => share * (size || 1));
}

/** @param {Job} job @param {Part} set @param {string} key @param {() => void} changed */
export function sizeControls(job, set, key, changed) {
  /** @type {Record<string, any>} */
  const options = (job.options = job.options || {});
  const sweeps = h("input", {
    id: "sweep",
    type: "checkbox",
    checked: Boolean(options.sweep && !options.sweep_rows),
  });
  const update = () => {
    // A job has one sweep, which may be that of its uncertain rows.
    const ofRows = /** @type {HTMLInputElement|null} */ (document.getElementById("sweep-rows"));
    if (sweeps.checked && ofRows && ofRows.checked) {
      ofRows.checked = false;
      delete options.sweep_rows;
    }
    if (!options.sweep_rows) options.sweep = sweeps.checked ? sweepAround(set[key]) : undefined;
    changed();
  };
  sweeps.addEventListener("change", update);
  const size = amount(key, key, key in set ? set[key] : 1, (value) => {
    set[key] = value;
    update();
  });
  return { size, sweep: h("label", {}, sweeps, "Also show what more or less caution would cost") };
}

/**
 * @param {Job} job @param {Part} problem Its explicit form, where the server could read it.
 * @param {{changed: () => void, openEditor: () => void, reread: () => unknown}} actions
 * @param {import("./history_form.js").Past} past
 */
export function setForm(job, problem, { changed, openEditor, reread }, past) {
  const [form, sentence] = [h("div"), h("div")];
  const { noun, move } = wordsFor(problem);
  /** @type {Record<string, any>} */
  const options = (job.options = job.options || {});
  const first = job.uncertainty || { type: "none" };
  const given = first.factors ? { relative: 0.2 } : first.deviations || first.std_dev;
  // The job's own deviations, to come back to; null stands for those in its file.
  const own = given
    ? !("relative" in given) && given
    : job.problem.type === "file" && !["none", "history"].includes(first.type) && null;
  let spread = own === false ? given || { relative: 0.2 } : own;

  /** @param {Part} set */
  function spreadControls(set) {
    /** @param {any} value */
    function write(value) {
      spread = set[set.type === "ellipsoid" ? "std_dev" : "deviations"] = value;
      changed();
    }
    const isShare = Boolean(spread && "relative" in spread);
    const share = amount("share", "percent", isShare ? percentage(spread.relative) : 20, (value) =>
      write({ relative: value / 100 }),
    );
    const inPercent = h("span", { hidden: !isShare }, " ", share, " %");
    const source = select(
      { id: "spread", "aria-label": "By how much" },
      { own: "its own deviation", share: "a share:" },
      isShare ? "share" : "own",
    );
    source.addEventListener("change", () => {
      inPercent.hidden = source.value === "own";
      write(inPercent.hidden ? own : { relative: share.valueAsNumber / 100 });
    });
    return h("span", {}, own !== false && source, inPercent);
  }

  /** @param {Part} set */
  function tailControl(set) {
    const share = amount("tail", "percent", percentage(set.tail || 0), (value) => {
      set.tail = value / 100 || undefined;
      changed();
    });
    return h(
      "p",
      { class: "sentence" },
      "Judge by the mean of the worst ",
      share,
      " % of them; 0 is the very worst alone.",
    );
  }

  function draw() {
    const set = job.uncertainty;
    if (!set) {
      fill(sentence);
    } else if (set.type === "history") {
      fill(sentence, historyForm(set, problem, past, changed, reread));
    } else if (set.type === "box") {
      fill(
        sentence,
        h("p", { class: "sentence" }, `Each ${noun} may ${move} by `, spreadControls(set), ", all at once."),
      );
    } else if (set.type === "budget") {
      const { size, sweep } = sizeControls(job, set, "gamma", changed);
      fill(
        sentence,
        h(
          "p",
          { class: "sentence" },
          `Each ${noun} may ${move} by `,
          spreadControls(set),
          "; at most ",
          size,
          " at once.",
        ),
        sweep,
      );
    } else if (set.type === "ellipsoid") {
      const { size, sweep } = sizeControls(job, set, "radius", changed);
      const opening =
        set.covariance || set.factors
          ? [`The ${noun}s move together, as the job says`]
          : [`Each ${noun} typically errs by `, spreadControls(set)];
      fill(
        sentence,
        h("p", { class: "sentence" }, ...opening, "; allow for ", size, " standard deviations of the total."),
        sweep,
      );
    } else {
      const what = set.scenarios
        ? `${set.scenarios.length} forecasts, each with a ${noun} for everything,`
        : "limits";
      fill(
        sentence,
        h(
          "p",
          { class: "sentence" },
          `The ${what} are in the job. `,
          h("button", { onclick: openEditor }, "Edit them"),
        ),
        set.scenarios && tailControl(set),
      );
    }
  }

  const kind = select({ id: "kind", "aria-label": "The kind of uncertainty" }, KINDS, first.type);
  kind.addEventListener("change", () => {
    job.uncertainty =
      kind.value === first.type && first.type !== "none" ? first : template(kind.value, problem, spread);
    if (!job.problem.costs && job.problem.type !== "file") job.problem.costs = problem.costs;
    if (!options.sweep_rows) delete options.sweep;
    if (kind.value === "history") return reread();
    draw();
    return changed();
  });
  draw();
  fill(form, kind, sentence);
  return form;
}

/** @param {Job} job @param {() => void} changed */
export function optionsForm(job, changed) {
  /** @type {Record<string, any>} */
  const options = (job.options = job.options || {});
  /** @param {string} key @param {unknown} value */
  function write(key, value) {
    options[key] = value;
    changed();
  }
  const methods = Object.fromEntries(
    METHODS.map((name) => [name, name === "auto" ? "auto (the best answer)" : name]),
  );
  const guarantees = { deterministic: "one decision", expected: "a lottery over decisions" };
  return h(
    "details",
    {},
    h("summary", {}, "Method, proof, time limit and cores"),
    h(
      "div",
      { class: "fields" },
      field(
        "Method",
        select(
          { id: "method", onchange: (event) => write("method", event.target.value) },
          methods,
          options.method || "auto",
        ),
      ),
      field(
        "Answer with",
        select(
          { onchange: (event) => write("guarantee", event.target.value) },
          guarantees,
          options.guarantee || "deterministic",
        ),
      ),
      field(
        "Prove that it is the best",
        select(
          {
            id: "proof",
            onchange: ({ target }) => write("proof", target.value ? target.value === "true" : undefined),
          },
          { "": "if the job is small", true: "yes", false: "no" },
          options.proof === undefined ? "" : String(options.proof),
        ),
      ),
      field(
        "Of plans that are as safe",
        select(
          { id: "tie-break", onchange: (event) => write("tie_break", event.target.value) },
          { quick: "prefer the usually better", exact: "find the usually best", none: "take any" },
          options.tie_break || "quick",
        ),
      ),
      field(
        "Seconds, at most",
        amount("time-limit", "Seconds, at most", "time_limit" in options ? options.time_limit : 60, (value) =>
          write("time_limit", value),
        ),
      ),
      field(
        "Cores",
        select(
          { id: "threads", onchange: (event) => write("threads", Number(event.target.value)) },
          { 1: "one: the same answer each time", 2: "two, if idle: faster on hard models" },
          options.threads > 1 ? "2" : "1",
        ),
      ),
    ),
  );
}

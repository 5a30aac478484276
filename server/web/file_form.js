// A dropped file: which column is which, and what the file itself does not say.
import { post } from "./api.js";
import { writeItems } from "./cell_actions.js";
import { cellGrid } from "./cell_grid.js";
import { base64Of, field, h, refill, select } from "./dom.js";
import { modelForm, transportForm } from "./model_form.js";
import { applyRemedy, questionLine, takeDeviations, warningList } from "./warnings.js";
import { PROBLEMS } from "./words.js";

/** @typedef {import("./types.js").Job} Job */
/**
 * @typedef {object} Inspection A table has a `layout`, and all that follows it.
 * @property {string} format
 * @property {boolean} has_deviations
 * @property {boolean} [has_weight_deviations]
 * @property {boolean} [has_history]
 * @property {import("./types.js").Reading} [reading]
 * @property {import("./types.js").Warning[]} [warnings]
 * @property {string[]} [sheets]
 * @property {string|null} [sheet]
 * @property {import("./types.js").SpreadsheetModel} [model]
 * @property {string} [layout]
 * @property {string|null} as
 * @property {string[]} headers
 * @property {string[][]} rows
 * @property {import("./cell_grid.js").SheetRow[]} cells
 * @property {boolean} [takes_cost_per_km]
 * @property {number} [capacity]
 * @property {Record<string, number>} columns
 */

/** @type {Record<string, string>} */
const ROLES = {
  "": "not used",
  from: "from",
  to: "to",
  set: "set",
  element: "element",
  left: "worker",
  right: "task",
  name: "name",
  cost: "cost or value",
  weight: "weight",
  weight_deviation: "weight deviation",
  weight_worst: "worst weight",
  deviation: "deviation",
  worst: "worst case",
  low: "low",
  high: "high",
  mandatory: "mandatory",
  closed: "closed or open",
  depends_on: "depends on",
  excludes: "excludes",
  one_way: "one-way",
  reverse_cost: "cost of the way back",
};
// The fields of a problem that a file may lack.
const SETTINGS = {
  source: "Start at",
  target: "End at",
  start: "Start and end at",
  choose: "How many to choose",
  capacity: "Capacity",
};

const hasRoads = (/** @type {string[]} */ fields) => fields.includes("source") || fields.includes("start");

/** @type {Record<string, string>} */
const CHARSETS = {
  "": "detect",
  "windows-1250": "Central European",
  "windows-1251": "Cyrillic",
  "windows-1252": "Western",
  "windows-1253": "Greek",
  "windows-1254": "Turkish",
  "windows-1255": "Hebrew",
  "windows-1256": "Arabic",
  "windows-1257": "Baltic",
  gb18030: "Chinese, simplified",
  big5: "Chinese, traditional",
  cp932: "Japanese",
  cp949: "Korean",
  macintosh: "Western, on an old Mac",
};

/**
 * Text that cannot be decoded gets the form all the same, to choose a charset in; the job's check says why.
 * @param {Job} job @returns {Promise<Inspection>}
 */
function inspect({ problem, uncertainty: set }) {
  const query =
    set && set.type === "history" ? `?history=${set.file || set.observations ? "file" : "columns"}` : "";
  return post(`v1/inspect${query}`, problem).catch((error) => {
    if (!problem.charset && !/charset/.test(error.message)) throw error;
    return { format: "csv", has_deviations: false };
  });
}

/** By the table's own deviations. */
function uncertainWeights() {
  return [{ row: 0, uncertainty: { type: "budget", gamma: 2 } }];
}

/** @param {File} file @returns {Promise<Job>} */
export async function jobOfFile(file) {
  if (/\.json(\.gz)?$/i.test(file.name) || /^\s*\{/.test(await file.slice(0, 99).text())) {
    // The server takes any encoding, and says where a mistake is.
    return file
      .text()
      .then(JSON.parse)
      .catch(() => post("v1/convert", file));
  }
  const problem = { type: "file", encoding: "base64", data: await base64Of(file) };
  const seen = await inspect({ problem });
  return { name: file.name, problem, ...firstUncertainty(problem, seen) };
}

/**
 * A model starts with none, since only its user knows which cells are in doubt.
 * @param {import("./types.js").Part} problem @param {Inspection} seen @returns {Partial<Job>}
 */
function firstUncertainty(problem, seen) {
  if (seen.as === "milp") return { uncertainty: undefined, uncertain_rows: undefined };
  const job = { problem, uncertainty: seen.has_history ? { type: "history" } : { type: "budget", gamma: 3 } };
  takeDeviations(job, seen.has_deviations);
  const hasOnlyWeights = seen.has_weight_deviations && !seen.has_deviations && !seen.has_history;
  return {
    uncertainty: hasOnlyWeights ? undefined : job.uncertainty,
    uncertain_rows: seen.has_weight_deviations ? uncertainWeights() : undefined,
  };
}

/** @param {Job} job @param {Inspection} seen @param {() => void} redraw */
function tableAsRead(job, seen, redraw) {
  /** @param {number} column @param {string} role */
  function assign(column, role) {
    const kept = Object.keys(ROLES)
      .filter(Boolean)
      .map((each) => [each, seen.columns[each] === column ? "" : seen.columns[each] || ""]);
    job.problem.columns = { ...Object.fromEntries(kept), ...(role ? { [role]: column } : {}) };
    redraw();
  }
  /** @param {number} column */
  function roleChooser(column) {
    const header = seen.headers[column - 1];
    if (seen.layout !== "list" || !(header || (seen.rows[0] || [])[column - 1])) return false;
    const role = Object.keys(seen.columns).find((each) => seen.columns[each] === column) || "";
    const attributes = { id: `column-${column}`, "aria-label": `What column ${header || column} holds` };
    return select({ ...attributes, onchange: (event) => assign(column, event.target.value) }, ROLES, role);
  }
  return cellGrid(seen.cells, seen.sheet || "", seen.reading && seen.reading.unused, roleChooser);
}

/** @param {Job} job @param {() => unknown} redraw */
function modelButton({ problem }, redraw) {
  function state() {
    forget(problem, ["columns", "range", "cost_per_km", "hidden_rows"]);
    problem.as = "milp";
    redraw();
  }
  return h("button", { id: "as-model", onclick: state }, "Use the sheet's own formulas as a model");
}

/**
 * Where only its shape said what the table asks.
 * @param {() => unknown} confirm
 */
function askingBox(confirm) {
  const choose = () => /** @type {HTMLElement} */ (document.getElementById("as")).focus();
  return h(
    "div",
    { id: "asking", class: "asking" },
    h("p", {}, h("strong", {}, "Is that your question? "), "Only the table's shape suggests it."),
    h(
      "div",
      { class: "row" },
      h("button", { id: "confirm-task", class: "primary", onclick: confirm }, "Yes, that is it"),
      h("button", { onclick: choose }, "No, choose another task"),
    ),
    h(
      "p",
      { class: "soft" },
      "If no task fits, the table needs a model of its own: formulas, as for Excel's Solver, or Python, LP or MPS.",
    ),
  );
}

/** @param {Job} job @param {Inspection} seen @returns {Promise<string>} Empty if nothing tells. */
async function typeOf({ problem }, seen) {
  if (problem.as || seen.layout || seen.sheets) return problem.as || seen.as || "";
  return post("v1/convert", { problem }).then(
    (job) => job.problem.type,
    (error) => (/source|target/.test(error.problem.pointer) ? "shortest_path" : ""),
  );
}

/**
 * A route's ends start as the file's first and last node, and the others are suggested.
 * @param {Job} job
 */
async function nodeList({ problem, uncertainty: set }) {
  const asTree = { ...problem, as: "spanning_tree", source: null, target: null, start: null, two_way: null };
  if (problem.columns)
    Object.assign(asTree, { columns: { ...problem.columns, one_way: "", reverse_cost: "" } });
  /** @type {string[]} */
  const labels = await post("v1/convert", { problem: asTree, uncertainty: set && set.file && set }).then(
    (job) => job.problem.labels,
    () => [],
  );
  problem.source = problem.source || labels[0];
  problem.target = problem.target || labels[labels.length - 1];
  return h("datalist", { id: "nodes" }, ...labels.slice(0, 1000).map((value) => h("option", { value })));
}

/** @param {Record<string, unknown>} problem @param {string[]} keys */
function forget(problem, keys) {
  for (const key of keys) delete problem[key];
}

/** @param {Job} job */
function forgetCells(job) {
  writeItems(job, "uncertain", []);
  if (job.problem.objective) delete job.problem.sense;
  forget(job.problem, ["objective", "decide", "subject_to"]);
}

/**
 * @param {Job} job @param {Inspection} seen @param {string} type
 * @param {(keepsControls: boolean) => unknown} redraw @returns {import("./dom.js").Child[]}
 */
function controls(job, seen, type, redraw) {
  const { problem } = job;
  const fields = type ? PROBLEMS[type].fields : [];
  const kind = seen.layout || seen.model ? "csv" : seen.format;
  const readings = Object.entries(PROBLEMS)
    .filter(([, { files = [] }]) => files.includes(kind))
    .map(([each, { task }]) => [each, task])
    .concat(seen.sheets ? [["milp", "A model of its own formulas"]] : []);
  /** @param {string} key */
  const writer =
    (key) =>
    (/** @type {{target: HTMLInputElement}} */ { target }) => {
      if (key === "sheet")
        forget(problem, [
          "columns",
          "source",
          "target",
          "start",
          "range",
          ...(problem.as === "milp" ? [] : ["as"]),
        ]);
      if (key === "as")
        forget(problem, [
          "columns",
          "cost_per_km",
          ...(target.value === "milp" ? ["range", "hidden_rows"] : []),
        ]);
      if (key === "as" || key === "sheet") forgetCells(job);
      problem[key] = key === "two_way" ? Boolean(target.value) || undefined : target.value || undefined;
      redraw(target.tagName === "INPUT" && key !== "range");
    };
  /** @param {string} label @param {string} key @param {Record<string, string>} choices */
  const choice = (label, key, choices, chosen = String(problem[key] || "")) =>
    field(label, select({ id: key, onchange: writer(key) }, choices, chosen));
  /** @param {string} label @param {string} key @param {string[][]} entries @param {string} chosen */
  const required = (label, key, entries, chosen) =>
    choice(label, key, Object.fromEntries(chosen ? entries : [["", "Choose…"], ...entries]), chosen);
  /** @param {string} label @param {string} key @param {import("./dom.js").Attributes} [more] */
  const entry = (label, key, more) =>
    field(label, h("input", { id: key, value: problem[key], onchange: writer(key), ...more }));
  const isTable = Boolean(seen.layout);
  return [
    seen.sheets &&
      seen.sheets.length > 1 &&
      required(
        "Sheet",
        "sheet",
        seen.sheets.map((name) => [name, name]),
        seen.sheet || "",
      ),
    readings.length > 0 && required("The task", "as", readings, type),
    ...Object.entries(SETTINGS)
      .filter(([key]) => fields.includes(key))
      .map(([key, label]) =>
        entry(label, key, {
          list: fields.includes("source") && "nodes",
          placeholder:
            key === "capacity" && seen.capacity !== undefined && `${seen.capacity}, from the table`,
        }),
      ),
    seen.takes_cost_per_km && entry("Cost per km", "cost_per_km"),
    hasRoads(fields) &&
      seen.format !== "tsplib" &&
      (fields.includes("source") || !seen.takes_cost_per_km) &&
      choice("Roads go", "two_way", { "": "one way, as listed", true: "both ways" }),
    isTable &&
      fields.includes("sense") &&
      choice("Prefer", "sense", {
        "": "as the header suggests",
        minimize: "low costs",
        maximize: "high values",
      }),
    fields.includes("match") &&
      choice("Must get a pair", "match", {
        "": "the smaller side",
        left: "every worker",
        right: "every task",
      }),
    (seen.has_history || problem.returns) &&
      choice("The past figures", "returns", { "": "count as they are", true: "are prices: take returns" }),
    (isTable || problem.range) && entry("The table's cells", "range", { placeholder: "detect, or A1:D20" }),
    problem.hidden_rows && choice("Hidden rows", "hidden_rows", { "": "are left out", true: "are used" }),
    isTable &&
      choice("Names are the same", "labels", { "": "if spelt alike", loose: "despite case and spacing" }),
    isTable && choice("Decimal mark", "decimal", { "": "detect", point: "point: 1.5", comma: "comma: 1,5" }),
    seen.format === "csv" && choice("Alphabet", "charset", CHARSETS),
  ];
}

/** @param {Job} job @param {() => unknown} changed */
export async function fileForm(job, changed) {
  const [asRead, settings] = [h("div"), h("div")];
  const { problem } = job;
  /** @type {boolean|undefined} */
  let hadDeviations;
  /** @type {boolean|undefined} */
  let hadHistory;
  /** @type {{type: string, hasWeights: boolean}|undefined} */
  let before;
  let turns = 0;
  /** @type {Inspection} */
  let latest;
  /** @type {import("./model_form.js").Memory} */
  const memory = {};

  /** @param {boolean} keepsControls The user may be typing in the next one. @returns {Promise<void>} */
  async function draw(keepsControls) {
    const turn = ++turns;
    const seen = await inspect(job);
    const asked = JSON.stringify({ ...problem, data: "" });
    if (seen.has_history && turn === turns && hadHistory === false) job.uncertainty = { type: "history" };
    hadHistory = Boolean(seen.has_history);
    const type = await typeOf(job, seen);
    if (turn !== turns) return;
    const fields = type ? PROBLEMS[type].fields : [];
    forget(
      problem,
      [...Object.keys(SETTINGS), "match"].filter((key) => !fields.includes(key)),
    );
    if (type && !fields.includes("sense")) delete problem.sense;
    if (!hasRoads(fields)) delete problem.two_way;
    const nodes = fields.includes("source") && (await nodeList(job));
    if (turn !== turns) return;
    // What is shown must be the reading under the settings that will be solved.
    if (JSON.stringify({ ...problem, data: "" }) !== asked) return draw(false);
    const hasNewTask = !before || before.type !== type;
    if (hadDeviations === !seen.has_deviations) takeDeviations(job, seen.has_deviations);
    hadDeviations = seen.has_deviations;
    const hasWeights = Boolean(seen.has_weight_deviations);
    if (before && (before.type !== type || before.hasWeights !== hasWeights))
      job.uncertain_rows = hasWeights ? uncertainWeights() : undefined;
    if (before && (before.type === "milp") !== (type === "milp"))
      Object.assign(job, firstUncertainty(problem, seen));
    before = { type, hasWeights };
    latest = seen;
    const mend = (/** @type {import("./types.js").Remedy} */ remedy) => {
      applyRemedy(job, remedy);
      redraw(false);
    };
    const warnings = seen.warnings || [];
    const assumed = seen.reading && warnings.find(({ code }) => code === "assumed_task");
    refill(
      asRead,
      h(
        "h3",
        {},
        seen.model
          ? job.name || "The workbook"
          : `${job.name || "The file"}, read as ${seen.format.toUpperCase()}`,
      ),
      questionLine(seen.reading),
      assumed && askingBox(() => mend(/** @type {import("./types.js").Remedy} */ (assumed.remedy))),
      warningList(
        warnings.filter(({ code }) => code !== "assumed_task"),
        mend,
      ),
      seen.layout && tableAsRead(job, seen, () => redraw(false)),
      seen.layout &&
        type === "flow" &&
        transportForm(job, seen.cells, seen.sheet || "", memory, () => redraw(true)),
      seen.model && modelForm(job, seen.model, Boolean(seen.reading), memory, () => redraw(true)),
      seen.sheets &&
        seen.as !== "milp" &&
        !seen.reading &&
        h(
          "p",
          {},
          modelButton(job, () => redraw(false)),
        ),
    );
    if (!keepsControls || hasNewTask)
      refill(settings, h("div", { class: "fields" }, ...controls(job, seen, type, redraw)), nodes);
  }

  /** @param {boolean} keepsControls */
  function redraw(keepsControls) {
    // If the file cannot be read so, the job's check says why.
    return draw(keepsControls).then(changed, changed);
  }

  await draw(false);
  return { element: h("div", {}, asRead, settings), seen: () => latest, redraw: () => redraw(true) };
}

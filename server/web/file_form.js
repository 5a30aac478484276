// A dropped file: which column is which, and what the file itself does not say.
import { post } from "./api.js";
import { field, fill, h, select, table } from "./dom.js";
import { PROBLEMS } from "./words.js";

/** @typedef {import("./types.js").Job} Job */
/** @typedef {{format: string, as?: string|null, headers: string[], rows: string[][], columns: Record<string, number>}} Inspection */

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
  deviation: "deviation",
};
// The fields of a problem that a file may lack.
const SETTINGS = { source: "Start at", target: "End at", choose: "How many to choose", capacity: "Capacity" };

/** @param {File} file @returns {Promise<string>} */
function base64Of(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).replace(/^data:[^,]*,?/, ""));
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(file);
  });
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
  /** @type {Inspection} */
  const seen = await post("v1/inspect", problem);
  const own = seen.columns && seen.columns.deviation;
  return {
    name: file.name,
    problem,
    uncertainty: { type: "budget", ...(own ? {} : { deviations: { relative: 0.2 } }), gamma: 3 },
  };
}

/** @param {Job} job @param {Inspection} seen @param {() => void} redraw */
function columnTable(job, seen, redraw) {
  /** @param {number} column @param {string} role */
  function assign(column, role) {
    const kept = Object.keys(ROLES)
      .filter(Boolean)
      .map((each) => [each, seen.columns[each] === column ? "" : seen.columns[each] || ""]);
    job.problem.columns = { ...Object.fromEntries(kept), ...(role ? { [role]: column } : {}) };
    const set = job.uncertainty;
    if (set && role === "deviation") delete set.deviations;
    if (set && !job.problem.columns.deviation && !set.deviations && !set.std_dev)
      set[set.type === "ellipsoid" ? "std_dev" : "deviations"] = { relative: 0.2 };
    redraw();
  }
  const headers = seen.headers.map((header, index) => {
    const role = Object.keys(seen.columns).find((each) => seen.columns[each] === index + 1) || "";
    const attributes = {
      id: `column-${index + 1}`,
      "aria-label": `What column ${header || index + 1} holds`,
    };
    return h(
      "div",
      {},
      h("div", {}, header),
      select({ ...attributes, onchange: (event) => assign(index + 1, event.target.value) }, ROLES, role),
    );
  });
  return table(headers, seen.rows);
}

/** @param {Job} job @param {Inspection} seen @returns {Promise<string>} Empty if nothing tells. */
async function typeOf({ problem }, seen) {
  if (problem.as || seen.format === "csv") return problem.as || seen.as || "";
  return post("v1/convert", { problem }).then(
    (job) => job.problem.type,
    (error) => (/source|target/.test(error.problem.pointer) ? "shortest_path" : ""),
  );
}

/**
 * A route's ends start as the file's first and last node, and the others are suggested.
 * @param {Job} job
 */
async function nodeList({ problem }) {
  const asTree = { ...problem, as: "spanning_tree", source: null, target: null };
  /** @type {string[]} */
  const labels = await post("v1/convert", { problem: asTree }).then(
    (job) => job.problem.labels,
    () => [],
  );
  problem.source = problem.source || labels[0];
  problem.target = problem.target || labels[labels.length - 1];
  return h("datalist", { id: "nodes" }, ...labels.slice(0, 1000).map((value) => h("option", { value })));
}

/** @param {Job} job @param {() => unknown} changed */
export async function fileForm(job, changed) {
  const form = h("div");
  const { problem } = job;

  /** @param {string} key @param {(value: string) => unknown} after */
  const writer =
    (key, after) =>
    (/** @type {{target: HTMLInputElement}} */ { target }) => {
      problem[key] = target.value || undefined;
      after(target.value);
    };

  async function draw() {
    /** @type {Inspection} */
    const seen = await post("v1/inspect", problem);
    const type = await typeOf(job, seen);
    const fields = type ? PROBLEMS[type].fields : [];
    for (const key of [...Object.keys(SETTINGS), "match"]) if (!fields.includes(key)) delete problem[key];
    if (type && !fields.includes("sense")) delete problem.sense;
    const readings = Object.entries(PROBLEMS).filter(([, { files = [] }]) => files.includes(seen.format));
    /** @param {string} label @param {string} key @param {Record<string, string>} choices */
    const choice = (label, key, choices) =>
      field(label, select({ id: key, onchange: writer(key, changed) }, choices, problem[key] || ""));
    const nodes = fields.includes("source") && (await nodeList(job));
    const types = {
      ...(type ? {} : { "": "Choose…" }),
      ...Object.fromEntries(readings.map(([each, { task }]) => [each, task])),
    };
    const focused =
      document.activeElement && form.contains(document.activeElement) && document.activeElement.id;
    fill(
      form,
      h("h3", {}, `${job.name || "The file"}, read as ${seen.format.toUpperCase()}`),
      seen.format === "csv" && columnTable(job, seen, redraw),
      h(
        "div",
        { class: "fields" },
        readings.length > 0 &&
          field("The task", select({ id: "as", onchange: writer("as", redraw) }, types, type)),
        ...Object.entries(SETTINGS)
          .filter(([key]) => fields.includes(key))
          .map(([key, label]) =>
            field(
              label,
              h("input", {
                id: key,
                value: problem[key],
                list: nodes ? "nodes" : undefined,
                onchange: writer(key, changed),
              }),
            ),
          ),
        seen.format === "csv" &&
          fields.includes("sense") &&
          choice("Prefer", "sense", {
            "": "as the header suggests",
            minimize: "low costs",
            maximize: "high values",
          }),
        fields.includes("match") &&
          choice("Must get a pair", "match", { "": "every worker", right: "every task" }),
        seen.format === "csv" &&
          choice("Decimal mark", "decimal", { "": "detect", point: "point: 1.5", comma: "comma: 1,5" }),
      ),
      nodes,
    );
    if (focused) /** @type {HTMLElement} */ (document.getElementById(focused) || form).focus();
  }

  function redraw() {
    return draw().finally(changed);
  }

  await draw();
  return form;
}

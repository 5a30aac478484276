// Marks a weight, a demand, a capacity or a row as uncertain.
import { amount, field, fill, h, percentage, refill, select } from "./dom.js";

/** @typedef {import("./types.js").Job} Job */
/** @typedef {import("./types.js").Part} Part */
/** @typedef {import("./types.js").UncertainRow} UncertainRow */
/**
 * Something that a user can mark.
 * @typedef {object} Target
 * @property {string} title
 * @property {string} each What is off, as the subject of a sentence.
 * @property {(string|number)[]} rows
 * @property {(share: number, k: number) => object} [spread] For its k-th row. Without it, all figures move.
 */
/** @typedef {{target: Target, entries: UncertainRow[], share: number|null}} Mark A null share keeps their own. */

const [MOST_LISTED, MOST_SENTENCES] = [300, 8];
const KINDS = {
  budget: "a few at once:",
  box: "all at once",
  ellipsoid: "independently; standard deviations:",
};

/** @type {WeakMap<UncertainRow, Mark>} The form is drawn anew whenever the problem is read again. */
const made = new WeakMap();

/** @param {Part} problem @returns {Target[]} */
function siteTargets({ sites, customers, links, capacities, demands }) {
  const rows = capacities.map(
    (/** @type {number} */ _, /** @type {number} */ site) => customers + links.length + site,
  );
  /** @param {number} share @param {number} site */
  function ofDemands(share, site) {
    /** @type {number[]} */
    const own = links.flatMap((/** @type {number[]} */ [from], /** @type {number} */ k) =>
      from === site ? [k] : [],
    );
    return { indices: own.map((k) => sites + k), values: own.map((k) => share * demands[links[k][1]]) };
  }
  return [
    { title: "The customers' demands", each: "At each site, each demand", rows, spread: ofDemands },
    {
      title: "The sites' capacities",
      each: "Each site's capacity",
      rows,
      spread: (share, site) => ({ indices: [site], values: [share * capacities[site]] }),
    },
    { title: "Demands and capacities", each: "At each site, the capacity and each demand", rows },
  ];
}

/** @param {Part} own The job's problem. @param {Part} problem Its explicit form. @returns {Target[]} */
function rowTargets(own, problem) {
  /** @type {{name?: string, lower?: number|null, upper?: number|null}[]} */
  const rows = (problem.type === "milp" ? problem.rows : own.rows) || [];
  const each = rows.flatMap((row, k) => {
    if ((row.lower ?? null) === (row.upper ?? null)) return [];
    // Other types have rows of their own before these, so there a row goes by its name.
    const key = problem.type === "milp" ? k : (row.name = row.name || `row ${k}`);
    const title = row.name ? `"${row.name}"` : `Row ${k}`;
    return [{ title, each: `In ${row.name ? title : `row ${k}`}, each figure`, rows: [key] }];
  });
  const all = {
    title: "Every inequality",
    each: "In every inequality, each figure",
    rows: each.flatMap((one) => one.rows),
  };
  return [...(each.length > 1 ? [all] : []), ...each.slice(0, MOST_LISTED)];
}

/** @param {Part} own @param {Part} problem @returns {Target[]} */
function targetsOf(own, problem) {
  return [
    ...(problem.weights ? [{ title: "The weights", each: "Each weight", rows: [0] }] : []),
    ...(problem.demands && problem.links ? siteTargets(problem) : []),
    ...rowTargets(own, problem),
  ];
}

/** @param {Part} set */
function isOneSpread(set) {
  return (
    set.type in KINDS &&
    !set.factors &&
    !set.covariance &&
    !set.constraints &&
    !(set.std_dev && set.deviations)
  );
}

/** @param {Part} set */
function spreadKey(set) {
  return set.type === "ellipsoid" ? "std_dev" : "deviations";
}

/**
 * What the job lists, as the form's sentences.
 * @param {UncertainRow[]} entries @param {(entry: UncertainRow) => string} subjectOf @returns {Mark[]}
 */
function marksOf(entries, subjectOf) {
  const given = entries.filter((entry) => !made.has(entry));
  const groups = given.length > MOST_SENTENCES ? [given] : given.map((entry) => [entry]);
  return [
    ...groups.map((group) => {
      const shares = new Set(group.map(({ uncertainty: set }) => (set[spreadKey(set)] || {}).relative));
      const each = group.length > 1 ? `In ${group.length} rows, each figure` : subjectOf(group[0]);
      const share = shares.size === 1 ? ([...shares][0] ?? null) : null;
      return { target: { title: each, each, rows: group.map(({ row }) => row) }, entries: group, share };
    }),
    ...new Set(entries.flatMap((entry) => made.get(entry) || [])),
  ];
}

/** @param {Mark} mark @param {number} k @param {() => void} changed @param {() => void} redraw */
function controlsOf(mark, k, changed, redraw) {
  const sets = mark.entries.map(({ uncertainty }) => uncertainty);
  if (!sets.every(isOneSpread)) return [`${mark.target.each} may be off, as the job says.`];
  const { type, gamma, radius = 1 } = sets[0];
  /** @param {number} share */
  function writeShare(share) {
    mark.share = share;
    sets.forEach((set, place) => (set[spreadKey(set)] = spreadFor(mark, place)));
    changed();
  }
  /** @param {string} kind */
  function writeKind(kind) {
    for (const entry of mark.entries) {
      const set = { type: kind, ...{ budget: { gamma: 2 }, ellipsoid: { radius: 2 } }[kind] };
      entry.uncertainty = { ...set, [spreadKey(set)]: entry.uncertainty[spreadKey(entry.uncertainty)] };
    }
    changed();
    redraw();
  }
  const sizeKey = type === "budget" ? "gamma" : "radius";
  return [
    `${mark.target.each} may be off by `,
    ...(mark.share === null
      ? ["its own deviation"]
      : [
          amount(`row-share-${k}`, "percent", percentage(mark.share), (value) => writeShare(value / 100)),
          " %",
        ]),
    ", ",
    select(
      {
        id: `row-kind-${k}`,
        "aria-label": "How many are off at once",
        onchange: (event) => writeKind(event.target.value),
      },
      KINDS,
      type,
    ),
    " ",
    type !== "box" &&
      amount(`row-size-${k}`, sizeKey, type === "budget" ? gamma : radius, (value) => {
        sets.forEach((set) => (set[sizeKey] = value));
        changed();
      }),
  ];
}

/** @param {Mark} mark @param {number} place */
function spreadFor({ target, share }, place) {
  return target.spread ? target.spread(Number(share), place) : { relative: share };
}

/** @param {Job} job @param {Part} problem Its explicit form, where the server could read it. @param {() => void} changed */
export function rowsForm(job, problem, changed) {
  const targets = targetsOf(job.problem, problem);
  if (!targets.length && !job.uncertain_rows) return null;
  const sentences = h("div", { id: "uncertain-rows" });
  const choice = select(
    { id: "row-target" },
    Object.fromEntries(targets.map(({ title }, k) => [k, title])),
    "0",
  );
  /**
   * The same row may go by its name or its index.
   * @param {string|number} row
   */
  const keyOf = (row) => {
    const index =
      problem.type === "milp"
        ? (problem.rows || []).findIndex((/** @type {Part} */ each) => each.name === row)
        : -1;
    return index >= 0 ? index : row === "capacity" && problem.weights ? 0 : row;
  };
  /** @param {UncertainRow} entry */
  function subjectOf({ row }) {
    const target = targets.find(({ rows }) => rows.length === 1 && rows[0] === keyOf(row));
    return target ? target.each : `In row ${row}, each figure`;
  }

  /** @param {(string|number)[]} dropped @param {UncertainRow[]} added */
  function write(dropped, added) {
    const gone = new Set(dropped.map(keyOf));
    const entries = [...(job.uncertain_rows || []).filter(({ row }) => !gone.has(keyOf(row))), ...added];
    job.uncertain_rows = entries.length ? entries : undefined;
    draw();
    changed();
  }

  function add() {
    /** @type {Mark} */
    const mark = { target: targets[Number(choice.value)], entries: [], share: 0.1 };
    mark.entries = mark.target.rows.map((row, place) => ({
      row,
      uncertainty: { type: "budget", deviations: spreadFor(mark, place), gamma: 2 },
    }));
    for (const entry of mark.entries) made.set(entry, mark);
    write(mark.target.rows, mark.entries);
  }

  function draw() {
    const listed = new Set(job.uncertain_rows);
    refill(
      sentences,
      ...marksOf([...listed], subjectOf).map((mark, k) => {
        const remove = () =>
          write(
            mark.entries.flatMap((entry) => (listed.has(entry) ? [entry.row] : [])),
            [],
          );
        return h(
          "p",
          { class: "sentence" },
          ...controlsOf(mark, k, changed, draw),
          " ",
          h(
            "button",
            { id: `row-remove-${k}`, "aria-label": `Take as certain: ${mark.target.title}`, onclick: remove },
            "×",
          ),
        );
      }),
    );
  }

  draw();
  const form = h("details", { id: "rows-form", open: Boolean(job.uncertain_rows) });
  fill(
    form,
    h("summary", {}, "Limits that must hold, though their figures may be off"),
    sentences,
    targets.length > 0 &&
      h(
        "div",
        { class: "fields" },
        field("What may be off", choice),
        h("button", { id: "mark-row", onclick: add }, "Mark it as uncertain"),
      ),
  );
  return form;
}

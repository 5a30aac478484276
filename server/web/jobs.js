// The list of jobs.
import { get, hasEnded } from "./api.js";
import { badge, field, fill, h, number, percent, select, table } from "./dom.js";

/** @typedef {import("./types.js").JobRecord} JobRecord */

const STATES = {
  "": "all",
  queued: "queued",
  running: "running",
  succeeded: "succeeded",
  failed: "failed",
  cancelled: "cancelled",
};

/** @param {HTMLElement} view @param {AbortSignal} signal */
export async function showJobs(view, signal) {
  const [list, more] = [
    h("div"),
    h("button", { hidden: true, onclick: () => load(++pages) }, "Show older jobs"),
  ];
  const state = select({ id: "state", onchange: () => load((pages = 1)) }, STATES, "");
  const name = h("input", { id: "name", type: "search", oninput: draw });
  let [records, pages] = [/** @type {JobRecord[]} */ ([]), 1];

  function draw() {
    const shown = records.filter((record) =>
      `${record.name || ""} ${record.id}`.toLowerCase().includes(name.value.toLowerCase()),
    );
    fill(
      list,
      shown.length
        ? table(
            ["Job", "State", "Submitted", "Worst case", "Gap"],
            shown.map((record) => [
              h("a", { href: `#/jobs/${record.id}` }, record.name || record.id.slice(0, 8)),
              badge(record.state),
              new Date(record.submitted_at).toLocaleString(),
              number(record.progress.incumbent),
              percent(record.progress.gap),
            ]),
          )
        : h("p", { class: "soft" }, "No jobs here. ", h("a", { href: "#/" }, "Start one.")),
    );
  }

  /** @param {number} count */
  async function load(count) {
    const [loaded, filter] = [/** @type {JobRecord[]} */ ([]), state.value];
    let page = { jobs: [], next: "" };
    for (let k = 0; k < count && page.next !== null; k++) {
      page = await get(
        `v1/jobs?limit=100${filter && `&state=${filter}`}${page.next && `&cursor=${page.next}`}`,
        signal,
      );
      loaded.push(...page.jobs);
    }
    if (filter !== state.value) return;
    records = loaded;
    more.hidden = page.next === null;
    draw();
  }

  document.title = "Jobs · robustd";
  fill(
    view,
    h("h1", {}, "Jobs"),
    h(
      "section",
      { class: "card" },
      h("div", { class: "fields" }, field("State", state), field("Name, among those shown", name)),
      list,
      h("div", { class: "row" }, more),
    ),
  );
  await load(pages);
  // Redrawing would take the focus from someone who is tabbing through the list.
  const timer = setInterval(
    () => records.every(hasEnded) || list.contains(document.activeElement) || load(pages),
    2000,
  );
  signal.addEventListener("abort", () => clearInterval(timer));
}

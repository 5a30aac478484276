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
  const name = h("input", { id: "name", type: "search", oninput: () => load((pages = 1)) });
  const compare = h("button", { id: "compare", disabled: true, onclick: showPicked }, "Compare two");
  let [records, pages, loads] = [/** @type {JobRecord[]} */ ([]), 1, 0];
  /** @type {JobRecord[]} */
  let picked = [];

  function showPicked() {
    const [older, newer] = picked.sort((a, b) => a.submitted_at.localeCompare(b.submitted_at));
    location.hash = `#/compare/${older.id}/${newer.id}`;
  }

  /** @param {JobRecord} record @param {string} title */
  function picker(record, title) {
    const box = h("input", {
      type: "checkbox",
      "aria-label": `Compare: ${title}`,
      checked: picked.some(({ id }) => id === record.id),
    });
    box.addEventListener("change", () => {
      picked = box.checked ? [...picked, record] : picked.filter(({ id }) => id !== record.id);
      compare.disabled = picked.length !== 2;
      compare.textContent = picked.length ? `Compare two (${picked.length} ticked)` : "Compare two";
    });
    return h("span", { class: "pick" }, box, h("a", { href: `#/jobs/${record.id}` }, title));
  }

  function draw() {
    fill(
      list,
      records.length
        ? table(
            ["Job", "State", "Submitted", "Worst case", "Gap"],
            records.map((record) => [
              picker(record, record.name || record.id.slice(0, 8)),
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
    const [loaded, turn] = [/** @type {JobRecord[]} */ ([]), ++loads];
    const filter = `${state.value && `&state=${state.value}`}&name=${encodeURIComponent(name.value.trim())}`;
    let page = { jobs: [], next: "" };
    for (let k = 0; k < count && page.next !== null; k++) {
      page = await get(`v1/jobs?limit=100${filter}${page.next && `&cursor=${page.next}`}`, signal);
      loaded.push(...page.jobs);
    }
    if (turn !== loads) return;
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
      h("div", { class: "fields" }, field("Find by name", name), field("State", state), compare),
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

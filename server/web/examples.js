// Examples, for a visitor with no file at hand.
import { get, request } from "./api.js";
import { base64Of, h } from "./dom.js";

/** @typedef {import("./types.js").Job} Job */

/** @type {Record<string, [string, Record<string, string>]>} Titles, and the cells that each starts with. */
const WORKBOOKS = {
  "product-mix": ["What to make", { uncertain: "B3:E3=10%,B10=25%,G5=8%" }],
  roster: ["A staff roster", { uncertain: "B13:H13=3", adaptive: "B11:H11", recourse: "exact" }],
  "supplier-award": ["Which suppliers", { uncertain: "B2:B6=+12%/-0,C2:C6=+0/-5%" }],
  "project-years": ["Projects over three years", { uncertain: "B2:D8=15%" }],
  "seasonal-stock": [
    "Stock now, ship later",
    { uncertain: "B11:E11=30%", adaptive: "B7:E9", recourse: "exact" },
  ],
};
const JOBS = {
  mornings: "A route, from 120 past mornings",
  winter: "Winter stock",
  depots: "Depots that may flood",
  warehouses: "Two warehouses at most",
  shipping: "Shipping grain",
  route: "A route that may jam",
  round: "A delivery round",
  projects: "Projects that may disappoint",
  overruns: "Works that may overrun",
  crews: "Repair crews",
  cables: "A fibre network",
  portfolio: "Three funds",
  cameras: "Cameras in corridors",
  production: "Three forecasts of prices",
};

/** @param {string} name @returns {Promise<Job>} */
async function workbookJob(name) {
  const data = await base64Of(await (await request("GET", `workbooks/${name}.xlsx`)).blob());
  const problem = { type: "file", encoding: "base64", data, ...WORKBOOKS[name][1] };
  return { name: `${name}.xlsx`, problem, uncertainty: { type: "budget", gamma: 2 } };
}

/** @param {(loading: Promise<Job>, name: string) => unknown} load */
export function exampleList(load) {
  /** @param {string} name @param {string} title @param {() => Promise<Job>} fetch */
  const button = (name, title, fetch) =>
    h("button", { id: `example-${name}`, onclick: () => load(fetch(), name) }, title);
  return h(
    "div",
    {},
    h("h3", {}, "No file at hand? Try one of our workbooks"),
    h(
      "div",
      { class: "examples" },
      ...Object.entries(WORKBOOKS).map(([name, [title]]) => button(name, title, () => workbookJob(name))),
    ),
    h(
      "details",
      { id: "more-examples" },
      h("summary", {}, "More examples"),
      h(
        "div",
        { class: "examples" },
        ...Object.entries(JOBS).map(([name, title]) =>
          button(name, title, () => get(`examples/${name}.json`)),
        ),
      ),
    ),
  );
}

// The ways in for a user's own figures: a file, pasted cells, or a template to fill in.
import { field, h, table } from "./dom.js";

const TEMPLATES = {
  roads: "Roads",
  distances: "Table of distances",
  items: "Projects or items",
  pairs: "Workers and tasks",
  "cost-matrix": "Matrix of costs",
  sets: "Depots and their towns",
  ticks: "Tick boxes",
  sites: "Sites with opening costs",
  transport: "Supplies and demands",
};

/** @param {string} id @param {string} title @param {string} hint @param {(file: File) => void} take */
export function dropZone(id, title, hint, take) {
  const input = h("input", {
    id,
    type: "file",
    onchange: ({ target }) => target.files[0] && take(target.files[0]),
  });
  const zone = h(
    "label",
    { class: "drop" },
    h("strong", {}, title),
    h("span", { class: "soft" }, hint),
    input,
  );
  for (const name of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    zone.addEventListener(name, (event) => {
      event.preventDefault();
      zone.classList.toggle("over", name === "dragover");
      if (name === "drop" && event.dataTransfer && event.dataTransfer.files[0])
        take(event.dataTransfer.files[0]);
    });
  }
  return zone;
}

/** @param {(file: File) => void} take */
function pasteBox(take) {
  const cells = h("textarea", { id: "cells", rows: 6, wrap: "off", spellcheck: "false" });
  let taken = "";
  const read = () => {
    if (cells.value.trim() && cells.value !== taken) take(new File([(taken = cells.value)], "Pasted cells"));
  };
  cells.addEventListener("change", read);
  cells.addEventListener("input", (event) => {
    if (/** @type {InputEvent} */ (event).inputType === "insertFromPaste") read();
  });
  return h(
    "details",
    {},
    h("summary", {}, "Or paste cells from a spreadsheet"),
    field("Copy the table with its headers, and paste it here", cells),
  );
}

function templateList() {
  /** @param {string} path @param {string} name @param {string} text @param {string} title */
  const link = (path, name, text, title) =>
    h("a", { href: path, download: name, "aria-label": `${title}: ${text}` }, text);
  const rows = Object.entries(TEMPLATES).map(([name, title]) => [
    title,
    link(`templates/${name}.csv`, `${name}.csv`, "blank", title),
    link(`samples/${name}.csv`, `${name}-sample.csv`, "filled in", title),
  ]);
  return h(
    "details",
    { id: "templates" },
    h("summary", {}, "Or start from a template"),
    h("p", { class: "soft" }, "Each opens in a spreadsheet program. Add rows and columns as you need them."),
    table(["Layout", "Template", "Sample"], rows),
    h(
      "p",
      { class: "soft" },
      "You can also drop a JSON job, or an MPS, LP, DIMACS, TNTP, TSPLIB or OR-Library file, packed or not.",
    ),
  );
}

/** @param {(file: File) => void} take @param {import("./dom.js").Child} examples */
export function ownFile(take, examples) {
  return h(
    "div",
    {},
    dropZone(
      "file",
      "Drop your spreadsheet here, or choose it",
      "A workbook with a Solver model, or a plain table: Excel, LibreOffice or CSV",
      take,
    ),
    examples,
    pasteBox(take),
    templateList(),
  );
}

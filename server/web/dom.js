// Building the page. Text only ever enters as text nodes, so a name cannot become markup.

/** @typedef {Node|string|false|null|undefined} Child */
/** @typedef {Record<string, string|number|boolean|undefined|((event: any) => unknown)>} Attributes */

/** @param {Element} parent @param {...Child} children */
export function fill(parent, ...children) {
  parent.replaceChildren(.../** @type {(Node|string)[]} */ (children.filter(Boolean)));
}

/**
 * Fills it anew, and gives the focus back to the control of the same id.
 * @param {Element} parent @param {...Child} children
 */
export function refill(parent, ...children) {
  const focused = parent.contains(document.activeElement) && document.activeElement;
  fill(parent, ...children);
  const successor = focused && document.getElementById(focused.id);
  if (successor) successor.focus();
}

/** @template {Element} T @param {T} node @param {Attributes} attributes @param {Child[]} children */
function build(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name.slice("on".length), value);
    else if (value !== undefined && value !== false)
      node.setAttribute(name, value === true ? "" : String(value));
  }
  fill(node, ...children);
  return node;
}

/** @template {keyof HTMLElementTagNameMap} T @param {T} tag @param {Attributes} attributes @param {...Child} children */
export function h(tag, attributes = {}, ...children) {
  return build(document.createElement(tag), attributes, children);
}

/** @param {string} tag @param {Attributes} attributes @param {...Child} children */
export function svg(tag, attributes, ...children) {
  return build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @param {string} title @param {...Child} children */
export function card(title, ...children) {
  return h("section", { class: "card" }, h("h2", {}, title), ...children);
}

/** @param {string} label @param {HTMLElement} control */
export function field(label, control) {
  return h("label", {}, label, control);
}

/** @param {Attributes} attributes @param {Record<string, string>} choices Labels by value. @param {string} chosen */
export function select(attributes, choices, chosen) {
  const options = Object.entries(choices).map(([value, label]) =>
    h("option", { value, selected: value === chosen }, label),
  );
  return h("select", attributes, ...options);
}

/** @param {string} id @param {string} label @param {number} value @param {(value: number) => void} write */
export function amount(id, label, value, write) {
  const input = h("input", { id, type: "number", min: 0, step: "any", value, "aria-label": label });
  input.addEventListener("input", () => write(input.valueAsNumber || 0));
  return input;
}

/** @param {Child[]} headers @param {Child[][]} rows */
export function table(headers, rows) {
  const head = h("tr", {}, ...headers.map((header) => h("th", { scope: "col" }, header)));
  const body = rows.map((cells) => h("tr", {}, ...cells.map((cell) => h("td", {}, cell))));
  return h("div", { class: "scroll" }, h("table", {}, h("thead", {}, head), h("tbody", {}, ...body)));
}

/** @param {[string, string][]} pairs Labels and values. */
export function figures(pairs) {
  return h(
    "dl",
    { class: "figures" },
    ...pairs.map(([label, value]) => h("div", {}, h("dt", {}, label), h("dd", {}, value))),
  );
}

/** @param {string} text @param {() => unknown} onclick Removes what it stands for. */
export function chip(text, onclick) {
  return h("li", {}, text, " ", h("button", { "aria-label": `Remove: ${text}`, onclick }, "×"));
}

/** @param {string} word */
export function badge(word) {
  return h("span", { class: `badge ${word}` }, word.replace("_", " "));
}

/** @param {unknown} [error] */
export function alertBox(error) {
  return h("p", { class: "error", role: "alert" }, error instanceof Error && error.message);
}

/** @param {string} text */
export function capitalized(text) {
  return `${text[0].toUpperCase()}${text.slice(1)}`;
}

/** @param {number|null} value */
export function number(value, digits = 6) {
  if (value === null) return "–";
  return (value || 0).toLocaleString(
    undefined,
    Math.abs(value) >= 10 ** digits ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits },
  );
}

/**
 * As a number for a field, without the product's rounding error.
 * @param {number} share
 */
export function percentage(share) {
  return Number((100 * share).toPrecision(12));
}

/** @param {number|null} share */
export function percent(share) {
  return share === null ? "–" : `${number(Math.abs(share) < 1e-7 ? 0 : 100 * share, 3)}%`;
}

/** @param {string} name @param {Blob} content */
export function download(name, content) {
  const address = URL.createObjectURL(content);
  h("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60000);
}

/** @param {Blob} file @returns {Promise<string>} */
export function base64Of(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).replace(/^data:[^,]*,?/, ""));
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(file);
  });
}

// Calls to the daemon. When it wants a key, the user is asked for one and the call is made again.
import { download, field, h } from "./dom.js";

export class ApiError extends Error {
  /** @param {import("./types.js").Problem} problem */
  constructor(problem) {
    super(problem.detail);
    this.problem = problem;
  }
}

/** @type {Promise<void>|null} */
let asking = null;

/** @returns {Promise<void>} */
function askForKey() {
  return new Promise((resolve, reject) => {
    const input = h("input", {
      type: "password",
      required: true,
      autocomplete: "off",
      pattern: "\\s*[!-~]+\\s*",
    });
    const form = h(
      "form",
      { method: "dialog" },
      h("h2", {}, "This server needs a key"),
      h(
        "p",
        { class: "soft" },
        sessionStorage.getItem("key")
          ? "That key is not known here."
          : "Its operator can give you one. It is kept until you close this tab.",
      ),
      h("div", { class: "fields" }, field("API key", input)),
      h("button", { class: "primary", value: "use" }, "Continue"),
    );
    const dialog = h("dialog", { class: "card", "aria-label": "API key" }, form);
    dialog.addEventListener("close", () => {
      dialog.remove();
      asking = null;
      sessionStorage.setItem("key", input.value.trim());
      if (dialog.returnValue) resolve();
      else reject(new Error("This server needs an API key."));
    });
    document.body.append(dialog);
    dialog.showModal();
  });
}

/**
 * @param {string} method @param {string} path @param {object|string} [body] @param {AbortSignal} [signal]
 * @returns {Promise<Response>}
 */
export async function request(method, path, body, signal) {
  const key = sessionStorage.getItem("key");
  const response = await fetch(path, {
    method,
    signal,
    headers: { "Content-Type": "application/json", ...(key ? { Authorization: `Bearer ${key}` } : {}) },
    body: typeof body === "object" && !(body instanceof Blob) ? JSON.stringify(body) : body,
  }).catch((error) => {
    throw error.name === "AbortError" ? error : new Error("The server cannot be reached.");
  });
  if (response.status === 401) {
    asking = asking || askForKey();
    await asking;
    return request(method, path, body, signal);
  }
  if (!response.ok)
    throw new ApiError(
      await response.json().catch(() => ({ status: response.status, detail: response.statusText })),
    );
  return response;
}

/** @param {string} path @param {AbortSignal} [signal] */
export async function get(path, signal) {
  return (await request("GET", path, undefined, signal)).json();
}

/** @param {string} path @param {object|string} [body] @param {AbortSignal} [signal] */
export async function post(path, body, signal) {
  return (await request("POST", path, body, signal)).json();
}

/** @param {string} id @param {AbortSignal} signal @returns {Promise<import("./types.js").Job>} */
export async function explicitJob(id, signal) {
  const input = await request("GET", `v1/jobs/${id}/input`, undefined, signal);
  return post("v1/convert", await input.blob(), signal);
}

/** @param {{state: string}} record */
export function hasEnded(record) {
  return record.state !== "queued" && record.state !== "running";
}

/**
 * Follows a job's events until their stream ends. EventSource cannot send a key.
 * @param {string} id @param {AbortSignal} signal
 * @param {(news: import("./types.js").Progress & {state: string}) => void} hear
 */
export async function follow(id, signal, hear) {
  const { body } = await request("GET", `v1/jobs/${id}/events`, undefined, signal);
  const reader = /** @type {ReadableStream} */ (body)
    .pipeThrough(new TextDecoderStream())
    .getReader();
  let rest = "";
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    const lines = (rest + piece.value).split("\n");
    rest = lines.pop() || "";
    for (const line of lines) if (line.startsWith("data: ")) hear(JSON.parse(line.slice("data: ".length)));
  }
}

/**
 * Downloads an answer as a file. A workbook gets the extension of its own format.
 * @param {string} path @param {string} name
 */
export async function save(path, name) {
  const content = await (await request("GET", path)).blob();
  const extension = /opendocument/.test(content.type)
    ? ".ods"
    : /macro/.test(content.type)
      ? ".xlsm"
      : ".xlsx";
  download(name.replace(/\.xlsx$/, extension), content);
}

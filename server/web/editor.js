// The job as JSON, with a mistake shown at its place.
import { ApiError, post } from "./api.js";
import { alertBox, h } from "./dom.js";

/** @typedef {import("./types.js").Job} Job */

const FILE_PLACEHOLDER = "(the file)";

/** @param {Job} job */
function pretty(job) {
  const shown =
    job.problem && job.problem.encoding === "base64"
      ? { ...job, problem: { ...job.problem, data: FILE_PLACEHOLDER } }
      : job;
  // Lists of plain values stay on one line. No string holds a raw newline, so none is touched.
  return JSON.stringify(shown, null, 2).replace(/\[\n[^[\]{}]*\n *\]/g, (list) =>
    list.replace(/,\n */g, ", ").replace(/\n */g, ""),
  );
}

/**
 * The offset of the deepest value on the pointer's way.
 * @param {string} text @param {string} pointer
 */
function offsetOf(text, pointer) {
  const wanted = pointer
    .split("/")
    .slice(1)
    .map((key) => key.replace(/~1/g, "/").replace(/~0/g, "~"));
  /** @type {(string|number|null)[]} A member's key is null until it is read. */
  const path = [];
  let [found, depth] = [0, 0];
  for (const { 0: token, index = 0 } of text.matchAll(/"(?:[^"\\]|\\.)*"|[{}[\],]|[^\s"{}[\],:]+/g)) {
    const last = path.length - 1;
    const key = path[last];
    if (token === "}" || token === "]") {
      path.pop();
    } else if (token === ",") {
      path[last] = typeof key === "number" ? key + 1 : null;
    } else if (key === null) {
      path[last] = JSON.parse(token);
    } else {
      if (path.length > depth && path.every((step, k) => String(step) === wanted[k]))
        [found, depth] = [index, path.length];
      if (token === "{" || token === "[") path.push(token === "[" ? 0 : null);
    }
  }
  return found;
}

/** @param {() => Job|null} current @param {(job: Job) => Promise<void>} adopt */
export function jsonEditor(current, adopt) {
  const text = h("textarea", { id: "json", spellcheck: "false", "aria-label": "The job as JSON" });
  const [message, excerpt] = [alertBox(), h("pre", { id: "place", hidden: true })];
  const element = h(
    "details",
    { id: "editor", ontoggle: () => text.value || refresh() },
    h("summary", {}, "Edit the job as JSON"),
    text,
    message,
    excerpt,
  );
  let [unparsed, timer] = [false, 0];

  function clear() {
    message.textContent = "";
    excerpt.hidden = true;
  }

  function refresh() {
    const job = current();
    unparsed = false;
    clear();
    text.value = job && element.open ? pretty(job) : "";
  }

  function open() {
    element.open = true;
    if (!text.value) refresh();
    text.focus();
  }

  /**
   * Gives the offset.
   * @param {import("./types.js").Problem} problem
   */
  function point({ status, detail, pointer, line = 1, column = 1 }) {
    const lineStart = text.value.split("\n", line - 1).join("\n").length + Math.sign(line - 1);
    const offset = status === 400 ? lineStart + column - 1 : offsetOf(text.value, pointer || "");
    const before = text.value.slice(0, offset).split("\n");
    const lead = `line ${before.length}:  ${before[before.length - 1].slice(-40).trimStart()}`;
    excerpt.textContent = `${lead}${text.value.slice(offset, offset + 40).split("\n")[0]}\n${" ".repeat(lead.length)}^`;
    excerpt.hidden = false;
    message.textContent = detail;
    return offset;
  }

  /** @param {import("./types.js").Problem} problem */
  function mark(problem) {
    if (problem.status !== 400 && !problem.pointer) return;
    open();
    const offset = point(problem);
    text.setSelectionRange(offset, offset + 1);
  }

  /** The text as a job, or null. */
  function parsed() {
    try {
      const [job, before] = [JSON.parse(text.value), current()];
      if (before && job.problem.data === FILE_PLACEHOLDER) job.problem.data = before.problem.data;
      return job.problem ? job : null;
    } catch (error) {
      return null;
    }
  }

  async function check() {
    const [job, typed] = [parsed(), text.value];
    unparsed = !job;
    const outcome = await Promise.all([
      post("v1/convert", job || typed).catch((error) => error),
      job && adopt(job).catch(() => null),
    ]);
    if (typed !== text.value) return;
    if (outcome[0] instanceof ApiError) point(outcome[0].problem);
    else clear();
  }

  text.addEventListener("input", () => {
    unparsed = true;
    clearTimeout(timer);
    timer = setTimeout(check, 300);
  });
  return { element, refresh, open, mark, unparsedText: () => unparsed && (parsed() || text.value) };
}

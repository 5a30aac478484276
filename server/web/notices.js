// Asking for a notice of a job's end, and showing what became of it.
import { get } from "./api.js";
import { field, fill, h } from "./dom.js";

const RECHECK_MILLISECONDS = 1000;

/** Gives the form, and the path to post the job to. */
export function noticeForm() {
  const url = h("input", { id: "notify", type: "url", placeholder: "https://", autocomplete: "off" });
  return {
    element: h(
      "details",
      { id: "notice-form" },
      h("summary", {}, "Tell another service when it ends"),
      h("div", { class: "fields" }, field("A URL that this server's operator allows", url)),
    ),
    path: () => (url.value ? `v1/jobs?${new URLSearchParams({ notify: url.value })}` : "v1/jobs"),
  };
}

/**
 * Shows the job's notice, if it has one, until it is delivered or given up.
 * @param {HTMLElement} place @param {import("./types.js").JobRecord} record @param {AbortSignal} signal
 */
export function showNotice(place, { id, notice }, signal) {
  if (!notice) return;
  const line = `The notice to ${notice.url}: ${notice.state}${notice.error ? ` (${notice.error})` : ""}.`;
  if (place.textContent !== line) fill(place, h("p", { class: "soft", id: "notice" }, line));
  if (notice.state !== "pending") return;
  const nextAttempt = notice.next_attempt_at ? Date.parse(notice.next_attempt_at) - Date.now() : 0;
  setTimeout(
    () =>
      get(`v1/jobs/${id}`, signal).then(
        (record) => showNotice(place, record, signal),
        () => {}, // the last known state stays
      ),
    Math.max(nextAttempt, RECHECK_MILLISECONDS),
  );
}

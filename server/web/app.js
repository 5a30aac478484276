// Shows the view that the address names.
import { showComposer } from "./composer.js";
import { alertBox, fill, h } from "./dom.js";
import { showJob } from "./job.js";
import { showJobs } from "./jobs.js";
import { showReport } from "./report.js";
import { showSideBySide } from "./side_by_side.js";
import { learnWords } from "./words.js";

const main = /** @type {HTMLElement} */ (document.querySelector("main"));
let leaving = new AbortController();

async function route() {
  leaving.abort();
  leaving = new AbortController();
  const { signal } = leaving;
  const view = h("div");
  const [, section, id, other] = location.hash.split("/").map(encodeURIComponent);
  document.title = "robustd";
  fill(main, view);
  try {
    await learnWords();
    if (section === "compare" && other) await showSideBySide(view, [id, other], signal);
    else if (section === "report" && id) await showReport(view, id, signal);
    else if (section !== "jobs") await showComposer(view, section === "change" ? id : "", signal);
    else if (id) await showJob(view, id, other, signal);
    else await showJobs(view, signal);
  } catch (error) {
    if (!signal.aborted) view.append(alertBox(error));
  }
}

window.addEventListener("hashchange", () => {
  route();
  main.focus({ preventScroll: true });
  window.scrollTo(0, 0);
});
route();

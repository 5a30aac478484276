// One job: watched while it runs, then read.
import { showAnswer } from "./answer.js";
import { ApiError, follow, get, hasEnded, post, request, save } from "./api.js";
import { lineChart } from "./charts.js";
import { alertBox, badge, card, figures, fill, h, number, percent } from "./dom.js";
import { showNoDecision } from "./no_decision.js";
import { showNotice } from "./notices.js";
import { inputOf } from "./rerun.js";
import { applyRemedy, questionLine, warningList } from "./warnings.js";

/** @typedef {import("./types.js").JobRecord} JobRecord */
/** @typedef {import("./types.js").Progress} Progress */

/** @type {Record<string, string>} */
const ANSWERING = {
  breaches: "Finding what your plan breaks",
  unfixed: "Finding the best plan, to compare",
  alternatives: "Finding the next best plans",
  simulation: "Trying the plan on many days",
  sensitivity: "Finding what drives it",
};

/** @param {JobRecord} first @param {HTMLElement} area @param {HTMLElement} state @param {AbortSignal} signal */
async function watch(first, area, state, signal) {
  /** @type {(Progress & {time: number})[]} */
  const history = [];
  let [record, started] = [
    first,
    first.started_at ? Math.min(Date.parse(first.started_at), Date.now()) : Date.now(),
  ];
  const elapsed = () => (Date.now() - started) / 1000;

  function draw() {
    const last = history[history.length - 1];
    if (!last) {
      fill(area, card("Waiting", h("p", { class: "soft" }, "The job starts when a worker is free.")));
      return;
    }
    const points = (/** @type {"incumbent"|"bound"} */ key) =>
      [...history, { ...last, time: elapsed() }]
        .filter((each) => each[key] !== null)
        .map((each) => [each.time, Number(each[key])]);
    fill(
      area,
      card(
        "Closing in",
        figures([
          ["Best worst case so far", number(last.incumbent)],
          ["No decision can beat", number(last.bound)],
          ["Room left", percent(last.gap)],
        ]),
        last.question &&
          h("p", { id: "asking" }, `${ANSWERING[last.question]}: ${percent(Number(last.done))} done.`),
        lineChart(
          "seconds",
          [
            { label: "best so far", kind: "risk", points: points("incumbent") },
            { label: "bound", kind: "usual", points: points("bound") },
          ],
          { steps: true, wide: true },
        ),
      ),
    );
  }

  const timer = setInterval(draw, 250);
  try {
    while (!hasEnded(record)) {
      // A daemon that restarts breaks the stream; the job goes on.
      record = await follow(record.id, signal, (news) => {
        fill(state, badge(news.state));
        if (news.state === "queued") started = Date.now();
        else history.push({ ...news, time: elapsed() });
      })
        .then(() => get(`v1/jobs/${first.id}`, signal))
        .catch((error) => {
          if (signal.aborted || (error instanceof ApiError && error.problem.status < 500)) throw error;
          return new Promise((resolve) => setTimeout(resolve, 1000, first));
        });
    }
  } finally {
    clearInterval(timer);
  }
  if (elapsed() > 1 && history.length > 1) draw();
  else fill(area);
  return record;
}

/**
 * @param {HTMLElement} view @param {string} id @param {string|undefined} origin The job that it was changed from.
 * @param {AbortSignal} signal
 */
export async function showJob(view, id, origin, signal) {
  /** @type {JobRecord} */
  let record = await get(`v1/jobs/${id}`, signal);
  const [warnings, notice] = [h("div"), h("div")];
  if (!hasEnded(record)) showNotice(notice, record, signal);
  const [state, answer, progress, failure] = [
    h("span", { id: "state", role: "status" }, badge(record.state)),
    h("div"),
    h("div", { id: "progress" }),
    alertBox(),
  ];
  const complain = (/** @type {Error} */ error) => (failure.textContent = error.message);
  const cancel = h(
    "button",
    { id: "cancel", onclick: () => post(`v1/jobs/${id}/cancel`).catch(complain) },
    "Stop, and keep the best so far",
  );
  const soFar = h(
    "button",
    {
      id: "so-far",
      onclick: () => save(`v1/jobs/${id}/solution?format=xlsx`, "provisional-solution.xlsx").catch(complain),
    },
    "Save the best so far",
  );
  const remove = () =>
    confirm("Delete this job and its result?") &&
    request("DELETE", `v1/jobs/${id}`).then(() => (location.hash = "#/jobs"), complain);
  /** @param {import("./types.js").Remedy} remedy */
  async function solveAgain(remedy) {
    const job = await inputOf(id, signal);
    applyRemedy(job, remedy);
    location.hash = `#/jobs/${(await post("v1/jobs", job, signal)).id}/${id}`;
  }
  const showWarnings = () =>
    fill(
      warnings,
      warningList(
        (record.result && record.result.warnings) || record.warnings,
        (remedy) => solveAgain(remedy).catch(complain),
        ", and solve again",
      ),
    );
  showWarnings();
  document.title = `${record.name || "Job"} · robustd`;
  fill(
    view,
    h("h1", {}, record.name || `Job ${id.slice(0, 8)}`),
    questionLine(record.reading),
    h(
      "div",
      { class: "row spread" },
      state,
      h(
        "span",
        { class: "actions" },
        cancel,
        soFar,
        origin &&
          h(
            "a",
            { id: "compare", class: "button", href: `#/compare/${origin}/${id}` },
            "Compare with the run before",
          ),
        h("a", { id: "change", class: "button", href: `#/change/${id}` }, "Change and run again"),
        h("button", { id: "delete", onclick: remove }, "Delete"),
      ),
    ),
    notice,
    failure,
    warnings,
    answer,
    progress,
  );

  if (!hasEnded(record)) record = await watch(record, progress, state, signal);
  cancel.remove();
  if (record.state !== "failed") soFar.remove();
  showNotice(notice, record, signal);
  const { result, error } = record;
  fill(
    state,
    badge(result && record.state === "succeeded" ? result.status : record.state),
    result && h("span", { class: "soft" }, ` in ${number(result.seconds, 2)} s`),
  );
  showWarnings();
  if (error) complain(new ApiError(error));
  else if (result && result.reason) await showNoDecision(answer, record, result, signal);
  else if (result) await showAnswer(answer, record, result, signal);
}

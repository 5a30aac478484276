// The view for a new job. The draft is the one truth; each form reads it and writes to it.
import { ApiError, explicitJob, get, post } from "./api.js";
import { conditionsForm } from "./conditions_form.js";
import { alertBox, card, field, fill, h, refill } from "./dom.js";
import { jsonEditor } from "./editor.js";
import { exampleList } from "./examples.js";
import { figuresForm } from "./figures_form.js";
import { fileForm, jobOfFile } from "./file_form.js";
import { readHistory, withCosts } from "./history_form.js";
import { noticeForm } from "./notices.js";
import { ownFile } from "./own_file.js";
import { parametersForm } from "./parameters_form.js";
import { withProofIfSmall } from "./proof.js";
import { drawQuestions } from "./questions_form.js";
import { decisionOf, inputOf, submitFrom } from "./rerun.js";
import { rowsForm } from "./rows_form.js";
import { optionsForm, setForm } from "./set_form.js";
import { uncertainCellsForm } from "./uncertain_cells_form.js";
import { mainVariables, noteHelpers, PROBLEMS } from "./words.js";

/** @typedef {import("./types.js").Job} Job */

// It outlives the view, so that a user can come back and vary it.
const newDraft = { example: "", job: /** @type {Job|null} */ (null) };

/** @param {string} id @param {AbortSignal} signal */
async function decisionOfJob(id, signal) {
  const { result } = await get(`v1/jobs/${id}`, signal);
  return result && result.solution
    ? decisionOf(withCosts(await explicitJob(id, signal)).problem, result.solution)
    : undefined;
}

/** @param {HTMLElement} view @param {string} origin The id of a job to change, if any. @param {AbortSignal} signal */
export async function showComposer(view, origin, signal) {
  const draft = origin ? { example: "", job: await inputOf(origin, signal) } : newDraft;
  const decision = origin ? await decisionOfJob(origin, signal) : undefined;
  const [examples, fileArea, conditionsArea, setArea, rowsArea, optionsArea] = [
    exampleList(loadAndShow),
    h("div"),
    h("div"),
    h("div"),
    h("div"),
    h("div"),
  ];
  const questionsArea = h("div");
  const summary = h("p", { role: "status", id: "summary" });
  const [problemError, jobError] = [alertBox(), alertBox()];
  const solveButton = h(
    "button",
    { class: "primary", id: "solve", onclick: solve },
    origin ? "Run again" : "Find the plan",
  );
  const name = h("input", { id: "job-name", maxlength: 200, autocomplete: "off" });
  name.addEventListener("input", () => {
    /** @type {Job} */ (draft.job).name = name.value || undefined;
    editor.refresh();
  });
  const notice = noticeForm();
  const editor = jsonEditor(
    () => draft.job,
    (job) => adopt(job, ""),
  );
  let [checks, checked] = [0, /** @type {import("./types.js").Part|undefined} */ (undefined)];
  /** @type {Awaited<ReturnType<fileForm>>|undefined} */
  let file;

  /** Has the server read the problem, to say what it is or what is wrong with it. */
  async function check() {
    const [job, turn] = [/** @type {Job} */ (draft.job), ++checks];
    const { explicit, past } = await readHistory(job, await post("v1/convert", job).catch((error) => error));
    if (turn !== checks) return;
    const failed = explicit instanceof Error;
    const pointer = explicit instanceof ApiError ? explicit.problem.pointer || "" : "";
    problemError.textContent = failed ? explicit.message : "";
    if (pointer && job.problem && job.problem.type !== "file") problemError.append(` (at ${pointer})`);
    const { problem } = failed ? job : explicit;
    const { model, reading } = file ? file.seen() : { model: undefined, reading: undefined };
    const hasCells = file && (job.problem.uncertain || (model && !job.uncertainty && !job.parameters));
    checked = failed ? undefined : problem;
    if (!failed) noteHelpers(problem, reading);
    summary.textContent = failed
      ? ""
      : `${hasCells ? "Your sheet" : PROBLEMS[problem.type].task}: ${mainVariables(problem).count.toLocaleString()} ${mainVariables(problem).noun} to decide on.`;
    const ask = () =>
      problem && drawQuestions(questionsArea, job, failed ? undefined : explicit, editor.refresh);
    const rowsChanged = () => {
      ask();
      editor.refresh();
    };
    const drawRows = () => {
      refill(rowsArea, problem && !job.parameters && !hasCells && rowsForm(job, problem, rowsChanged));
      ask();
    };
    const conditionsChanged = () => {
      drawRows();
      editor.refresh();
    };
    fill(conditionsArea, !failed && conditionsForm(job, problem, conditionsChanged));
    drawRows();
    const reread = () => load(Promise.resolve(job), draft.example);
    const actions = { changed: editor.refresh, openEditor: editor.open, reread };
    if (file && hasCells)
      refill(
        setArea,
        uncertainCellsForm(job, model, explicit.parameters, past, { ...actions, redraw: file.redraw }),
      );
    else if (job.parameters)
      refill(setArea, parametersForm(job, job.parameters, explicit.parameters, actions));
    else if (problem) refill(setArea, setForm(job, problem, actions, past));
  }

  /** @param {Job} job @param {string} example */
  async function adopt(job, example) {
    Object.assign(draft, { job, example });
    for (const button of examples.querySelectorAll("button"))
      button.setAttribute("aria-pressed", String(button.id === `example-${example}`));
    jobError.textContent = "";
    name.value = job.name || "";
    const changed = () => {
      jobError.textContent = "";
      editor.refresh();
      return check();
    };
    file = job.problem && job.problem.type === "file" ? await fileForm(job, changed) : undefined;
    fill(fileArea, file && file.element);
    fill(optionsArea, optionsForm(job, editor.refresh));
    await check();
    if (!file && checked) fill(fileArea, figuresForm(job, checked, changed));
    risks.hidden = false;
  }

  /** @param {Promise<Job>} loading @param {string} example */
  async function load(loading, example) {
    solveButton.disabled = true;
    try {
      await adopt(await loading, example);
      editor.refresh();
    } catch (error) {
      summary.textContent = "";
      problemError.textContent = /** @type {Error} */ (error).message;
      return;
    }
    solveButton.disabled = false;
  }

  /** @param {Promise<Job>} loading @param {string} example */
  async function loadAndShow(loading, example) {
    await load(loading, example);
    if (fileArea.getBoundingClientRect().top > window.innerHeight / 2) fileArea.scrollIntoView();
  }

  async function solve() {
    const unanswered = document.getElementById("confirm-task");
    if (unanswered) {
      jobError.textContent = "First say whether the question above the table is yours.";
      unanswered.focus();
      return;
    }
    solveButton.disabled = true;
    try {
      const text = editor.unparsedText();
      const job = withProofIfSmall(/** @type {Job} */ (draft.job), checked ? checked.costs.length : Infinity);
      const id = text
        ? (await post(notice.path(), text)).id
        : await submitFrom(job, checked, decision, notice.path());
      location.hash = `#/jobs/${id}${origin && `/${origin}`}`;
    } catch (error) {
      jobError.textContent = /** @type {Error} */ (error).message;
      if (error instanceof ApiError && draft.job && draft.job.problem.type !== "file")
        editor.mark(error.problem);
    }
    solveButton.disabled = false;
  }

  const risks = card(
    "2. What may go wrong?",
    setArea,
    rowsArea,
    h(
      "details",
      { id: "questions" },
      h("summary", {}, "Further questions: a plan of your own, trials, the next best"),
      questionsArea,
    ),
    optionsArea,
    editor.element,
    notice.element,
    h("div", { class: "fields" }, field("A name to find it by", name)),
    jobError,
    h("div", { class: "row" }, solveButton),
  );
  risks.hidden = true;
  fill(
    view,
    h("h1", {}, origin ? "Change and run again" : "A plan that holds when your figures are off"),
    h(
      "p",
      { class: "lead" },
      origin
        ? `This is a copy; the job itself stays as it is.${decision ? " The search starts from its decision, if your changes still allow that." : ""}`
        : "Bring your spreadsheet, mark what you are unsure of, and get the plan whose worst case is best.",
    ),
    card(
      "1. What must you decide?",
      ownFile((file) => loadAndShow(jobOfFile(file), ""), !origin && examples),
      fileArea,
      summary,
      problemError,
      conditionsArea,
    ),
    risks,
  );
  if (draft.job) await load(Promise.resolve(draft.job), draft.example);
}

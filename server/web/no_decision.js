// A result that has no decision, and why.
import { explicitJob } from "./api.js";
import { card, fill, h, number } from "./dom.js";
import { besideCard, breachesCard, sweepCard } from "./further_answers.js";
import { verifier } from "./proof.js";
import { askingCard } from "./questions_form.js";
import { withCosts } from "./history_form.js";
import { noteHelpers } from "./words.js";

/** @param {import("./types.js").Result} result */
function conflictOf({ conflict }) {
  if (!conflict || !conflict.rows.length) return [];
  const { rows, statements, irreducible } = conflict;
  return [
    h("h3", {}, rows.length > 1 ? "These cannot all hold" : "This cannot hold"),
    h(
      "ul",
      { id: "conflict", class: "checks" },
      ...[...statements].reverse().map((text) => h("li", {}, text)),
      rows.length > statements.length && h("li", {}, `and ${number(rows.length - statements.length)} more`),
    ),
    rows.length > 1 &&
      h(
        "p",
        { class: "soft" },
        irreducible
          ? "Without any one of them, the others can. There may be other conflicts besides."
          : "Some of them may play no part.",
      ),
  ];
}

/**
 * @param {HTMLElement} area @param {import("./types.js").JobRecord} record
 * @param {import("./types.js").Result} result @param {AbortSignal} signal
 */
export async function showNoDecision(area, { id, reading }, result, signal) {
  const { reason, status, proof, breaches, unfixed, sweep } = result;
  const why = card(
    "There is no decision to show",
    h("p", {}, `The reason: ${reason}.`),
    ...conflictOf(result),
    status === "infeasible" &&
      h(
        "p",
        { id: "optimality" },
        proof
          ? "That there is none is proved."
          : "That there is none rests on the solver's search, which cannot be checked.",
      ),
  );
  fill(area, why);
  if (!(proof || breaches || unfixed || sweep)) return;
  const asked = await explicitJob(id, signal);
  const job = withCosts(asked);
  noteHelpers(job.problem, reading);
  if (proof) why.append(...verifier(id, asked, result));
  fill(
    area,
    why,
    h("div", { class: "columns" }, breachesCard(result), besideCard(job, result), sweepCard(job, result)),
    job.problem.fix && askingCard(id, job, result, signal),
  );
}

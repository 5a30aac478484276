// How a decision uses its uncertain rows, beside the plan that ignores uncertainty.
import { capitalized, card, fill, h, number, table } from "./dom.js";

/** @typedef {import("./types.js").RowUse} RowUse */

const MOST_ROWS = 50;

/**
 * Of two sides, the one that the row comes nearer to. `room` is what its worst case leaves of it.
 * @param {RowUse} row
 */
function nearerSide({ usual, reach, lower, upper }) {
  const isUpper = lower === null || (upper !== null && upper - usual <= usual - lower);
  const [limit, worst] = isUpper ? [Number(upper), usual + reach] : [lower, usual - reach];
  return { isUpper, limit, worst, room: Math.abs(limit - worst) / (reach || 1e-9) };
}

/** @param {RowUse} row */
function breach(row) {
  if (!row.excess) return "holds";
  return h(
    "strong",
    { class: "broken" },
    `${number(row.excess, 4)} ${nearerSide(row).isUpper ? "over" : "short"}`,
  );
}

/** @param {RowUse[]} rows @param {RowUse[]|null} naive The same rows, for the other plan. */
function rowTable(rows, naive) {
  const excess = (/** @type {number} */ k) => (naive ? naive[k].excess : 0);
  const order = [...rows.keys()];
  if (rows.length > MOST_ROWS)
    order.sort((a, b) => excess(b) - excess(a) || nearerSide(rows[a]).room - nearerSide(rows[b]).room);
  return [
    table(
      ["What is limited", "Usual use", "Worst case", "Limit", "Ignoring uncertainty"],
      order.slice(0, MOST_ROWS).map((k) => {
        const { isUpper, limit, worst } = nearerSide(rows[k]);
        const { label, usual, lower, upper } = rows[k];
        // A sum of rounded terms leaves some 1e-13 of a 0.
        const tidy = (/** @type {number} */ value) =>
          number(Math.abs(value) < 1e-9 * rows[k].reach ? 0 : value);
        return [
          label.includes(" ") ? capitalized(label) : label,
          tidy(usual),
          tidy(worst),
          lower === null && upper === null ? "none" : `${isUpper ? "≤" : "≥"} ${number(limit)}`,
          naive ? breach(naive[k]) : "…",
        ];
      }),
    ),
    rows.length > MOST_ROWS &&
      h(
        "p",
        { class: "soft" },
        `These are the tightest ${MOST_ROWS} of ${number(rows.length)}; the workbook has them all.`,
      ),
  ];
}

/** @param {RowUse[]} rows @param {Promise<import("./comparison.js").Plan>} naive */
export function limitsCard(rows, naive) {
  const [area, verdict] = [h("div", { id: "limits" }, ...rowTable(rows, null)), h("span")];
  naive.then(
    ({ rows: others }) => {
      const broken = others.filter(({ excess }) => excess).length;
      fill(area, ...rowTable(rows, others));
      verdict.textContent = !broken
        ? " So does the plan that ignores uncertainty."
        : ` The plan that ignores uncertainty can break ${rows.length === 1 ? "it" : `${number(broken)} of them`}.`;
    },
    (error) => (verdict.textContent = ` ${error.message}`),
  );
  return card(
    "Limits that hold",
    h(
      "p",
      {},
      `This decision keeps ${rows.length === 1 ? "its uncertain limit" : `all ${number(rows.length)} uncertain limits`} in every case that you allowed for.`,
      verdict,
    ),
    area,
  );
}

// Bars and lines. A series is of the kind "usual" or "risk", which gives its colour.
import { h, number, svg } from "./dom.js";

/** @param {[string, string][]} entries Kinds and labels. */
export function legend(entries) {
  return h(
    "p",
    { class: "legend" },
    ...entries.map(([kind, label]) => h("span", {}, h("i", { class: kind }), label)),
  );
}

/**
 * Each bar runs from 0 to `usual`, with the stretch from there, or else `from`, to `worst` marked.
 * @param {{label: string, text: string, usual: number, from?: number, worst: number}[]} bars
 */
export function barChart(bars) {
  const ends = bars.flatMap((bar) => [0, bar.usual, bar.worst]);
  const [least, range] = [Math.min(...ends), Math.max(...ends) - Math.min(...ends) || 1];
  /** @param {string} kind @param {number} from @param {number} to */
  function stretch(kind, from, to) {
    const part = h("i", { class: kind });
    part.style.left = `${(100 * (Math.min(from, to) - least)) / range}%`;
    part.style.width = `${(100 * Math.abs(to - from)) / range}%`;
    return part;
  }
  return h(
    "div",
    {},
    ...bars.map((bar) =>
      h(
        "div",
        { class: "bar" },
        h("p", {}, h("span", {}, bar.label), h("span", {}, bar.text)),
        h(
          "div",
          { class: "track", "aria-hidden": "true" },
          stretch("usual", 0, bar.usual),
          stretch("risk", bar.from === undefined ? bar.usual : bar.from, bar.worst),
        ),
      ),
    ),
  );
}

/**
 * Round values that span the given ones.
 * @param {number[]} values
 */
function ticks(values) {
  const [least, most] = values.length
    ? [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))]
    : [0, 1];
  const rough = (most - least > 1e-9 * Math.abs(most) ? most - least : Math.abs(most) || 1) / 4;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) || 10);
  const first = Math.floor(least / step);
  return Array.from(
    { length: Math.max(Math.ceil(most / step) - first, 1) + 1 },
    (_, k) => (first + k) * step,
  );
}

/**
 * @param {string} across What the horizontal axis shows.
 * @param {{label: string, kind: string, points: number[][], names?: string[]}[]} series Names are the points'.
 * @param {{steps?: boolean, dots?: boolean, wide?: boolean, level?: {label: string, value: number}}} style With
 *   steps, a value holds until the next; dots are not joined; a level is a line across.
 */
export function lineChart(across, series, { steps, dots, wide, level } = {}) {
  const [width, height, left, bottom] = [Math.min(wide ? 1000 : 470, window.innerWidth - 80), 220, 62, 178];
  const [xs, ys] = [0, 1].map((axis) =>
    ticks(series.flatMap(({ points }) => points.map((point) => point[axis]))),
  );
  const share = (/** @type {number[]} */ scale, /** @type {number} */ value) =>
    (value - scale[0]) / (scale[scale.length - 1] - scale[0]);
  const x = (/** @type {number} */ value) => left + (width - left - 16) * share(xs, value);
  const y = (/** @type {number} */ value) => bottom - (bottom - 10) * share(ys, value);
  const label = `${series.map((each) => each.label).join(" and ")} by ${across}`;
  return h(
    "div",
    {},
    svg(
      "svg",
      { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label },
      svg("path", { d: ys.map((tick) => `M${left} ${y(tick)}H${width - 16}`).join("") }),
      ...ys.map((tick) => svg("text", { x: left - 8, y: y(tick) + 4, "text-anchor": "end" }, number(tick))),
      ...xs.map((tick) =>
        svg(
          "text",
          { x: Math.min(x(tick), width - 4 * number(tick).length), y: bottom + 18, "text-anchor": "middle" },
          number(tick),
        ),
      ),
      svg("text", { x: (width + left) / 2, y: height - 4, "text-anchor": "middle" }, across),
      level && svg("path", { class: "level", d: `M${left} ${y(level.value)}H${width - 16}` }),
      ...series.flatMap(({ kind, points, names }) => [
        !dots &&
          svg("path", {
            class: kind,
            d: points
              .map(([a, b], k) => (k && steps ? `H${x(a)}V${y(b)}` : `${k ? "L" : "M"}${x(a)} ${y(b)}`))
              .join(""),
          }),
        ...(steps
          ? []
          : points.map(([a, b], k) =>
              svg(
                "circle",
                { class: kind, cx: x(a), cy: y(b), r: points.length > 150 ? 1 : 3.5 },
                svg("title", {}, `${names ? names[k] : number(a)}: ${number(b)}`),
              ),
            )),
      ]),
    ),
    legend(
      [...series, ...(level ? [{ kind: "level", ...level }] : [])].map((each) => [each.kind, each.label]),
    ),
  );
}

/**
 * The share of each series' values in each of some equal bins, in percent. A null is in none.
 * @param {string} across @param {{label: string, kind: string, values: (number|null)[]}[]} series
 */
export function histogram(across, series) {
  const known = series.map(({ values }) => values.flatMap((value) => (value === null ? [] : value)));
  const scale = ticks(known.flat());
  const bins = (scale.length - 1) * (series[0].values.length < 200 ? 2 : 8);
  const width = (scale[scale.length - 1] - scale[0]) / bins;
  const outlines = series.map(({ label, kind, values }, s) => {
    const counts = Array(bins + 1).fill(0);
    for (const value of known[s])
      counts[Math.min(Math.max(Math.floor((value - scale[0]) / width), 0), bins - 1)]++;
    const steps = counts.map((count, k) => [
      k < bins ? scale[0] + k * width : scale[scale.length - 1],
      (100 * count) / values.length,
    ]);
    return { label, kind, points: [[scale[0], 0], ...steps] };
  });
  return lineChart(across, outlines.filter((_, s) => known[s].length).reverse(), { steps: true });
}

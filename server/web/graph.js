// A route or a tree, drawn on its graph.
import { svg } from "./dom.js";

const [MOST_LAID_OUT, MOST_LABELLED] = [200, 40];

/**
 * Places nodes so that their distances follow their hops in the graph, by stress majorization.
 * @param {number} count @param {number[][]} links
 */
function layOut(count, links) {
  const nodes = Array.from({ length: count }, (_, node) => node);
  const hops = nodes.map((u) => nodes.map((v) => (u === v ? 0 : Math.sqrt(count) + 2)));
  for (const [u, v] of links) if (u !== v) hops[u][v] = hops[v][u] = 1;
  for (const via of nodes)
    for (const u of nodes)
      for (const v of nodes) hops[u][v] = Math.min(hops[u][v], hops[u][via] + hops[via][v]);
  const places = nodes.map((node) => [hops[0][node], Math.sin(2.4 * node)]);
  for (let round = 0; round < 80; round++) {
    for (const u of nodes) {
      let [x, y, total] = [0, 0, 0];
      for (const v of nodes.filter((node) => node !== u)) {
        const [dx, dy, weight] = [places[u][0] - places[v][0], places[u][1] - places[v][1], hops[u][v] ** -2];
        const stretch = hops[u][v] / (Math.hypot(dx, dy) || 1);
        x += weight * (places[v][0] + stretch * dx);
        y += weight * (places[v][1] + stretch * dy);
        total += weight;
      }
      if (total) places[u] = [x / total, y / total];
    }
  }
  return places;
}

/**
 * Null for a large graph without coordinates.
 * @param {import("./types.js").Part} problem @param {number[]} chosen @param {Map<number, number>} raised
 */
export function drawGraph(problem, chosen, raised) {
  /** @type {number[][]} */
  const links = problem.arcs || problem.edges;
  if (!problem.coordinates && problem.nodes > MOST_LAID_OUT) return null;
  /** @type {(number[]|null)[]} */
  const given = problem.coordinates || layOut(problem.nodes, links);
  const [width, height, margin] = [Math.min(470, window.innerWidth - 80), 270, 42];
  const [[left, right], [low, high]] = [0, 1].map((axis) =>
    given.reduce(
      (/** @type {number[]} */ [least, most], place) =>
        place ? [Math.min(least, place[axis]), Math.max(most, place[axis])] : [least, most],
      [Infinity, -Infinity],
    ),
  );
  const scale = Math.min((width - 2 * margin) / (right - left || 1), (height - margin) / (high - low || 1));
  const places = given.map(
    (place) =>
      place &&
      [
        width / 2 + scale * (place[0] - (left + right) / 2),
        height / 2 + 6 - scale * (place[1] - (low + high) / 2),
      ].map((value) => Math.round(10 * value) / 10),
  );

  // One path for each colour keeps tens of thousands of links quick.
  const path = (/** @type {string} */ kind, /** @type {number[][]} */ pairs) =>
    svg("path", {
      class: chosen.length > 300 ? `${kind} thin` : kind,
      d: pairs.map(([u, v]) => (places[u] && places[v] ? `M${places[u]}L${places[v]}` : "")).join(""),
    });
  const used = new Set(chosen.flatMap((link) => links[link]));
  /** @type {number[]} */
  const labelled =
    problem.nodes <= MOST_LABELLED
      ? [...places.keys()]
      : problem.arcs
        ? [problem.source, problem.target]
        : [];
  return svg(
    "svg",
    {
      id: "graph",
      viewBox: `0 0 ${width} ${height}`,
      role: "img",
      "aria-label": "The decision on its graph",
    },
    path("", links),
    path(
      "usual",
      chosen.filter((link) => !raised.has(link)).map((link) => links[link]),
    ),
    path(
      "risk",
      chosen.filter((link) => raised.has(link)).map((link) => links[link]),
    ),
    ...labelled.flatMap((node) => {
      const place = places[node];
      const label = String((problem.labels && problem.labels[node]) || node).slice(0, 24);
      return !place
        ? []
        : [
            svg("circle", { class: used.has(node) ? "usual" : "", cx: place[0], cy: place[1], r: 4.5 }),
            svg("text", { class: "place", x: place[0], y: place[1] - 10, "text-anchor": "middle" }, label),
          ];
    }),
  );
}

// A decision, drawn on its graph.
import { svg } from "./dom.js";
import { nameOf, PROBLEMS } from "./words.js";

const [MOST_LAID_OUT, MOST_LABELLED, MOST_CLICKED] = [200, 40, 150];
const [MOST_FAINT_LINKS_PER_NODE, MOST_MARKED, WIDTHS] = [8, 300, 5];
const MOST_FAINT_LINKS_PER_STOP = 3;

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
 * Sites and customers as one list of nodes. Where nearly all are linked, only the chosen links say anything.
 * @param {import("./types.js").Part} problem @param {import("./types.js").Vector} solution
 */
function graphOf(problem, { indices, values }) {
  const { leading, links: field = "" } = PROBLEMS[problem.type];
  const first = leading ? problem[leading] : 0;
  /** @type {number} */
  const nodes = leading ? first + problem.customers : problem.nodes;
  /** @type {number[][]} */
  const links = (problem[field] || problem.arcs).map((/** @type {number[]} */ [u, v]) => [u, first + v]);
  const chosen = indices.flatMap((variable, e) =>
    variable < first ? [] : [{ variable, ends: links[variable - first], amount: values[e] }],
  );
  const isDense =
    (first > 0 && links.length > MOST_FAINT_LINKS_PER_NODE * nodes) ||
    (problem.type === "tour" && links.length > MOST_FAINT_LINKS_PER_STOP * nodes);
  const others =
    isDense || links.length > MOST_CLICKED ? [] : links.map((ends, k) => ({ variable: first + k, ends }));
  return { first, nodes, chosen, others, links: isDense ? chosen.map(({ ends }) => ends) : links };
}

/**
 * Null for a large graph without coordinates.
 * @param {import("./types.js").Part} problem @param {import("./types.js").Vector} solution
 * @param {Map<number, number>} raised @param {(variable: number) => void} pick Hears of a click.
 */
export function drawGraph(problem, solution, raised, pick) {
  const { first, nodes, links, chosen, others } = graphOf(problem, solution);
  if (!problem.coordinates && nodes > MOST_LAID_OUT) return null;
  /** @type {(number[]|null)[]} */
  const given = problem.coordinates || layOut(nodes, links);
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

  // One path for each colour and width keeps tens of thousands of links quick.
  const path = (/** @type {string} */ kind, /** @type {number[][]} */ pairs) =>
    svg("path", {
      class: chosen.length > 300 ? `${kind} thin` : kind,
      d: pairs.map(([u, v]) => (places[u] && places[v] ? `M${places[u]}L${places[v]}` : "")).join(""),
    });
  const most = chosen.reduce((largest, { amount }) => Math.max(largest, amount), 0);
  /** @type {Map<string, number[][]>} */
  const strokes = new Map();
  for (const { variable, ends, amount } of chosen) {
    const kind =
      (raised.has(variable) ? "risk" : "usual") +
      (problem.supplies ? ` width-${Math.ceil((WIDTHS * amount) / most)}` : "");
    const pairs = strokes.get(kind) || [];
    pairs.push(ends);
    strokes.set(kind, pairs);
  }

  const used = new Set([...chosen.flatMap(({ ends }) => ends), ...solution.indices.filter((j) => j < first)]);
  const isSquare = (/** @type {number} */ node) =>
    node < first || node === problem.start || (problem.supplies && problem.supplies[node] > 0);
  const isLabelled = (/** @type {number} */ node) =>
    nodes <= MOST_LABELLED ||
    node === problem.source ||
    node === problem.target ||
    (isSquare(node) && used.has(node));
  /** @param {number} node */
  function mark(node) {
    const [x, y] = places[node] || [];
    const kind = node < first && raised.has(node) ? "risk" : used.has(node) ? "usual" : "";
    const label = String(
      (problem.labels && problem.labels[node]) || (node < first ? node : node - first),
    ).slice(0, 24);
    return [
      isSquare(node)
        ? svg("rect", { class: kind, x: x - 5, y: y - 5, width: 10, height: 10 })
        : svg("circle", { class: kind, cx: x, cy: y, r: 4.5 }),
      isLabelled(node) && svg("text", { class: "place", x, y: y - 10, "text-anchor": "middle" }, label),
    ];
  }
  // Wide and unseen. Chosen links lie above the others, and the nodes that are variables above all.
  /** @param {number} variable @param {number[]} ends */
  const target = (variable, [u, v]) =>
    places[u] &&
    places[v] &&
    svg(
      "path",
      { class: "target", d: `M${places[u]}L${places[v]}`, onclick: () => pick(variable) },
      svg("title", {}, nameOf(problem, variable)),
    );
  const marked = [...places.keys()].filter((node) => places[node] && (isLabelled(node) || isSquare(node)));
  return svg(
    "svg",
    {
      id: "graph",
      viewBox: `0 0 ${width} ${height}`,
      role: "img",
      "aria-label": "The decision on its graph",
    },
    path("", links),
    ...[...strokes].map(([kind, pairs]) => path(kind, pairs)),
    ...marked.slice(0, MOST_MARKED).flatMap(mark),
    ...[...others, ...(chosen.length > MOST_CLICKED ? [] : chosen)].map(({ variable, ends }) =>
      target(variable, ends),
    ),
    ...marked.slice(0, MOST_MARKED).map((node) => node < first && target(node, [node, node])),
  );
}

// What things are called for people.

/** @type {Record<string, {task: string, variables: string}>} */
export const PROBLEMS = {
  set_cover: { task: "Cover every element", variables: "sets" },
  vertex_cover: { task: "Watch every edge", variables: "nodes" },
  shortest_path: { task: "Find a route", variables: "arcs" },
  spanning_tree: { task: "Connect every node", variables: "edges" },
  assignment: { task: "Pair workers with tasks", variables: "pairs" },
  selection: { task: "Choose some items", variables: "items" },
  knapsack: { task: "Fill a capacity", variables: "items" },
  milp: { task: "Solve a linear model", variables: "variables" },
};

/** @param {import("./types.js").Part} problem */
export function wordsFor(problem) {
  return problem.type === "knapsack" || problem.sense === "maximize"
    ? { noun: "value", move: "fall", worse: "less", sign: -1 }
    : { noun: "cost", move: "rise", worse: "more", sign: 1 };
}

/** @param {import("./types.js").Part} problem @param {number} index */
export function nameOf(problem, index) {
  return problem.names
    ? String(problem.names[index])
    : `${PROBLEMS[problem.type].variables.slice(0, -1)} ${index}`;
}

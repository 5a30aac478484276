// The parts of the API's JSON that the page reads. openapi.json describes them in full.

/**
 * @typedef {{indices: number[], values: number[], names?: string[], nodes?: (string|number)[]}} Vector
 * @typedef {{type: string, [field: string]: any}} Part A job's problem or uncertainty.
 * @typedef {{row: string|number, uncertainty: Part}} UncertainRow
 * @typedef {{names?: string[], usual: number[], set: Part, adaptive?: {variables: number[], sees?: number[]}[], effects?: {row?: string|number}[], recourse?: string}} Parameters
 * @typedef {{name?: string, problem: Part, uncertainty?: Part, uncertain_rows?: UncertainRow[], parameters?: Parameters, simulation?: {samples?: number|string|number[][], file?: object}, options?: Record<string, any>}} Job
 * @typedef {{row: number, label: string, usual: number, reach: number, lower: number|null, upper: number|null, excess: number}} RowUse
 * @typedef {{nominal: number, worst_case: number, best_bound: number|null, gap: number|null}} Objective
 * @typedef {{incumbent: number|null, bound: number|null, gap: number|null, question?: string, done?: number}} Progress
 * @typedef {{status: number, detail: string, pointer?: string, line?: number, column?: number}} Problem
 * @typedef {{action: string, settings?: Record<string, string>, columns?: Record<string, string>}} Remedy
 * @typedef {{question: string, unused: string[], is_model?: boolean, helpers?: number}} Reading
 * @typedef {{code: string, detail: string, remedy?: Remedy}} Warning
 *
 * @typedef {{shape: string, size: number|null, bad_day: number|null}} Trial
 * @typedef {{values: (number|null)[], promise: number|null, solution: Vector}} PlainPlan
 *
 * @typedef {{values: (number|null)[], mean: number|null, quantiles: Record<string, number|null>, broken: number, rows: {label: string, broken: number}[]}} Outcomes
 * @typedef {{price: number|null, price_down?: number|null}} Price
 * @typedef {{variable?: number, parameter?: number, exposure: number|null, upside: number|null, saving: number|null}} Driver
 *
 * @typedef {object} SpreadsheetModel
 * @property {string[]} subject_to
 * @property {string[]} objective
 * @property {string[]} decide
 * @property {string[]} constrained
 * @property {string[]} uncertain
 * @property {string[]} adaptive
 * @property {{sheet: string, is_cut: boolean, rows: {texts: string[], kinds: string}[]}[]} grids
 * @property {{cell: string, name: string, value: number, effect: number|null}[]} inputs
 *
 * @typedef {object} Fitted
 * @property {number|null} promise
 * @property {number} confidence
 * @property {number} observations
 * @property {{shape: string, size: number|null, reason: string, trials: Trial[]}} choice
 * @property {number[]} held_out
 * @property {{decision: {values: (number|null)[]}, plain: PlainPlan, labels?: string[]}} backtest
 * @property {number[]} costs
 * @property {Part} uncertainty
 * @property {Part} set In place of those two, for parameters.
 *
 * @typedef {object} Result
 * @property {string} status
 * @property {string} [reason]
 * @property {{rows: number[], irreducible: boolean, statements: string[]}} [conflict]
 * @property {Vector} solution
 * @property {{probability: number, solution: Vector}[]} [strategy]
 * @property {Objective} objective
 * @property {Vector} worst_case_scenario
 * @property {number[]} [worst_case_parameters]
 * @property {string} [worst_case_description]
 * @property {Vector} [worst_case_response]
 * @property {Vector} [usual_response]
 * @property {RowUse[]} [uncertain_rows]
 * @property {{bound: number, loose?: boolean, theta?: number[], y?: Vector, s?: Vector}} certificate
 * @property {{bound: number|null}} relaxation
 * @property {{bound: number|null, steps: object[]}} [proof]
 * @property {Fitted} [history]
 * @property {Warning[]} [warnings]
 * @property {{name: string, engines?: string[]}} method
 * @property {string} stopped_by
 * @property {number} seconds
 * @property {{value: number, result: Result}[]} [sweep]
 * @property {{label: string, side: string, by: number}[]} [breaches]
 * @property {Result} [unfixed]
 * @property {{status: string, objective: Objective, adds: Vector, drops: Vector}[]} [alternatives]
 * @property {{samples: number, assumption?: string, decision: Outcomes, nominal_plan: Outcomes|null}} [simulation]
 * @property {{held: number, rows: (Price & {label: string})[], size: (Price & {name: string})|null, drivers: Driver[]}} [sensitivity]
 *
 * @typedef {object} JobRecord
 * @property {string} id
 * @property {string|null} name
 * @property {string} state
 * @property {string} submitted_at
 * @property {string|null} started_at
 * @property {Progress} progress
 * @property {Reading} [reading]
 * @property {Warning[]} [warnings]
 * @property {{url: string, state: string, error: string|null, next_attempt_at: string|null}} [notice]
 * @property {Result} [result]
 * @property {Problem} [error]
 */

export {};

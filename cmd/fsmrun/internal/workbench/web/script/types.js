// The shapes of what the server sends and a report holds. docs/routes.md describes them for scripts.

/** @typedef {number | string} Real A number, or "NaN", "+Inf" or "-Inf". */
/** @typedef {null | boolean | number | string | Value[] | {[name: string]: Value}} Value */
/** @typedef {{[name: string]: Value}} Vars */

/**
 * @typedef {object} Problem
 * @property {string} name
 * @property {string[]} names
 * @property {boolean} maximize
 * @property {Real[]} start
 * @property {Real[]} lower
 * @property {Real[]} upper
 * @property {number} inequalities
 * @property {number} equalities
 * @property {string} file
 * @property {(string[] | null)[]} [choices] The labels of each variable that is a choice.
 * @property {{name: string, maximize: boolean}[]} [objectives] If there are several.
 */

/** @typedef {{text: string, x: number, y: number, size: number, anchor: string, weight?: string}} Label */
/** @typedef {{curves?: number[][], polygons?: number[][], ellipses?: number[][], labels?: Label[]}} Figure */
/** @typedef {{name: string, doc: string, final: boolean, decision?: boolean, runs?: string, compares?: string}} State */
/** @typedef {{from: string, event: string, to: string}} Edge */
/** @typedef {{states: Figure[], edges: Figure[], start: Figure}} Picture In the chart's order. */
/** @typedef {{name: string, doc: string, initial: string, states: State[], transitions: Edge[], picture: Picture | null}} Chart */

/**
 * @typedef {object} Run
 * @property {number} id
 * @property {string} title
 * @property {Problem} problem
 * @property {number} tolerance
 * @property {Chart[]} charts
 * @property {string} command
 * @property {boolean} contours Whether the objective is a formula that may be drawn.
 */

/**
 * @typedef {object} Result
 * @property {string} status
 * @property {string} message
 * @property {Real[] | null} x
 * @property {Real | null} f
 * @property {Real} violation
 * @property {boolean} feasible
 * @property {number} evaluations
 * @property {number} iterations
 * @property {number} [failures]
 * @property {Vars} [variables]
 * @property {Vars} [outputs]
 * @property {Constraint[]} [constraints]
 * @property {Sensitivity[]} [sensitivity]
 * @property {Value[]} [front]
 * @property {Real} [standard_error]
 */

/** @typedef {{text: string, left: Real, right: Real, state: string, multiplier?: Real}} Constraint */
/** @typedef {{name: string, at: string | null, move: Real, effect: Real | null, standard_error?: Real | null}} Sensitivity */
/** @typedef {{number: number, objectives: Real[], violation: Real, x: Real[], outputs: Real[], error?: string}} Row An evaluation. */
/**
 * @typedef {object} Results
 * @property {Result | null} answer
 * @property {number} evaluations How many there are. The rows may be fewer.
 * @property {string[]} outputs
 * @property {Row[]} rows
 * @property {{reason: string, count: number}[]} failure_reasons
 */

/**
 * @typedef {object} Progress What has happened since some transition.
 * @property {number} transitions
 * @property {boolean} running
 * @property {string} notice
 * @property {Result | null} result
 * @property {Real[][]} points Number, f, violation, 1 if the best so far, coordinates.
 * @property {Real[][]} path Transition, coordinates of the current point.
 * @property {Real[][]} trials Transition, f and h of a filter's trial point.
 * @property {Real[][]} front Number, objectives and variables of each point that may have joined the front.
 * @property {{used?: number, quiet?: number, follows?: boolean}} clock In seconds, while it goes on.
 * @property {{seq: number, machine: string}[]} spans Where the run passes to another machine.
 * @property {number[][] | null} ranges Worth showing, for each variable.
 */

/** @typedef {{machine: string, state: string, vars: Vars}} Level */
/**
 * @typedef {object} Frame How a run stands after one transition.
 * @property {number} seq
 * @property {string} from
 * @property {string} event
 * @property {number} evaluations
 * @property {Real} f
 * @property {Real} violation
 * @property {Level[]} stack
 * @property {string[]} changed
 * @property {string} [compared] The numbers that decided its event.
 * @property {string} [failure] Why an evaluation of its action failed.
 * @property {boolean} [breakpoint]
 */

/** @typedef {{machine: string, state: string, condition: string}} Breakpoint */
/** @typedef {"goto" | "step" | "back" | "next" | "out" | "continue" | "reverse"} Command */
/** @typedef {{command: Command, from: number, count: number, breakpoints: Breakpoint[]}} Move */

/** @typedef {{left: number, right: number, bottom: number, top: number}} Box A region, in a plot's own units. */
/** @typedef {{x: number, y: number, width: number, height: number}} Rect A region of a canvas. */
/** @typedef {[number, number]} Pair */

/**
 * @typedef {object} Field The problem on a grid, row by row from the bottom left.
 * @property {number[]} variables
 * @property {Box} box
 * @property {number} columns
 * @property {number} rows
 * @property {Vars} [merit] If f is the merit of penbar, the variables that define it.
 * @property {number} best The best value on the grid; f holds each distance from it.
 * @property {(number | null)[]} f
 * @property {(number | null)[] | null} inequality The largest of them.
 * @property {(number | null)[][]} equalities
 */

/**
 * @typedef {object} Source A run, on the server or in a report.
 * @property {Run} run
 * @property {number} drawable How many of the variables, from the first, can be put on an axis.
 * @property {(variables: number[], since: number) => Promise<Progress>} progress
 * @property {() => Promise<Results>} results
 * @property {(move: Move) => Promise<Frame>} move
 * @property {(variables: number[], box: Box, columns: number, rows: number, merit?: Vars) => Promise<Field | null>} field
 */

/** @typedef {{name: string, default: Real, doc: string, range: string, choices?: string[], labels?: Record<string, string>}} Parameter */
/** @typedef {{name: string, aliases?: string[], doc: string, good_for: string, parameters: Parameter[] | null}} Machine */
/** @typedef {{machines: Machine[], problems: {name: string, group: string, about: string}[], given: Given | null}} Setup */
/** @typedef {{name: string, request: Request}} Given The problem of the command line, and how it was to be run. */
/** @typedef {{[field: string]: string | boolean | string[] | Record<string, string>}} Request */
/** @typedef {{problem: Problem, about: string, machines: string[]}} Checked */

export {};

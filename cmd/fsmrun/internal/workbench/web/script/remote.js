/** @import { Frame, Move, Progress, Run, Source } from "./types.js" */

/** The server's answer to a request that it will not carry out. */
export class Refusal extends Error {
  /** @param {{field?: string, message: string, excerpt?: string}} error */
  constructor({ field, message, excerpt }) {
    super(message);
    this.field = field ?? "";
    this.excerpt = excerpt ?? "";
  }
}

/**
 * Gets a route, or with a body posts to it.
 * @template Answer
 * @param {string} route
 * @param {object} [body] Sent as JSON, unless it is a file.
 * @param {string} [method]
 * @returns {Promise<Answer>}
 */
export async function ask(route, body, method = body ? "POST" : "GET") {
  // A browser logs each answer with a 4xx status as an error, and a typing mistake in the form is not one.
  const headers = { Prefer: "refusal-status=200" };
  const sent = body && { body: body instanceof File ? body : JSON.stringify(body) };
  const response = await fetch(`api/${route}`, { method, headers, ...sent }).catch(() => {
    throw new Error("The server does not answer. Is “fsmrun serve” still running?");
  });
  const answer = await response.json();
  if (answer?.error) throw new Refusal(answer.error);
  return answer;
}

/** A run that the server keeps. @implements {Source} */
export class RemoteRun {
  /** @param {Run} run */
  constructor(run) {
    this.run = run;
    this.drawable = run.problem.names.length;
  }

  /** @param {number[]} variables @param {number} since @returns {Promise<Progress>} */
  progress(variables, since) {
    return ask(`runs/${this.run.id}/progress`, { variables, since });
  }

  /** @type {Source["results"]} */
  results() {
    return ask(`runs/${this.run.id}/results`);
  }

  /** @param {Move} move @returns {Promise<Frame>} */
  move(move) {
    return ask(`runs/${this.run.id}/move`, move);
  }

  /** @type {Source["field"]} */
  field(variables, box, columns, rows, merit) {
    return ask(`runs/${this.run.id}/field`, { variables, box, columns, rows, merit });
  }
}

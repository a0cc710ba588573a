// An engine as the module has it: its options, its errors, and the queries that are open.

import { FAILED } from "./host.js";
import { Library, compile } from "./library.js";
import { Output } from "./streams.js";
import { Terms } from "./terms.js";
import { Compound, PrologError, PrologString, describe, formalError } from "./values.js";

/**
 * @typedef {object} Options
 * @property {number} [memoryLimit]
 * @property {number} [inferenceLimit]
 * @property {number} [timeLimit]
 * @property {boolean} [sandbox]
 * @property {string} [input]
 * @property {import("./streams.js").Writer} [output]
 * @property {import("./streams.js").Writer} [errorOutput]
 * @property {import("./library.js").Source} [wasm]
 *
 * @typedef {(terms: Terms, inputs: number, reply: number) => void} Callback
 * @typedef {{ pointer: number, isOpen?: boolean, isAbandoned?: boolean }} Query
 */

const OPTION_TYPES = new Map([
  ["memoryLimit", "number"],
  ["inferenceLimit", "number"],
  ["timeLimit", "number"],
  ["sandbox", "boolean"],
  ["input", "string"],
  ["output", "function"],
  ["errorOutput", "function"],
  ["wasm", ""],
]);
const KINDS = ["", "exception", "failed", "halt", "inference_limit", "time_limit", "cancelled", "load", "io"];
const MOST_MEMORY = 256 * 2 ** 20;

/** @param {string} message */
function usageError(message) {
  return formalError(message, new Compound("usage_error", new PrologString(message)));
}

/** @param {Options} options */
function checkOptions(options) {
  for (const [name, value] of Object.entries(options)) {
    const type = OPTION_TYPES.get(name);
    if (type === undefined) throw new TypeError(`there is no option ${name}`);
    if (value === undefined || !type) continue;
    if (typeof value !== type) throw new TypeError(`${name} must be a ${type}, not ${describe(value)}`);
    if (typeof value === "number" && !(value > 0)) throw new RangeError(`${name} must be above zero`);
  }
}

/**
 * The bytes of the C interface's options, at 32 bits.
 *
 * @param {Options} options
 * @param {number} input
 */
function layOut({ memoryLimit = 0, inferenceLimit = 0, timeLimit = 0, sandbox }, input) {
  const view = new DataView(new ArrayBuffer(112));
  /** @param {number} limit */
  const long = (limit) => BigInt(limit > Number.MAX_SAFE_INTEGER ? 0 : Math.ceil(limit));
  view.setUint32(0, Math.ceil(Math.min(memoryLimit, MOST_MEMORY)), true);
  view.setBigUint64(8, long(inferenceLimit), true);
  view.setBigUint64(16, long(timeLimit), true);
  view.setInt32(24, Number(Boolean(sandbox)), true);
  view.setInt32(28, input, true);
  return new Uint8Array(view.buffer);
}

export class Session {
  /** @type {Library | undefined} Dropping it gives all of its memory back. */
  #library = new Library();
  #whyClosed = "the engine has been freed";
  #isRunning = false;
  /** @type {ErrorOptions | undefined} What a callback last threw, in the call that is running. */
  #thrown;
  /** @type {Output[]} */
  #outputs = [];
  /** @type {Query[]} Those that have started and not ended, oldest first. */
  #open = [];
  /** @type {Query[]} Those that are not open, and that nothing can reach any more. */
  #garbage = [];
  /** @type {Callback[]} */
  callbacks = [];
  engine = 0;

  /**
   * @param {URL} wasm
   * @param {Options} options
   */
  async start(wasm, options) {
    checkOptions(options);
    this.#outputs = [new Output(options.output, "stdout"), new Output(options.errorOutput, "stderr")];
    /** @type {import("./host.js").Streams} */
    const streams = {
      read: () => 0,
      write: (stream, bytes) => (this.#attempt(() => this.#outputs[stream - 1].write(bytes)) ? 0 : FAILED),
      isTerminal: () => false,
    };
    const module = await compile(options.wasm ?? wasm);
    await this.#library?.start(module, streams, [], (...call) => this.#call(...call));
    this.engine = this.use((library) =>
      library.withText(options.input ?? "", (input) =>
        library.withBytes(layOut(options, input), (given) => this.run(library.c.engine_new, given)),
      ),
    );
  }

  /**
   * Lends the module to `work`, with a converter whose terms are freed afterwards.
   *
   * @template T
   * @param {(library: Library, terms: Terms) => T} work
   */
  use(work) {
    const library = this.#usable();
    const terms = new Terms(library);
    try {
      return work(library, terms);
    } catch (error) {
      throw error instanceof WebAssembly.RuntimeError ? this.#crash(library, error) : error;
    } finally {
      if (this.#library) terms.free();
    }
  }

  #usable() {
    if (!this.#library) throw usageError(this.#whyClosed);
    if (this.#isRunning) throw usageError("the engine is in use");
    return this.#library;
  }

  /**
   * Calls a function that may run Prolog, and throws the error that it leaves in its last argument.
   *
   * @param {(...args: number[]) => number} call
   * @param {number[]} args
   */
  run(call, ...args) {
    const library = this.#usable();
    const c = library.c;
    const result = this.#enter(library, () => call(...args, library.slot));
    const [error, thrown] = [library.word(library.slot), this.#thrown];
    this.#thrown = undefined;
    if (!error) return result;
    const kind = KINDS[c.error_kind_of(error)];
    const term = kind === "exception" ? new Terms(library).read(c.error_term(error)) : undefined;
    const message = library.text(c.error_message(error));
    const failure = new PrologError(message, kind === "halt" ? c.error_halt_status(error) : term, kind, thrown);
    c.error_free(error);
    throw failure;
  }

  /**
   * @param {Library} library
   * @param {() => number} call
   */
  #enter(library, call) {
    this.#isRunning = true;
    try {
      return call();
    } catch (error) {
      throw this.#crash(library, error);
    } finally {
      this.#isRunning = false;
      this.#outputs.forEach((output) => output.flush());
    }
  }

  /**
   * The module was stopped half way, so nothing in it can be trusted.
   *
   * @param {Library} library
   * @param {unknown} cause
   */
  #crash(library, cause) {
    this.#library = undefined;
    const resource = cause instanceof WebAssembly.RuntimeError ? "memory" : "stack";
    const message = library.panic || `the system has no more ${resource}`;
    this.#whyClosed = `the engine was stopped: ${message}`;
    const formal = library.panic ? ["rust_panic", new PrologString(message)] : ["resource_error", resource];
    return formalError(message, new Compound(String(formal[0]), formal[1]), { cause });
  }

  /**
   * Tells whether the user's code ran to its end. What it threw is kept.
   *
   * @param {() => void} work
   */
  #attempt(work) {
    try {
      work();
      return true;
    } catch (cause) {
      this.#thrown = { cause };
      return false;
    }
  }

  /**
   * @param {number} predicate
   * @param {number} inputs
   * @param {number} reply
   */
  #call(predicate, inputs, reply) {
    const library = /** @type {Library} */ (this.#library);
    const terms = new Terms(library);
    if (!this.#attempt(() => this.callbacks[predicate](terms, inputs, reply))) {
      const thrown = this.#thrown;
      // With no ball the module throws one of its own, so that earlier answers never stand.
      let ball = 0;
      this.#attempt(() => (ball = terms.make(ballOf(thrown?.cause))));
      this.#thrown = thrown;
      library.c.engine_reply_throw(reply, ball);
    }
    terms.free();
  }

  /**
   * Tells whether there is another answer. That ends the queries that started later.
   *
   * @param {Query} query
   */
  advance(query) {
    const library = this.#usable();
    this.#sweep();
    this.#end(query);
    this.#open.push(query);
    query.isOpen = true;
    return this.run(library.c.query_next, query.pointer) !== 0;
  }

  /**
   * Cuts a query, and ends those that started later.
   *
   * @param {Query} query
   */
  close(query) {
    const library = this.#library;
    if (!library || !query.pointer) return;
    if (this.#isRunning) return this.abandon(query);
    const pointer = query.pointer;
    this.#end(query);
    query.pointer = 0;
    this.#enter(library, () => library.c.query_free(pointer));
    this.#thrown = undefined;
  }

  /**
   * Has a query closed when no later one is open, since that would end those.
   *
   * @param {Query} query
   */
  abandon(query) {
    query.isAbandoned = true;
    if (!query.isOpen) this.#garbage.push(query);
  }

  /**
   * Notes that the queries from this one on are no longer open.
   *
   * @param {Query} query
   */
  #end(query) {
    for (let newest; query.isOpen && (newest = this.#open.pop());) {
      newest.isOpen = false;
      if (newest.isAbandoned) this.#garbage.push(newest);
    }
  }

  #sweep() {
    for (let newest; (newest = this.#open.at(-1))?.isAbandoned;) this.close(newest);
    this.#garbage.splice(0).forEach((query) => this.close(query));
  }

  cancel() {
    this.#library?.c.engine_cancel(this.engine);
  }

  free() {
    if (!this.#library) return;
    this.#usable();
    if (this.#open.length > 0) this.close(this.#open[0]);
    this.#library = undefined;
    this.callbacks = [];
  }
}

/** @param {unknown} error */
function ballOf(error) {
  if (error instanceof PrologError && error.kind === "exception" && error.term !== undefined) return error.term;
  const [name, message] = error instanceof Error ? [error.name, error.message] : ["Error", String(error)];
  return formalError("", new Compound("javascript_error", name, new PrologString(message))).term;
}

// An engine: its queries, the calls that mode lines make, and JavaScript functions as predicates.

import { Session } from "./session.js";
import { Compound, PrologError, Variable, checked, describe } from "./values.js";

/**
 * @typedef {import("./library.js").Library} Library
 * @typedef {import("./session.js").Query} Query
 * @typedef {import("./terms.js").Terms} Terms
 * @typedef {[mark: "+" | "-" | "?", type: string, value?: unknown]} Argument
 * @typedef {(...inputs: any[]) => unknown} Predicate
 * @typedef {"det" | "semidet" | "nondet" | "any"} Determinism
 */

/**
 * A goal's text, the values of its variables, and what to make of an answer.
 *
 * @template T
 * @typedef {[text: string, bindings: object, read: (library: Library, terms: Terms, query: number) => T]} Goal
 */

/** @type {FinalizationRegistry<() => void>} */
const forgotten = new FinalizationRegistry((abandon) => abandon());

export class Engine {
  #session;

  /** @param {Session} session */
  constructor(session) {
    if (!(session instanceof Session)) throw new TypeError(`use \`await ${new.target.name}.create()\``);
    this.#session = session;
  }

  /**
   * @param {URL} wasm
   * @param {import("./session.js").Options} options
   */
  static async _start(wasm, options) {
    const session = new Session();
    await session.start(wasm, options);
    return new this(session);
  }

  /**
   * @param {string} goal
   * @param {object} [bindings]
   */
  query(goal, bindings = {}) {
    return this.#answers([goal, bindings, byName]);
  }

  /**
   * @param {string} goal
   * @param {object} [bindings]
   */
  once(goal, bindings = {}) {
    return this.#first([goal, bindings, byName]);
  }

  /** @param {string} text */
  consult(text) {
    const session = this.#session;
    session.use((library) => library.withText(text, (it) => session.run(library.c.engine_consult, session.engine, it)));
  }

  /** @param {unknown} clause */
  assertz(clause) {
    const session = this.#session;
    session.use(({ c }, terms) => session.run(c.engine_assert, session.engine, terms.make(clause)));
  }

  /**
   * @param {string} name
   * @param {Predicate} predicate
   * @param {{ inputs?: number, outputs?: number }} [counts]
   */
  define(name, predicate, { inputs = predicate?.length, outputs = 1 } = {}) {
    if (typeof predicate !== "function") throw new TypeError(`expected a function, found ${describe(predicate)}`);
    this.#define(name, predicate, Array(inputs).fill("any"), Array(outputs).fill("any"), "any");
  }

  cancel() {
    this.#session.cancel();
  }

  free() {
    this.#session.free();
  }

  /**
   * @param {Record<string, Predicate>} host
   * @param {string} method
   * @param {[name: string, inputs: string[], outputs: string[], how: Determinism]} line
   */
  _supply(host, method, ...[name, ...mode]) {
    if (typeof host?.[method] !== "function") throw new TypeError(`the host has no method ${method}`);
    this.#define(name, host[method].bind(host), ...mode);
  }

  /** @type {(module: string, name: string, args: Argument[]) => unknown} */
  _det(module, name, args) {
    const answer = this.#first(typedGoal(module, name, args, (outputs) => outputs));
    if (answer) return shaped(answer);
    throw new PrologError(`${name}/${args.length} is declared det, but failed`, undefined, "failed");
  }

  /** @type {(module: string, name: string, args: Argument[]) => unknown} */
  _semidet(module, name, args) {
    const answer = this.#first(typedGoal(module, name, args, (outputs) => outputs));
    return args.every(([mark]) => mark === "+") ? answer !== undefined : answer && shaped(answer);
  }

  /** @type {(module: string, name: string, args: Argument[]) => Iterable<unknown>} */
  _nondet(module, name, args) {
    return this.#answers(typedGoal(module, name, args, shaped));
  }

  /**
   * @param {string} name
   * @param {Predicate} predicate
   * @param {string[]} inputs
   * @param {string[]} outputs
   * @param {Determinism} how
   */
  #define(name, predicate, inputs, outputs, how) {
    const session = this.#session;
    session.use((library) => {
      const [c, number] = [library.c, session.callbacks.length];
      session.callbacks.push((terms, given, reply) => {
        const values = inputs.map((type, index) => terms.readAs(type, library.word(given + 4 * index)));
        for (const row of rows(predicate(...values), outputs.length, how)) {
          const made = outputs.map((type, index) => terms.make(checked(type, row[index])));
          library.withArray(made, (array) => c.engine_reply_add(reply, array));
        }
        c.engine_reply_fail(reply);
      });
      const rest = [inputs.length, outputs.length, c.predicate_callback(), number];
      library.withText(name, (text) => session.run(c.engine_define, session.engine, text, ...rest));
    });
  }

  /**
   * @param {Goal<unknown>} goal
   * @returns {Query}
   */
  #open([text, bindings]) {
    if (typeof bindings !== "object") throw new TypeError(`expected bindings, found ${describe(bindings)}`);
    const session = this.#session;
    return session.use((library, terms) => {
      const c = library.c;
      const made = Object.entries(bindings).map(([name, value]) => ({ name, term: terms.make(value) }));
      const pointer = library.withText(text, (goal) => c.query_new(session.engine, goal));
      for (const { name, term } of made) library.withText(name, (it) => c.query_bind(pointer, it, term));
      return { pointer };
    });
  }

  /**
   * @template T
   * @param {Goal<T>} goal
   */
  #first(goal) {
    return this.#search(this.#open(goal), goal[2], true).next().value;
  }

  /**
   * @template T
   * @param {Goal<T>} goal
   */
  #answers(goal) {
    const query = this.#open(goal);
    const answers = this.#search(query, goal[2], false);
    forgotten.register(answers, abandoner(new WeakRef(this.#session), query));
    return answers;
  }

  /**
   * @template T
   * @param {Query} query
   * @param {Goal<T>[2]} read
   * @param {boolean} isOnce
   * @returns {Generator<T, T | undefined>}
   */
  *#search(query, read, isOnce) {
    const session = this.#session;
    try {
      while (session.use(() => session.advance(query))) {
        const answer = session.use((library, terms) => read(library, terms, query.pointer));
        if (isOnce) return answer;
        yield answer;
      }
      return undefined;
    } finally {
      session.close(query);
    }
  }
}

// For `using`, where the runtime has that.
if (Symbol.dispose) Object.assign(Engine.prototype, { [Symbol.dispose]: Engine.prototype.free });

/**
 * A function of its own, so that the closure holds neither the iterator nor the engine.
 *
 * @param {WeakRef<Session>} session
 * @param {Query} query
 */
function abandoner(session, query) {
  return () => void (query.pointer && session.deref()?.abandon(query));
}

/** @type {Goal<Record<string, unknown>>[2]} */
function byName(library, terms, query) {
  const entries = [];
  for (let name; (name = library.c.query_variable_name(query, entries.length));) {
    const term = library.c.query_get(query, name);
    entries.push([library.takeText(name), terms.read(term)]);
  }
  return Object.fromEntries(entries);
}

/**
 * @template T
 * @param {string} module
 * @param {string} name
 * @param {Argument[]} args
 * @param {(outputs: unknown[]) => T} finish
 * @returns {Goal<T>}
 */
function typedGoal(module, name, args, finish) {
  const values = args.map(([mark, type, value]) =>
    mark !== "+" && value === undefined ? new Variable() : checked(type, value),
  );
  const wanted = args.flatMap(([mark], index) => (mark === "+" ? [] : [index]));
  const call = [new Compound(":", module, new Compound(name, ...values)), wanted.map((index) => values[index])];
  /** @type {Goal<T>[2]} */
  const read = (library, terms, query) => {
    const found = library.withText("Outputs", (it) => library.c.query_get(query, it));
    return finish(wanted.map((index, at) => terms.readAs(args[index][1], library.c.term_at(found, at))));
  };
  return ["_Call = [_Goal, Outputs], _Goal", { _Call: call }, read];
}

/** @param {unknown[]} outputs */
function shaped(outputs) {
  return outputs.length > 1 ? outputs : outputs[0];
}

/**
 * The outputs of each answer that a function's result stands for.
 *
 * @param {any} result
 * @param {number} outputs
 * @param {Determinism} how
 * @returns {Iterable<unknown[]>}
 */
function* rows(result, outputs, how) {
  // A promise is truthy, so a check that says no would pass.
  if (typeof result?.then === "function" || result?.[Symbol.asyncIterator]) {
    throw new TypeError("a predicate cannot be asynchronous");
  }
  const isMany = how === "nondet" || (how === "any" && typeof result?.next === "function");
  const succeeds = how === "det" || (outputs > 0 ? result !== undefined : Boolean(result));
  if (isMany && typeof result === "string") throw new TypeError("expected answers, found a string");
  for (const answer of isMany ? result : succeeds ? [result] : []) {
    if (outputs > 1 && !(Array.isArray(answer) && answer.length === outputs)) {
      throw new TypeError(`expected an array of ${outputs} outputs, found ${describe(answer)}`);
    }
    yield outputs > 1 ? answer : [answer];
  }
}

/** A `number` when that is exact, and otherwise a `bigint`. */
export type Integer = number | bigint;

/** The value of each variable whose name does not start with `_`. */
export type Answer = Record<string, any>;

/** Each is found when it is asked for. Leaving a `for` loop cuts the goal, as does `return()`. */
export type Answers<T> = Generator<T, void, undefined>;

/** An unbound variable. Within one call or one answer, the same object is the same variable. */
export class Variable {
  private readonly brand: never;
}

/** `new Compound("point", 1, 2)` is `point(1, 2)`. */
export class Compound {
  constructor(name: string, ...args: unknown[]);
  readonly name: string;
  readonly args: any[];
}

/** Goes in as a Prolog string. A plain `string` goes in as an atom. */
export class PrologString {
  constructor(text: string);
  readonly text: string;
}

/** Goes in as a float. A plain `number` that is whole goes in as an integer. */
export class Float {
  constructor(value: number);
  readonly value: number;
}

/** A fraction, such as `1r3`. */
export class Rational {
  constructor(numerator: Integer, denominator: Integer);
  readonly numerator: bigint;
  readonly denominator: bigint;
}

/** Why a query gave no answer, other than that there is none. */
export class PrologError extends Error {
  constructor(message: string, term?: unknown);
  readonly kind: "exception" | "failed" | "halt" | "inference_limit" | "time_limit" | "cancelled" | "load" | "io";
  /** What was thrown, or the status of `halt`. */
  readonly term: any;
}

export interface Options {
  /** In bytes. The default, and the most, is 256 MiB. */
  memoryLimit?: number;
  /** The calls of each query, over all its answers. */
  inferenceLimit?: number;
  /** The milliseconds that each query runs, over all its answers. */
  timeLimit?: number;
  /** Refuses files, commands and the environment with a `permission_error`, and fixes the memory limit. */
  sandbox?: boolean;
  /** What `user_input` holds. By default, nothing. */
  input?: string;
  /** Takes what is written to `user_output`. By default that goes to standard output, or to the console. */
  output?: (text: string) => void;
  /** The same for `user_error`, where warnings go. */
  errorOutput?: (text: string) => void;
  /** The `.wasm` file, if it is not beside this one: its address, its bytes, a response or a compiled module. */
  wasm?: string | object;
}

/** A Prolog system of its own. */
export class Engine {
  protected constructor();

  /** Each answer of a goal. Bindings are terms, and are never read as text. */
  query(goal: string, bindings?: object): Answers<Answer>;

  /** The first answer of a goal, if it has one. */
  once(goal: string, bindings?: object): Answer | undefined;

  /** Loads Prolog text, and runs its directives. */
  consult(text: string): void;

  /** Adds a fact or a rule after the others of its predicate. */
  assertz(clause: unknown): void;

  /**
   * Makes a function a predicate: its parameters are the first arguments, and its result the rest.
   *
   * `undefined` fails, as does any falsy result with no outputs. Several outputs are an array. If the result
   * is an iterator, each item is an answer.
   */
  define(name: string, predicate: (...inputs: any[]) => unknown, counts?: { inputs?: number; outputs?: number }): void;

  /** Stops the query that has called this, or else the next. */
  cancel(): void;

  /** Cuts the open queries and lets go of the engine's memory, as the collector would in time. */
  free(): void;
}

/** Where the runtime has `using`, that frees an engine. */
export interface Engine extends Disposal {}
type Disposal = SymbolConstructor extends { readonly dispose: infer Key extends symbol }
  ? Record<Key, () => void>
  : object;

// JavaScript values as Prolog terms, and back. Both directions keep sharing, and neither recurses.

import { encode } from "./library.js";
import { Compound, Float, PrologString, Rational, Variable, describe, formalError, isList } from "./values.js";

const [VARIABLE, ATOM, INTEGER, BIG_INTEGER, FLOAT, STRING, LIST, COMPOUND, RATIONAL] = [1, 2, 3, 4, 5, 6, 7, 8, 9];

/** @type {Map<string, unknown>} */
const CONSTANTS = new Map(Object.entries({ true: true, false: false, null: null }));

/** Converts the terms of one call. `free` frees those that it has made. */
export class Terms {
  #library;
  #c;
  /** @type {number[]} */
  #owned = [];
  /** @type {Map<unknown, number>} The term of each `Variable`. */
  #made = new Map();
  /** @type {Map<bigint, Variable>} */
  #variables = new Map();

  /** @param {import("./library.js").Library} library */
  constructor(library) {
    this.#library = library;
    this.#c = library.c;
  }

  free() {
    for (const term of this.#owned.splice(0)) this.#c.term_free(term);
  }

  /** @param {unknown} root */
  make(root) {
    /** @type {number[]} */
    const built = [];
    /** @type {Map<unknown, number>} The term of each object, or 0 while its parts are being made. */
    const made = new Map();
    /** @type {{ value: unknown, parts: ArrayLike<unknown>, done: number }[]} */
    const pending = [];
    /** @param {unknown} value */
    const enter = (value) => {
      const known = typeof value === "object" ? (made.get(value) ?? this.#made.get(value)) : undefined;
      if (known === 0) throw new TypeError("a value that contains itself cannot be a term");
      const parts = known ? undefined : partsOf(value);
      if (parts) {
        made.set(value, 0);
        pending.push({ value, parts, done: 0 });
      } else {
        built.push(known ?? this.#own(this.#leaf(value), value));
      }
    };
    enter(root);
    for (let top; (top = pending.at(-1));) {
      if (top.done < top.parts.length) {
        enter(top.parts[top.done++]);
        continue;
      }
      const term = this.#own(this.#whole(top.value, built.splice(built.length - top.done)), top.value);
      made.set(top.value, term);
      built.push(term);
      pending.pop();
    }
    return built[0];
  }

  /**
   * @param {number} term
   * @param {unknown} value
   */
  #own(term, value) {
    if (!term) throw new RangeError(`${describe(value)} cannot be a Prolog term`);
    this.#owned.push(term);
    if (value instanceof Variable) this.#made.set(value, term);
    return term;
  }

  /**
   * @param {unknown} value
   * @param {number[]} parts
   */
  #whole(value, parts) {
    const [library, c] = [this.#library, this.#c];
    if (isList(value)) return library.withArray(parts, (items) => c.term_new_list(items, parts.length));
    return library.withText(value instanceof Compound ? value.name : "$dict", (name) =>
      library.withArray(parts, (items) => c.term_new_compound(name, items, parts.length)),
    );
  }

  /** @param {unknown} value */
  #leaf(value) {
    const c = this.#c;
    if (typeof value === "number") {
      return Number.isSafeInteger(value) ? c.term_new_integer(BigInt(value)) : c.term_new_float(value);
    }
    if (typeof value === "string" || typeof value === "boolean" || value === null) {
      return this.#newText(String(value), 0);
    }
    if (typeof value === "bigint") {
      return BigInt.asIntN(64, value) === value ? c.term_new_integer(value) : this.#parse(`${value}`);
    }
    if (value instanceof PrologString) return this.#newText(value.text, 1);
    if (value instanceof Float) return c.term_new_float(value.value);
    if (value instanceof Rational) return this.#parse(`${value.numerator}r${value.denominator}`);
    if (value instanceof Variable) return c.term_new_variable();
    throw new TypeError(`${describe(value)} cannot be a Prolog term`);
  }

  /**
   * @param {string} text
   * @param {number} isString
   */
  #newText(text, isString) {
    return this.#library.withBytes(encode(text), (start, count) => this.#c.term_new_text(start, count, isString));
  }

  /** @param {string} text */
  #parse(text) {
    return this.#library.withText(text, (start) => this.#c.term_parse(start, 0));
  }

  /**
   * Reads an argument that has this type in a mode line.
   *
   * @param {string} type
   * @param {number} term
   * @returns {unknown}
   */
  readAs(type, term) {
    const [c, kind] = [this.#c, this.#c.term_kind_of(term)];
    if (type === "any" || (type === "list any" && kind === LIST)) return this.read(term);
    if (type.startsWith("list ") && kind === LIST) {
      const element = type.slice(5);
      return Array.from({ length: c.term_count(term) }, (_, index) => this.readAs(element, c.term_at(term, index)));
    }
    if (type === "atom" || type === "string") {
      if (kind === ATOM || kind === STRING) return this.#text(term);
      if (kind === LIST && c.term_count(term) === 0) return "[]";
    }
    const value = this.read(term);
    if (type === "integer" && (kind === INTEGER || kind === BIG_INTEGER)) return value;
    if ((type === "float" && typeof value === "number") || (type === "boolean" && typeof value === "boolean")) {
      return value;
    }
    const [expected] = type.split(" ");
    const formal = kind === VARIABLE ? "instantiation_error" : new Compound("type_error", expected, value);
    throw formalError(`Type error: expected ${expected}, found ${describe(value)}`, formal);
  }

  /** @param {number} root */
  read(root) {
    const c = this.#c;
    /** @type {Map<number, unknown>} A list or compound is known by the address of its first part. */
    const seen = new Map();
    /** @type {{ term: number, count: number, parts: unknown[] }[]} */
    const pending = [{ term: 0, count: 1, parts: [] }];
    for (let term = root; ;) {
      const kind = c.term_kind_of(term);
      const count = kind === LIST || kind === COMPOUND ? c.term_count(term) : 0;
      const known = count ? seen.get(c.term_at(term, 0)) : this.#readLeaf(kind, term);
      if (known === undefined) pending.push({ term, count, parts: [] });
      else pending[pending.length - 1].parts.push(known);
      let top = pending[pending.length - 1];
      while (top.parts.length === top.count) {
        if (!top.term) return top.parts[0];
        const value = c.term_kind_of(top.term) === LIST ? top.parts : this.#compound(top.term, top.parts);
        seen.set(c.term_at(top.term, 0), value);
        pending.pop();
        top = pending[pending.length - 1];
        top.parts.push(value);
      }
      term = c.term_at(top.term, top.parts.length);
    }
  }

  /**
   * @param {number} kind
   * @param {number} term
   */
  #readLeaf(kind, term) {
    switch (kind) {
      case INTEGER: {
        const value = this.#c.term_integer(term);
        return Number.isSafeInteger(Number(value)) ? Number(value) : value;
      }
      case ATOM: {
        const name = this.#text(term);
        return CONSTANTS.has(name) ? CONSTANTS.get(name) : name;
      }
      case FLOAT:
        return this.#c.term_float(term);
      case STRING:
        return this.#text(term);
      case BIG_INTEGER:
        return BigInt(this.#text(term));
      case RATIONAL: {
        const [numerator, denominator] = this.#text(term).split("r").map(BigInt);
        return new Rational(numerator, denominator);
      }
      case LIST:
        return [];
      case COMPOUND:
        return new Compound(this.#text(term));
    }
    const number = this.#c.term_variable_id(term);
    const variable = this.#variables.get(number) ?? new Variable();
    this.#variables.set(number, variable);
    this.#made.set(variable, term);
    return variable;
  }

  /**
   * @param {number} term
   * @param {unknown[]} parts
   */
  #compound(term, parts) {
    const name = this.#text(term);
    // Spreading the parts could overflow the stack.
    if (name !== "$dict" || parts.length % 2 === 0) return Object.assign(new Compound(name), { args: parts });
    const entries = [];
    for (let index = 2; index < parts.length; index += 2) {
      entries.push([Array.isArray(parts[index]) ? "[]" : String(parts[index]), parts[index - 1]]);
    }
    return Object.fromEntries(entries);
  }

  /** @param {number} term */
  #text(term) {
    const library = this.#library;
    return library.takeText(this.#c.term_text(term, library.slot), library.word(library.slot));
  }
}

/**
 * @param {unknown} value
 * @returns {ArrayLike<unknown> | undefined}
 */
function partsOf(value) {
  if (typeof value !== "object" || value === null) return undefined;
  if (isList(value)) return value;
  if (value instanceof Compound) return value.args;
  // A plain object may come from another realm, which has an `Object.prototype` of its own.
  const isPlain = Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype) === null;
  if (!isPlain && !(value instanceof Map)) return undefined;
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  for (const [key] of entries) {
    if (typeof key !== "string" && !Number.isSafeInteger(key)) {
      throw new TypeError(`a dict's key must be a string or an integer, not ${describe(key)}`);
    }
  }
  // A dict is '$dict'(Tag, Value, Key, ...), with its keys in the standard order.
  const given = entries.filter(([, part]) => part !== undefined).sort(([a], [b]) => compareKeys(a, b));
  return [new Variable(), ...given.flatMap(([key, part]) => [part, key])];
}

/**
 * Numbers come first. Text goes by code points, which is not the order of JavaScript's `<`.
 *
 * @param {string | number} a
 * @param {string | number} b
 */
function compareKeys(a, b) {
  if (typeof a === "number") return typeof b === "number" ? a - b : -1;
  if (typeof b === "number") return 1;
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}

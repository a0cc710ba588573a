// The kinds of term that JavaScript has no value for, and errors.

export class Variable {}

export class Compound {
  /**
   * @param {string} name
   * @param {unknown[]} args
   */
  constructor(name, ...args) {
    this.name = name;
    this.args = args;
  }
}

export class PrologString {
  /** @param {string} text */
  constructor(text) {
    this.text = text;
  }
}

export class Float {
  /** @param {number} value */
  constructor(value) {
    this.value = value;
  }
}

export class Rational {
  /**
   * @param {number | bigint} numerator
   * @param {number | bigint} denominator
   */
  constructor(numerator, denominator) {
    this.numerator = BigInt(numerator);
    this.denominator = BigInt(denominator);
    if (this.denominator <= 0n) throw new RangeError("a denominator must be above zero");
  }
}

export class PrologError extends Error {
  /**
   * @param {string} message
   * @param {unknown} [term]
   * @param {string} [kind]
   * @param {ErrorOptions} [options]
   */
  constructor(message, term, kind = "exception", options = undefined) {
    super(message, options);
    this.name = "PrologError";
    this.term = term;
    this.kind = kind;
  }
}

/**
 * An error as Prolog would have thrown it.
 *
 * @param {string} message
 * @param {unknown} formal
 * @param {ErrorOptions} [options]
 */
export function formalError(message, formal, options) {
  return new PrologError(message, new Compound("error", formal, new Variable()), "exception", options);
}

/**
 * A few words for a value, in a message.
 *
 * @param {unknown} value
 */
export function describe(value) {
  if (typeof value === "string") return JSON.stringify(value);
  if (value instanceof Compound) return `${value.name}/${value.args.length}`;
  if (Object(value) !== value) return String(value);
  return `an instance of ${Object.getPrototypeOf(value)?.constructor?.name ?? "Object"}`;
}

/**
 * What to pass for an argument that has this type in a mode line.
 *
 * @param {string} type
 * @param {unknown} value
 * @returns {unknown}
 */
export function checked(type, value) {
  if (type === "any") return value;
  if (type.startsWith("list ") && isList(value)) return Array.from(value, (it) => checked(type.slice(5), it));
  if (typeof value === "string") {
    if (type === "atom") return value;
    if (type === "string") return new PrologString(value);
    if (type === "codes") return Array.from(value, (character) => character.codePointAt(0));
  }
  if (type === "integer" && (Number.isSafeInteger(value) || typeof value === "bigint")) return value;
  if (type === "float" && typeof value === "number") return new Float(value);
  if (type === "boolean" && typeof value === "boolean") return value;
  const expected = type === "codes" ? "string" : type.replaceAll(" ", " of ");
  throw new TypeError(`expected ${expected}, found ${describe(value)}`);
}

/**
 * @param {unknown} value
 * @returns {value is ArrayLike<unknown>}
 */
export function isList(value) {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof DataView));
}

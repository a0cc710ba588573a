// The module's C interface, and the memory that it reads and writes.

import { Instance, decoder, encoder } from "./host.js";

/**
 * Each takes and gives pointers and small numbers, but for the two that are spelled out.
 *
 * @typedef {Record<Name, (...args: number[]) => number> & {
 *   term_new_integer(value: bigint): number,
 *   term_integer(term: number): bigint,
 *   term_variable_id(term: number): bigint,
 * }} Functions
 *
 * @typedef {"connect" | "allocate" | "free" | "predicate_callback"
 *   | `engine_${"new" | "free" | "cancel" | "consult" | "assert" | "define"}`
 *   | `engine_reply_${"add" | "fail" | "throw"}`
 *   | `query_${"new" | "bind" | "next" | "get" | "variable_name" | "free"}`
 *   | `error_${"kind_of" | "message" | "term" | "halt_status" | "free"}`
 *   | `term_new_${"variable" | "text" | "float" | "list" | "compound"}`
 *   | `term_${"parse" | "free" | "kind_of" | "float" | "text" | "count" | "at"}`} Name
 */

const PREFIX = "prolog_";
const LONE_SURROGATE = /\p{Surrogate}/u;

export class Library extends Instance {
  c = /** @type {Functions} */ ({});
  /** A word for a function to leave a result in. */
  slot = 0;
  #view = new DataView(new ArrayBuffer(0));

  /**
   * @override
   * @param {Parameters<Instance["start"]>} parts
   */
  async start(...parts) {
    await super.start(...parts);
    const named = Object.entries(this.exports).map(([name, it]) => [name.replace(PREFIX, ""), it]);
    this.c = Object.fromEntries(named);
    this.c.connect();
    this.slot = this.c.allocate(4);
  }

  get view() {
    if (this.#view.buffer !== this.buffer) this.#view = new DataView(this.buffer);
    return this.#view;
  }

  /** @param {number} address */
  word(address) {
    return this.view.getInt32(address >>> 0, true);
  }

  /**
   * Lends `use` a copy of the bytes, with a zero after them.
   *
   * @template T
   * @param {Uint8Array} bytes
   * @param {(start: number, count: number) => T} use
   */
  withBytes(bytes, use) {
    const start = this.c.allocate(bytes.length + 1);
    try {
      const block = this.bytes(start, bytes.length + 1);
      block.set(bytes);
      block[bytes.length] = 0;
      return use(start, bytes.length);
    } finally {
      this.c.free(start);
    }
  }

  /**
   * Lends `use` a C string.
   *
   * @template T
   * @param {string} text
   * @param {(start: number) => T} use
   */
  withText(text, use) {
    const bytes = encode(text);
    if (bytes.includes(0)) throw new RangeError("this text cannot hold a NUL character");
    return this.withBytes(bytes, use);
  }

  /**
   * Lends `use` a C array.
   *
   * @template T
   * @param {number[]} pointers
   * @param {(start: number) => T} use
   */
  withArray(pointers, use) {
    const start = this.c.allocate(4 * pointers.length);
    const view = this.view;
    pointers.forEach((pointer, index) => view.setInt32((start >>> 0) + 4 * index, pointer, true));
    const result = use(start);
    this.c.free(start);
    return result;
  }

  /**
   * @param {number} start
   * @param {number} [count] By default, up to the first zero.
   */
  text(start, count = new Uint8Array(this.buffer, start >>> 0).indexOf(0)) {
    return decoder.decode(this.bytes(start, count));
  }

  /**
   * Reads text and frees it.
   *
   * @param {number} start
   * @param {number} [count]
   */
  takeText(start, count) {
    const text = this.text(start, count);
    this.c.free(start);
    return text;
  }
}

/** @param {string} text */
export function encode(text) {
  if (typeof text !== "string") throw new TypeError(`expected a string, found ${typeof text}`);
  if (LONE_SURROGATE.test(text)) throw new RangeError("this text has half of a surrogate pair");
  return encoder.encode(text);
}

/** @typedef {WebAssembly.Module | BufferSource | Response | URL | string} Source */

/** @type {Map<string, Promise<WebAssembly.Module>>} */
const compiled = new Map();

/**
 * Compiles each address once.
 *
 * @param {Source} source
 * @returns {Promise<WebAssembly.Module>}
 */
export async function compile(source) {
  if (ArrayBuffer.isView(source) || source instanceof ArrayBuffer) {
    return WebAssembly.compile(/** @type {BufferSource} */ (source));
  }
  if (typeof source === "string" || source instanceof URL) {
    const address = String(source);
    const module = compiled.get(address) ?? read(address).then(compile);
    compiled.set(address, module);
    module.catch(() => compiled.delete(address));
    return module;
  }
  if (source instanceof WebAssembly.Module) return source;
  const response = /** @type {Response} */ (source);
  if (!response.ok) throw new Error(`cannot load ${response.url}: status ${response.status}`);
  if (response.headers.get("content-type") === "application/wasm") return WebAssembly.compileStreaming(response);
  return WebAssembly.compile(await response.arrayBuffer());
}

/**
 * @param {string} address
 * @returns {Promise<Source>}
 */
async function read(address) {
  if (!globalThis.process?.versions?.node || /^(https?|data|blob):/.test(address)) return fetch(address);
  // In a variable, so that a bundler does not look for it.
  const files = "node:fs/promises";
  const { readFile } = await import(/* webpackIgnore: true */ /* @vite-ignore */ files);
  return readFile(address.startsWith("file:") ? new URL(address) : address);
}

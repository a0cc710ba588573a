// Where an engine's output goes.

/** @typedef {(text: string) => void} Writer */

/** One of an engine's two output streams. */
export class Output {
  #decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  #write;
  /** @type {Writer | undefined} The console, which takes whole lines. */
  #log;
  #line = "";

  /**
   * @param {Writer | undefined} write
   * @param {"stdout" | "stderr"} name
   */
  constructor(write, name) {
    const stream = globalThis.process?.[name];
    this.#write = write ?? (stream ? (/** @type {string} */ text) => stream.write(text) : undefined);
    if (!this.#write) this.#log = (line) => console[name === "stdout" ? "log" : "error"](line);
  }

  /** @param {Uint8Array} bytes */
  write(bytes) {
    const [text, write] = [this.#decoder.decode(bytes, { stream: true }), this.#write];
    if (write) return void write(text);
    const lines = (this.#line + text).split("\n");
    this.#line = lines.pop() ?? "";
    lines.forEach((line) => this.#log?.(line));
  }

  /** Shows a line that has not ended. */
  flush() {
    if (this.#line) this.#log?.(this.#line);
    this.#line = "";
  }
}

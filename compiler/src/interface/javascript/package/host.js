// What the WebAssembly imports: a clock, a time zone and streams.

/**
 * An import must not throw, as that would leave the engine half way through a step. So neither may these.
 *
 * @typedef {object} Streams
 * @property {(buffer: Uint8Array) => number} read Fills the buffer's start. Gives the count, or `FAILED`.
 * @property {(stream: number, bytes: Uint8Array) => number} write Gives 0, `FAILED` or `CLOSED`.
 * @property {(stream: number) => boolean} isTerminal
 */

export const FAILED = -1;
export const CLOSED = -2;

export const encoder = new TextEncoder();
export const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** One instance of a module, with a memory of its own. */
export class Instance {
  /** @type {WebAssembly.Exports} */
  exports = {};
  /** Why the module stopped, if it was a bug. */
  panic = "";

  /**
   * @param {WebAssembly.Module} module
   * @param {Streams} streams
   * @param {string[]} commandLine
   * @param {(predicate: number, inputs: number, reply: number) => void} call
   */
  async start(module, streams, commandLine, call) {
    /** @type {(text: string, buffer: number, room: number) => number} */
    const offer = (text, buffer, room) => {
      const bytes = encoder.encode(text);
      this.bytes(buffer, room).set(bytes.subarray(0, room));
      return bytes.length;
    };
    const origin = performance.timeOrigin;
    /** @type {Record<string, (a: number, b: number, c: number) => unknown>} */
    const host = {
      now: () => origin + performance.now(),
      wait,
      entropy: Math.random,
      zone: (seconds, buffer, room) => offer(zone(new Date(seconds * 1000)), buffer, room),
      argument_text: (buffer, room) => offer(commandLine.map((word) => `${word}\0`).join(""), buffer, room),
      is_terminal: streams.isTerminal,
      read: (buffer, room) => streams.read(this.bytes(buffer, room)),
      write: (stream, start, count) => streams.write(stream, this.bytes(start, count)),
      panicked: (start, count) => (this.panic = decoder.decode(this.bytes(start, count))),
      call,
    };
    this.exports = (await WebAssembly.instantiate(module, { host })).exports;
  }

  /**
   * A view that is good until the module next runs. An address past 2 GiB arrives as a negative number.
   *
   * @param {number} start
   * @param {number} count
   */
  bytes(start, count) {
    return new Uint8Array(this.buffer, start >>> 0, count);
  }

  get buffer() {
    return /** @type {WebAssembly.Memory} */ (this.exports.memory).buffer;
  }
}

/** @param {number} milliseconds */
function wait(milliseconds) {
  try {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
  } catch {
    // A page may not block its thread, so the caller goes on asking for the time.
  }
}

/** @type {Map<string, string | undefined>} Finding a name is slow. */
const zoneNames = new Map();

/**
 * The seconds west of Greenwich, whether it is summer time, and the zone's name.
 *
 * @param {Date} date
 */
function zone(date) {
  const minutes = date.getTimezoneOffset();
  if (Number.isNaN(minutes)) return "";
  const seasons = [0, 6].map((month) => new Date(new Date(date).setMonth(month, 1)).getTimezoneOffset());
  const season = `${Math.round(minutes * 60)} ${minutes < Math.max(...seasons)}`;
  if (!zoneNames.has(season)) {
    const parts = new Intl.DateTimeFormat("en", { timeZoneName: "short" }).formatToParts(date);
    zoneNames.set(season, parts.find((part) => part.type === "timeZoneName")?.value);
  }
  return `${season} ${zoneNames.get(season)}`;
}

// Runs a program in Node, as an executable would.

import { CLOSED, FAILED, Instance } from "./package/host.js";

/** @param {string} base64 The module. */
export async function run(base64) {
  const [fs, tty] = await Promise.all([import("node:fs"), import("node:tty")]);
  const instance = new Instance();
  const streams = {
    isTerminal: tty.isatty,
    /** @param {Uint8Array} buffer */
    read: (buffer) => patiently(() => fs.readSync(0, buffer)),
    /** @type {(stream: number, bytes: Uint8Array) => number} */
    write(stream, bytes) {
      for (let done = 0; done < bytes.length;) {
        const count = patiently(() => fs.writeSync(stream, bytes, done));
        if (count < 0) return count;
        done += count;
      }
      return 0;
    },
  };
  const module = await WebAssembly.compile(Buffer.from(base64, "base64"));
  await instance.start(module, streams, process.argv.slice(1), () => {});
  try {
    process.exitCode = /** @type {() => number} */ (instance.exports.run_program)();
  } catch (error) {
    if (!(error instanceof WebAssembly.RuntimeError)) throw error;
    fs.writeSync(2, `ERROR: ${instance.panic || "the system has no more memory"}\n`);
    process.exitCode = 2;
  }
}

/**
 * Waits for a stream that does not block.
 *
 * @param {() => number} transfer
 */
function patiently(transfer) {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      const { code } = /** @type {NodeJS.ErrnoException} */ (error);
      if (code === "EOF") return 0;
      if (code !== "EAGAIN" && code !== "EINTR") return code === "EPIPE" ? CLOSED : FAILED;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

// The cases of behaviour.js, and those that need Node. It runs with `--expose-gc`.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { mock } from "node:test";
import { setTimeout } from "node:timers/promises";

import { cases, report } from "./behaviour.js";
import { Rules } from "./out/rules/rules.js";

cases["the collector cuts a forgotten goal, but never under one that is in use"] = async () => {
  let output = "";
  const engine = await Rules.create({ output: (text) => (output += text) });
  engine.query("call_cleanup(member(_, [1, 2]), write(cut))").next();
  const kept = engine.count(1);
  kept.next();
  for (let round = 0; round < 10; round++) await setTimeout(5, globalThis.gc());
  assert.deepEqual([engine.total([1]), kept.next().value, output], [1, 2, ""]);
  kept.return();
  assert.deepEqual([engine.total([1]), output], [1, "cut"]);
};

cases["calls leak nothing"] = async () => {
  const instantiate = mock.method(WebAssembly, "instantiate");
  const engine = await Rules.create();
  const { memory } = (await instantiate.mock.calls[0].result).exports;
  mock.restoreAll();
  engine.define("echo", (term) => term);
  const sizeAfter = (rounds) => {
    const [goal, X] = [`echo(X, Y), Z = ${"z".repeat(2000)}`, ["x".repeat(2000)]];
    for (let round = 0; round < rounds; round++) {
      engine.once(goal, { X });
      assert.throws(() => engine.once("throw(X)", { X }));
    }
    return memory.buffer.byteLength;
  };
  const before = sizeAfter(500);
  assert.ok(sizeAfter(5000) - before < 5e6);
};

cases["the module may come from elsewhere"] = async () => {
  const bytes = readFileSync("out/rules/rules.wasm");
  for (const wasm of [bytes, new WebAssembly.Module(bytes), new Response(bytes), "out/rules/rules.wasm"]) {
    assert.equal((await Rules.create({ wasm })).total([1, 2]), 3);
  }
  await assert.rejects(Rules.create({ wasm: "absent.wasm" }), /absent\.wasm/);
};

cases["summer time is the host's"] = (engine) => {
  process.env.TZ = "America/New_York";
  const zones = [1_704_067_200, 1_720_000_000].map((T) => engine.once("stamp_date_time(T, D, local)", { T }).D.args);
  assert.deepEqual(
    zones.map((date) => date.slice(6)),
    [
      [18_000, "EST", false],
      [14_400, "EDT", true],
    ],
  );
};

console.log(await report());

// Each wrong use is marked, and tsc reports a mark that is not needed.

import { Door, type DoorHost } from "door";
import { type Integer, PrologError, Rules } from "rules";

const engine = await Rules.create({ timeLimit: 10_000, output: (text) => console.log(text.trim()) });
const sum: Integer = engine.total([1, 2n]);
const stock: [Integer, boolean] | undefined = engine.stock("tea");
const [first, second] = engine.count(1);
const host: DoorHost = { banned: (user) => user === "bob", group: () => ["staff"] };
const isAllowed: boolean = (await Door.create(host)).allowed("ann");
engine.define("double", (n: number) => 2 * n);
for (const answer of engine.query("double(X, Y)", { X: 21 })) {
  console.log(JSON.stringify([sum, stock, first, second, isAllowed, answer.Y]));
}
try {
  engine.wrong("fail");
} catch (error) {
  if (error instanceof PrologError && error.kind === "failed") engine.free();
  else throw error;
}

export async function wrongUses() {
  // @ts-expect-error: the prices are numbers
  engine.total(["1"]);
  // @ts-expect-error: there may be no answer
  engine.stock("tea")[0];
  // @ts-expect-error: there is no such option
  await Rules.create({ sandboxed: true });
  // @ts-expect-error: only `create` makes one
  new Rules();
  // @ts-expect-error: a predicate is missing
  await Door.create({ banned: () => false });
  // @ts-expect-error: a predicate is mistyped
  await Door.create({ ...host, banned: (user: number) => user > 0 });
  // @ts-expect-error: a predicate cannot wait
  await Door.create({ ...host, banned: async () => false });
}

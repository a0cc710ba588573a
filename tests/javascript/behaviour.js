// Uses the packages that were built from rules.pl and door.pl. It runs in Node and in a browser.

import { Door, PrologError as DoorError } from "./out/door/door.js";
import { Compound, Float, PrologError, PrologString, Rational, Rules, Variable } from "./out/rules/rules.js";

const shown = (value) =>
  JSON.stringify(value, (_, part) => {
    if (typeof part === "bigint") return `${part}n`;
    if (part === undefined) return "undefined!";
    return part?.constructor?.name in { Compound, Rational, Variable } ? [part.constructor.name, { ...part }] : part;
  });

export function equal(found, expected) {
  if (shown(found) !== shown(expected)) throw new Error(`expected ${shown(expected)}, found ${shown(found)}`);
}

function thrown(work, type = PrologError, words = "") {
  try {
    work();
  } catch (error) {
    if (error instanceof type && error.message.includes(words)) return error;
    throw new Error(`expected a ${type.name} with "${words}", found ${error}`, { cause: error });
  }
  throw new Error(`nothing was thrown by ${work}`);
}

const refused = (promise, ...expected) =>
  promise.then(
    () => thrown(() => {}),
    (error) =>
      thrown(
        () => {
          throw error;
        },
        ...expected,
      ),
  );
const values = (engine, goal, bindings) => Array.from(engine.query(goal, bindings), (answer) => answer.X);
const failure = (engine, goal) => thrown(() => engine.once(goal));
const formal = (engine, goal) => failure(engine, goal).term.args[0];
const NO_MEMORY = new Compound("resource_error", "memory");

export const cases = {
  "mode lines make methods"(engine) {
    equal(engine.total([1, 2]), 3);
    equal(engine.total(new Int32Array([1, 2])), 3);
    equal(engine.total([Number.MAX_SAFE_INTEGER, 1n]), 2n ** 53n);
    equal([engine.stock("milk"), engine.stock("gold")], [[1, true], undefined]);
    const numbers = engine.count(5);
    equal([numbers.next().value, engine.total([1]), numbers.next().value], [5, 1, 6]);
    equal([...engine.count(5, 9)], [9]);
    equal(engine.list("text", 1), ["true", "[]", "null"]);
    equal([engine.word("hi"), engine.word("hit"), engine.query_()], ["hi", undefined, true]);
  },

  "types are checked both ways"(engine) {
    for (const wrong of ["12", [1.5], [true], [2 ** 53], null, undefined]) thrown(() => engine.total(wrong), TypeError);
    thrown(() => engine.wrong("type"), PrologError, 'expected integer, found "one"');
    equal(thrown(() => engine.wrong("fail"), PrologError, "wrong/2 is declared det").kind, "failed");
    thrown(() => new Rules(), TypeError, "Rules.create()");
  },

  "values come back as they went"(engine) {
    const record = JSON.parse('{"A":3,"[]":2,"__proto__":5,"b":[1,{}],"true":1,"é":null,"\\uff00":1,"😀":2}');
    const numbers = [0.5, 1e300, 2n ** 63n, -(10n ** 5000n), new Rational(-1, 3)];
    for (const value of ["it's", "", "a\0b", "\ufeff😀", ...numbers, true, null, record, new Compound("f", [], 1)]) {
      equal(engine.same(value), value);
    }
    equal(values(engine, "D = _{'😀':X, '\uff00':_}", { D: { "😀": 1, "\uff00": 2, absent: undefined } }), [1]);
    equal(values(engine, "D = _{1:X, a:_}", { D: new Map().set("a", 1).set(1, 2) }), [2]);
    equal(values(engine, "string(S), float(F), X = S-F", { S: new PrologString("a\0"), F: new Float(1) }), [
      new Compound("-", "a\0", 1),
    ]);
    const [one, other] = [new Variable(), new Variable()];
    const [first, second, third] = engine.same([one, other, one]);
    equal([first === third, first === second], [true, false]);
    for (const wrong of [new Date(), () => 1, Symbol(), [undefined], new Map([[1.5, 1]])]) {
      thrown(() => engine.same(wrong), TypeError);
    }
    thrown(() => engine.same("\ud800"), RangeError);
  },

  "deep, wide, shared and cyclic values"(engine) {
    for (const [depth, width] of [
      [100_000, 1],
      [100, 2],
    ]) {
      let value = [];
      for (let level = 0; level < depth; level++) value = Array(width).fill(value);
      let found = 0;
      for (value = engine.same(value); value.length > 0; value = value.at(-1)) found++;
      equal(found, depth);
    }
    equal(engine.once("functor(X, f, 200000)").X.args.length, 200_000);
    const cycle = [];
    cycle.push(cycle);
    thrown(() => engine.same(cycle), TypeError, "contains itself");
    failure(engine, "X = f(X)");
  },

  "queries bind and never splice"(engine) {
    engine.consult("likes(ann, tea).");
    engine.assertz(new Compound("said", "a), halt, b("));
    equal([...engine.query("likes(Who, _What), said(X)")], [{ Who: "ann", X: "a), halt, b(" }]);
    equal(values(engine, "atom_length(Text, X)", { Text: "'), halt" }), [8]);
    equal(engine.once("fail"), undefined);
    thrown(() => engine.query("true\0, fail"), RangeError);
    thrown(() => values(engine, "X = 1", { Y: 2 }));
    equal(thrown(() => engine.consult("a :- .")).kind, "load");
    thrown(() => engine.consult(":- use_module(library(clpfd))."), PrologError, "to its program");
  },

  async "leaving a loop cuts its goal, and so does freeing the engine"() {
    let output = "";
    const engine = await Rules.create({ output: (text) => (output += text) });
    const goal = "call_cleanup(member(X, [1, 2]), write(é))";
    for (const { X } of engine.query(goal)) {
      equal([X, output], [1, ""]);
      break;
    }
    equal(output, "é");
    const [older, newer] = [engine.query(goal), engine.count(1)];
    equal([older.next().value, newer.next().value, older.next().value], [{ X: 1 }, 1, { X: 2 }]);
    thrown(() => newer.next(), PrologError, "older");
    const open = engine.query(goal);
    open.next();
    engine.free();
    engine.free();
    equal(output, "ééé");
    thrown(() => open.next(), PrologError, "freed");
    thrown(() => engine.total([]), PrologError, "freed");
  },

  "functions are predicates"(engine) {
    engine.define("double", (n) => 2 * n);
    equal(engine.once("double(X, Y)", { X: 21 }).Y, 42);
    engine.define("even", (n) => n % 2 === 0, { outputs: 0 });
    engine.define("below", (limit) => Array(limit).keys());
    engine.define("divide", (a, b) => [Math.floor(a / b), a % b], { outputs: 2 });
    engine.define("price", (item) => ({ tea: 0 })[item]);
    engine.define("wrap", (term) => [term]);
    equal(values(engine, "below(5, X), even(X)"), [0, 2, 4]);
    equal(values(engine, "divide(7, 2, 3, X) ; price(tea, X) ; price(gold, X)"), [1, 0]);
    equal(values(engine, "wrap(X, [1])"), [1]);
    engine.define("later", async () => false, { outputs: 0 });
    thrown(() => engine.once("later"), PrologError, "asynchronous");
  },

  "exceptions cross both ways"(engine) {
    engine.define("throws", (what) => {
      throw new PrologError("", what);
    });
    engine.define("inverse", (n) => 1n / BigInt(n));
    engine.define("again", () => engine.total([]));
    engine.define("freeing", () => engine.free());
    engine.define("endless", function endless() {
      return endless() + 1;
    });
    equal(values(engine, "catch(throws(ball, _), X, true)"), ["ball"]);
    const error = failure(engine, "inverse(0, _)");
    equal([error.message, error.cause instanceof RangeError], ["inverse/2: RangeError: Division by zero", true]);
    for (const goal of ["again(_)", "freeing(_)"]) thrown(() => engine.once(goal), PrologError, "in use");
    equal(formal(engine, "endless(_)").name, "javascript_error");
    equal(failure(engine, "throw(f(1))").term, new Compound("f", 1));
    equal([failure(engine, "halt(3)").kind, failure(engine, "halt(3)").term], ["halt", 3]);
    equal(engine.total([1]), 1);
  },

  async "limits and the sandbox"(engine) {
    equal(failure(await Rules.create({ inferenceLimit: 1000 }), "spin").kind, "inference_limit");
    equal(failure(await Rules.create({ timeLimit: 5 }), "spin").kind, "time_limit");
    equal(failure(engine, "call_with_time_limit(0.01, spin)").term, "time_limit_exceeded");
    engine.define("stop", () => (engine.cancel(), true));
    equal(failure(engine, "stop(_), spin").kind, "cancelled");
    const small = await Rules.create({ memoryLimit: 8 << 20, sandbox: true, input: "hi." });
    equal(formal(small, "numlist(1, 10000000, List)"), NO_MEMORY);
    equal(formal(small, "open(file, write, _)").name, "permission_error");
    equal(small.once("read(X)"), { X: "hi" });
    await refused(Rules.create({ timeLimit: 0 }), RangeError);
    await refused(Rules.create({ sandboxed: true }), TypeError);
    const broken = await Rules.create({ output: () => JSON.parse("") });
    equal(failure(broken, "write(a)").cause.name, "SyntaxError");
  },

  "memory runs out as an error, and the stack not at all"(engine) {
    engine.consult(`
      heap(L) :- heap([L|L]).
      stack(N) :- M is N + 1, stack(M), M > 0.
      text(S) :- string_concat(S, S, T), text(T).
      twice(T) :- duplicate_term(T, C), twice(T-C).`);
    const goals = ["heap(a)", "stack(0)", 'text("ab")', "twice(f(_))", "findall(X, between(1, inf, X), _)"];
    for (const goal of [...goals, "X is 7 ** (2 ** 33)", "set_prolog_flag(stack_limit, 8000000000), heap(a)"]) {
      equal([goal, formal(engine, goal)], [goal, NO_MEMORY]);
    }
    equal(engine.once("numlist(1, 1000000, _L), total(_L, X)").X, 500_000_500_000);
  },

  "the clock is the host's, and what is missing is an error"(engine) {
    const { Before, After } = engine.once("get_time(Before), sleep(0.02), get_time(After)");
    equal([Math.abs(Before - Date.now() / 1000) < 600, After - Before > 0.019], [true, true]);
    const date = engine.once("stamp_date_time(1720000000, X, local)").X;
    equal(date.args[3], new Date(1_720_000_000_000).getHours());
    for (const goal of ["tmp_file(a, _)", "shell(true)", "open(a, read, _)", "consult(a)", "working_directory(D, D)"]) {
      equal([goal, failure(engine, goal).kind], [goal, "exception"]);
    }
    equal(formal(engine, "open(a, read, _)").name, "existence_error");
    equal(engine.once("absolute_file_name('a/../b', X), is_absolute_file_name(X)"), { X: "/b" });
    equal(engine.once("forall(current_prolog_flag(_, _), true), \\+ exists_file(a), \\+ getenv('HOME', _)"), {});
  },

  async "engines share nothing"(engine) {
    const other = await Rules.create();
    engine.assertz("mine");
    equal(formal(other, "mine").name, "existence_error");
    const [one, two] = [engine, other].map((each) => each.once("X is random(2 ** 100)").X);
    equal(one === two, false);
  },

  async "a host supplies what the program declares"() {
    const door = await Door.create({
      banned: (user) => user === "bob",
      group: (user) => (user === "odd" ? [7] : ["all", "staff"]),
    });
    equal([door.allowed("ann"), door.allowed("bob")], [true, false]);
    thrown(() => door.allowed("odd"), DoorError, "expected atom, found 7");
    await refused(Door.create({}), TypeError, "banned");
  },
};

/** Gives a line for each case that failed, and then the count of those that passed. */
export async function report() {
  const failures = [];
  for (const [name, check] of Object.entries(cases)) {
    const engine = await Rules.create();
    try {
      await check(engine);
    } catch (error) {
      failures.push(`${name}: ${error.stack}`);
    }
    engine.free();
  }
  return [...failures, `${Object.keys(cases).length - failures.length} passed`].join("\n");
}

"""Uses the packages that were built from rules.pl and door.pl."""

import _thread
import copy
import io
import sys
import threading
import unittest
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from unittest import mock

import door
import rules
from rules import Compound, PrologError, String, Variable


class Behaviour(unittest.TestCase):
    def setUp(self):
        self.engine = rules.Rules()

    def error(self, goal, engine=None):
        with self.assertRaises(PrologError) as caught:
            next((engine or self.engine).query(goal))
        return caught.exception

    def values(self, goal, **bindings):
        return [answer["X"] for answer in self.engine.query(goal, **bindings)]

    def test_mode_lines_make_methods(self):
        engine = self.engine
        self.assertEqual(engine.total([1, 2]), 3)
        self.assertEqual((engine.stock("milk"), engine.stock("gold")), ((1, True), None))
        numbers = engine.count(5, None)
        self.assertEqual([next(numbers), engine.total((1,)), next(numbers)], [5, 1, 6])
        self.assertEqual(list(engine.count(5, 9)), [9])
        self.assertEqual(engine.list_("text", 1), ["true", "[]", "null"])
        self.assertEqual((engine.word("hi"), engine.word("hit")), ("hi", None))
        self.assertIs(engine.query_(), True)

    def test_types_are_checked_both_ways(self):
        for wrong in "12", [1.5], [True], None:
            self.assertRaises(TypeError, self.engine.total, wrong)
        self.assertRaisesRegex(PrologError, "expected integer, found 'one'", self.engine.wrong, "type")
        self.assertRaisesRegex(PrologError, "wrong/2 is declared det", self.engine.wrong, "fail")

    def test_values_come_back_as_they_went(self):
        keys = {"b": [1, {}], "é": None, 7: 0.5, -1: False, "true": 1, "[]": 2, "A": 3}
        texts = ["it's", "", "a\0b", String("a\0'b"), String("true")]
        for value in *texts, 2**63, -(10**5000), Fraction(-1, 3), True, None, keys, Compound("f", [], 1):
            back = self.engine.same(value)
            self.assertTrue(back == value and type(back) is type(value))
        self.assertEqual(
            self.values("get_dict(b, D, X), D = _{b:_, a:_, 1:_}", D={"b": 1, 1: 2, "a": 3}), [1]
        )
        one, other = Variable(), Variable()
        first, second, third = self.engine.same([one, other, one])
        self.assertTrue(first is third and first is not second)

    def test_deep_shared_and_cyclic_values(self):
        for depth, width in (10_000, 1), (100, 2):
            value = []
            for _ in range(depth):
                value = [value] * width
            value, found = self.engine.same(value), 0
            while value:
                value, found = value[-1], found + 1
            self.assertEqual(found, depth)
        value.append(value)
        self.assertRaises(ValueError, self.engine.same, value)
        self.assertRaises(TypeError, self.engine.same, {1.5: 1})
        self.assertRaises(TypeError, self.engine.same, object())

    def test_queries_bind_and_never_splice(self):
        self.engine.consult("likes(ann, tea).")
        self.engine.assertz(Compound("said", "a), halt, b("))
        self.assertEqual(
            list(self.engine.query("likes(Who, _What), said(X)"))[0], {"Who": "ann", "X": "a), halt, b("}
        )
        self.assertEqual(self.values("atom_length(Text, X)", Text="'), halt"), [8])
        self.assertRaises(ValueError, self.engine.query, "true\0, fail")
        self.assertRaises(PrologError, self.values, "X = 1", Y=2)

    def test_dropping_an_iterator_cuts_its_goal(self):
        output = io.StringIO()
        answers = rules.Rules(output=output).query("call_cleanup(member(_, [1, 2]), write(é))")
        self.assertEqual((next(answers), output.getvalue()), ({}, ""))
        del answers
        self.assertEqual(output.getvalue(), "é")

    def test_functions_are_predicates(self):
        self.engine.define("double", lambda n: 2 * n)
        self.assertEqual(next(self.engine.query("double(X, Y)", X=21))["Y"], 42)
        self.engine.define("even", lambda n: n % 2 == 0, outputs=0)
        self.engine.define("below", lambda limit: iter(range(limit)))
        self.engine.define("divide", divmod, outputs=2)
        self.engine.define("price", {"tea": 0}.get)
        self.engine.define("wrap", lambda term: [term])
        self.assertEqual(self.values("below(5, X), even(X)"), [0, 2, 4])
        self.assertEqual(self.values("divide(7, 2, 3, X) ; price(tea, X) ; price(gold, X)"), [1, 0])
        self.assertEqual(self.values("wrap(X, [1])"), [1])

    def test_exceptions_cross_both_ways(self):
        def throw(what):
            raise KeyboardInterrupt if what == "stop" else PrologError("", what)

        self.engine.define("throws", throw, outputs=0)
        self.engine.define("inverse", lambda n: 1 / n)
        self.engine.define("again", lambda: self.engine.total([]))
        self.assertEqual(self.values("catch(throws(ball), X, true)"), ["ball"])
        self.assertRaises(KeyboardInterrupt, self.values, "catch(throws(stop), _, true), X = 1")
        error = self.error("inverse(0, _)")
        self.assertEqual(str(error), "inverse/2: ZeroDivisionError: division by zero")
        self.assertIsInstance(error.__cause__, ZeroDivisionError)
        self.assertIn("in use", str(self.error("again(_)")))
        self.assertEqual(self.error("throw(f(1))").term, Compound("f", 1))
        self.assertEqual((self.error("halt(3)").kind, self.error("halt(3)").term), ("halt", 3))
        self.assertEqual(self.engine.total([1]), 1)

    def test_limits_and_the_sandbox(self):
        self.assertEqual(self.error("spin", rules.Rules(inference_limit=1000)).kind, "inference_limit")
        self.assertEqual(self.error("spin", rules.Rules(time_limit=0.0001)).kind, "time_limit")
        small = rules.Rules(memory_limit=8 << 20, sandbox=True, input="hi.")
        self.assertIn("memory", str(self.error("numlist(1, 10000000, List)", small)))
        self.assertEqual(self.error("open(file, write, _)", small).term.args[0].name, "permission_error")
        self.assertEqual(next(small.query("read(X)")), {"X": "hi"})
        self.assertRaises(ValueError, rules.Rules, time_limit=0)
        self.assertRaises(TypeError, rules.Rules, sandboxed=True)
        self.assertRaises(TypeError, copy.copy, small)

    def test_python_runs_during_a_query(self):
        engine, started = rules.Rules(time_limit=60), threading.Event()
        engine.define("started", started.set, outputs=0)
        canceller = threading.Thread(
            target=lambda: (started.wait(), threading.Event().wait(0.05), engine.cancel())
        )
        canceller.start()
        self.assertEqual(self.error("ignore(started), spin", engine).kind, "cancelled")
        canceller.join()

    def test_an_interrupted_function_does_not_fail(self):
        engine, started = rules.Rules(time_limit=60), threading.Event()
        engine.define("started", started.set, outputs=0)
        engine.define("banned", lambda: True, outputs=0)
        interrupter = threading.Thread(target=lambda: (started.wait(), _thread.interrupt_main()))
        interrupter.start()
        with mock.patch.object(sys, "unraisablehook"), self.assertRaises((KeyboardInterrupt, PrologError)):
            next(engine.query("ignore(started), repeat, sleep(0.01), \\+ banned"))
        interrupter.join()

    def test_threads_take_turns(self):
        with ThreadPoolExecutor(4) as pool:
            sums = list(pool.map(lambda n: self.engine.total([n, n]), range(200)))
        self.assertEqual(sums, list(range(0, 400, 2)))

    def test_a_host_supplies_what_the_program_declares(self):
        class Staff:
            def banned(self, user):
                return user == "bob"

            def group(self, user):
                return [7] if user == "odd" else ["all", "staff"]

        engine = door.Door(Staff())
        self.assertEqual((engine.allowed("ann"), engine.allowed("bob")), (True, False))
        self.assertRaisesRegex(door.PrologError, "expected atom, found 7", engine.allowed, "odd")
        self.assertRaisesRegex(AttributeError, "banned", door.Door, object())


unittest.main()

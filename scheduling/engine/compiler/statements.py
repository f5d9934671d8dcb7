"""Translating an entry point, and all the kernels that it reaches, into one LLVM module."""

import ast
import builtins
from inspect import getsource, signature
from textwrap import dedent
from typing import Any, get_args, get_origin, get_type_hints

from llvmlite import ir

from scheduling.engine.compiler.expressions import Callee, Expressions
from scheduling.engine.compiler.memory import Kind, kind_of
from scheduling.engine.compiler.values import (
    NONE,
    WORD,
    UntranslatableError,
    Value,
    WordPlace,
    common_kind,
    type_of,
)

ENTRY = "entry"


class WiderKindError(Exception):
    """A variable turns out to need a wider kind than it was given."""


def translate(entry: Any) -> Any:
    """The entry point is named `ENTRY`, and takes and gives words."""
    module, callees, pending = ir.Module(), dict[Any, Callee](), []

    def declare(function: Any) -> Callee:
        if function not in callees:
            callees[function] = declaration(module, function)
            pending.append(function)
        return callees[function]

    inner = declare(entry).code
    outer = ir.Function(module, ir.FunctionType(WORD, inner.ftype.args), ENTRY)
    build = ir.IRBuilder(outer.append_basic_block())
    build.ret(build.extract_value(build.call(inner, outer.args), 0))
    for function in pending:
        (tree,) = ast.parse(dedent(getsource(function))).body
        assert isinstance(tree, ast.FunctionDef)
        kinds = dict(callees[function].parameters)
        while not Body(function, callees[function], declare, kinds).define(tree):
            callees[function].code.blocks.clear()
    return module


def declaration(module: Any, function: Any) -> Callee:
    hints = get_type_hints(function)
    result, owner = hints.pop("return"), function.__qualname__.split(".")[0]
    listed = get_args(result) if get_origin(result) is tuple else [result]
    results = [kind for each in listed if (kind := kind_of(each))]
    parameters = {
        name: kind_of(hints.get(name)) or owner for name in signature(function).parameters
    }
    gives = ir.LiteralStructType([type_of(kind) for kind in results])
    takes = [type_of(kind) for kind in parameters.values()]
    name = f"{function.__module__}.{function.__qualname__}"
    code = ir.Function(module, ir.FunctionType(gives, takes), name)
    code.linkage = "internal"
    code.attributes.add("nounwind")
    return Callee(code, parameters, results)


class Body(Expressions):
    def __init__(self, function: Any, own: Callee, declare: Any, kinds: dict[str, Kind]) -> None:
        """`kinds` has what earlier attempts have learnt of the variables."""
        super().__init__(own.code, vars(builtins) | function.__globals__, declare)
        self.function, self.own, self.kinds = function, own, kinds
        self.loops: list[tuple[Any, Any]] = []
        """Where `continue` and `break` go."""
        self.line = 1

    def define(self, tree: ast.FunctionDef) -> bool:
        """False if it has to be done again."""
        try:
            for (name, kind), argument in zip(
                self.own.parameters.items(), self.own.code.args, strict=True
            ):
                self.assign(ast.Name(name), Value(kind, argument))
            self.run(tree.body)
            self.give(None)
            self.build.unreachable()
        except WiderKindError:
            return False
        except (UntranslatableError, KeyError, ValueError) as error:
            line = self.function.__code__.co_firstlineno + self.line - 1
            raise UntranslatableError(
                f"{self.function.__module__}, line {line}: {error}"
            ) from error
        return True

    def run(self, statements: list[ast.stmt]) -> None:
        for statement in statements:
            self.line = statement.lineno
            self.statement(statement)

    def statement(self, node: ast.stmt) -> None:
        match node:
            case ast.Assert() | ast.Expr(ast.Constant()):
                pass
            case ast.Expr(expression):
                self.values(expression)
            case ast.Assign() | ast.AnnAssign() | ast.AugAssign():
                self.assignment(node)
            case ast.If(test, body, other):
                with self.build.if_else(self.test(test)) as arms:
                    for arm, statements in zip(arms, (body, other), strict=True):
                        with arm:
                            self.run(statements)
            case ast.While(test, body, []):
                self.loop(lambda: self.test(test), body)
            case ast.For(target, source, body, []):
                self.count(target, source, body)
            case ast.Return(result):
                self.give(result)
            case ast.Continue() | ast.Break():
                self.build.branch(self.loops[-1][isinstance(node, ast.Break)])
                self.build.position_at_end(self.build.append_basic_block())
            case _:
                raise UntranslatableError(f"{type(node).__name__} cannot be compiled")

    def assignment(self, node: ast.stmt) -> None:
        match node:
            case ast.AugAssign(target, operator, change):
                self.assign(
                    target, self.arithmetic(operator, self.value(target), self.value(change))
                )
            case ast.AnnAssign(ast.Name(name) as target, hint, ast.expr() as source):
                self.kinds.setdefault(name, ast.unparse(hint).removesuffix(" | None"))
                self.assign(target, self.value(source))
            case ast.Assign(targets, source):
                found = self.values(source)
                for each in targets:
                    names = each.elts if isinstance(each, ast.Tuple) else [each]
                    for pair in zip(names, found, strict=True):
                        self.assign(*pair)

    def assign(self, target: ast.expr, value: Value) -> None:
        if isinstance(target, ast.Name):
            known = self.kinds.setdefault(target.id, value.kind)
            kind = self.kinds[target.id] = common_kind(known, value.kind) or known
            if kind != known:
                raise WiderKindError
            if target.id not in self.variables:
                self.variables[target.id] = self.variable(kind)
        self.store(self.place(target), value)

    def give(self, node: ast.expr | None) -> None:
        results = self.own.results
        found = self.values(node) if node else [Value(kind, type_of(kind)(0)) for kind in results]
        packed = self.own.code.ftype.return_type(ir.Undefined)
        for i, (value, kind) in enumerate(zip(found, results or [NONE] * len(found), strict=True)):
            packed = self.build.insert_value(packed, self.convert(value, kind), i)
        self.build.ret(packed)
        self.build.position_at_end(self.build.append_basic_block())

    def loop(self, goes_on: Any, body: list[ast.stmt], begin: Any = lambda: None) -> None:
        head, inside, done = (self.build.append_basic_block() for _ in range(3))
        self.build.branch(head)
        self.build.position_at_end(head)
        self.build.cbranch(goes_on(), inside, done)
        self.build.position_at_end(inside)
        self.loops.append((head, done))
        begin()
        self.run(body)
        self.loops.pop()
        self.build.branch(head)
        self.build.position_at_end(done)

    def count(self, target: ast.expr, source: ast.expr, body: list[ast.stmt]) -> None:
        """Over a range, or over a list that does not shrink meanwhile."""
        zero, vector = self.constant(0), None
        if isinstance(source, ast.Call) and self.known(source.func) is range:
            bounds = [self.value(each) for each in source.args]
        else:
            bounds = [self.length(vector := self.value(source))]
        first, end, step, *_ = *[zero] * (len(bounds) == 1), *bounds, self.constant(1)
        counter: WordPlace = self.variable("int")
        self.store(counter, first)

        def goes_on() -> Any:
            before, after = (self.compare(sign, self.load(counter), end) for sign in "<>")
            return self.build.select(self.compare(">", step, zero), before, after)

        def begin() -> None:
            index = self.load(counter)
            self.store(counter, self.arithmetic(ast.Add(), index, step))
            self.assign(target, self.load(self.element(vector, index)) if vector else index)

        self.loop(goes_on, body, begin)

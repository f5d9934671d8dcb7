"""Translating a kernel's expressions."""

import ast
import bisect
import math
from collections.abc import Callable
from functools import partial, reduce
from typing import Any, NamedTuple

from llvmlite import ir

from scheduling.engine.compiler import KERNELS, PYTHON_ONLY, STRUCTS, prefetch, vectors
from scheduling.engine.compiler.memory import Kind
from scheduling.engine.compiler.values import (
    BIT,
    NONE,
    WORD,
    Emitter,
    UntranslatableError,
    Value,
    WordPlace,
    common_kind,
    type_of,
)

SIGNS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="}
SIGNS |= {ast.Is: "==", ast.IsNot: "!="}
ARITHMETIC = {ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul"}
BITWISE = {ast.BitAnd: "and_", ast.LShift: "shl", ast.RShift: "ashr"}
BISECTIONS = {bisect.bisect_left: vectors.bisect_left, bisect.bisect_right: vectors.bisect_right}


class Callee(NamedTuple):
    code: Any
    parameters: dict[str, Kind]
    results: list[Kind]


class Expressions(Emitter):
    def __init__(
        self, function: Any, names: dict[str, Any], declare: Callable[[Any], Callee]
    ) -> None:
        """`names` are the module's, and `declare` has another function translated."""
        super().__init__(function)
        self.names, self.declare = names, declare
        self.variables: dict[str, WordPlace] = {}

    def value(self, node: ast.expr) -> Value:
        (only,) = self.values(node)
        return only

    def values(self, node: ast.expr) -> list[Value]:
        """Several for a tuple."""
        match node:
            case ast.Tuple(elements):
                return [self.value(each) for each in elements]
            case ast.Call(function, arguments, []):
                return self.call(function, arguments)
            case ast.Constant(constant):
                return [self.constant(constant)]
            case ast.Name(name) if name not in self.variables:
                return [self.constant(self.known(node))]
            case ast.Name() | ast.Attribute() | ast.Subscript():
                return [self.read(node)]
        return [self.operation(node)]

    def constant(self, constant: object) -> Value:
        if constant is None:
            return Value(NONE, WORD(0))
        if not isinstance(constant, int | float):
            raise UntranslatableError(f"{constant!r} is not a number")
        kind = type(constant).__name__
        return Value(kind, type_of(kind)(constant + 0))

    def known(self, node: ast.expr) -> Any:
        """What a name means outside the function; `None` for anything else."""
        match node:
            case ast.Name(name) if name not in self.variables:
                if name not in self.names:
                    raise UntranslatableError(f"{name} is read before it is set")
                return self.names[name]
            case ast.Attribute(ast.Name() as module, name):
                return getattr(self.known(module), name, None)
        return None

    def read(self, node: ast.expr) -> Value:
        match node:
            case ast.Subscript(ast.Call() as call, ast.Constant(int(index))):
                return self.values(call)[index]
        return self.load(self.place(node))

    def place(self, node: ast.expr) -> WordPlace:
        match node:
            case ast.Name(name):
                return self.variables[name]
            case ast.Attribute(owner, name):
                return self.field(self.value(owner), name)
            case ast.Subscript(vector, index):
                return self.element(self.value(vector), self.value(index))
        raise UntranslatableError(f"{ast.unparse(node)} is no place for a value")

    def operation(self, node: ast.expr) -> Value:
        match node:
            case ast.BinOp(left, operator, right):
                return self.arithmetic(operator, self.value(left), self.value(right))
            case ast.UnaryOp(ast.USub(), operand):
                return self.arithmetic(ast.Sub(), self.constant(0), self.value(operand))
            case ast.UnaryOp(ast.Not()) | ast.Compare():
                return self.boolean(self.test(node))
            case ast.IfExp(test, body, other):
                return self.either(
                    self.test(test), partial(self.value, body), partial(self.value, other)
                )
            case ast.BoolOp(operator, [first, *rest]):
                known = self.value(first)
                later = partial(self.value, ast.BoolOp(operator, rest) if rest[1:] else rest[0])
                if isinstance(operator, ast.And):
                    return self.either(self.truth(known), later, lambda: known)
                return self.either(self.truth(known), lambda: known, later)
        raise UntranslatableError(f"{ast.unparse(node)} cannot be compiled")

    def test(self, node: ast.expr) -> Any:
        """One bit."""
        match node:
            case ast.UnaryOp(ast.Not(), operand):
                return self.build.not_(self.test(operand))
            case ast.Compare(left, [operator], [right]):
                return self.compare(SIGNS[type(operator)], self.value(left), self.value(right))
            case ast.Compare(left, [operator, *more], [middle, *rest]):
                pair = ast.Compare(left, [operator], [middle]), ast.Compare(middle, more, rest)
                return self.test(ast.BoolOp(ast.And(), list(pair)))
            case ast.BoolOp(operator, operands):
                done, ends = self.build.append_basic_block(), []
                for operand in operands:
                    bit, following = self.test(operand), self.build.append_basic_block()
                    ends.append((bit, self.build.block))
                    targets = (
                        (following, done) if isinstance(operator, ast.And) else (done, following)
                    )
                    self.build.cbranch(bit, *targets)
                    self.build.position_at_end(following)
                self.build.branch(done)
                return self._joined(done, BIT, [*ends, (bit, following)])
        return self.truth(self.value(node))

    def either(self, bit: Any, yes: Callable[[], Value], no: Callable[[], Value]) -> Value:
        """Of values that have no kind in common, only the truth is kept."""
        *arms, done = (self.build.append_basic_block() for _ in range(3))
        self.build.cbranch(bit, *arms)
        found = []
        for arm, work_out in zip(arms, (yes, no), strict=True):
            self.build.position_at_end(arm)
            found.append((work_out(), self.build.block))
        kind, ends = common_kind(found[0][0].kind, found[1][0].kind), []
        for value, block in found:
            self.build.position_at_end(block)
            ends.append(
                (self.convert(value, kind) if kind else self.boolean(self.truth(value)).code, block)
            )
            self.build.branch(done)
        return Value(kind or "bool", self._joined(done, type_of(kind), ends))

    def _joined(self, block: Any, of_type: Any, ends: list[tuple[Any, Any]]) -> Any:
        self.build.position_at_end(block)
        joined = self.build.phi(of_type)
        for end in ends:
            joined.add_incoming(*end)
        return joined

    def arithmetic(self, operator: ast.operator, left: Value, right: Value) -> Value:
        build, name = self.build, ARITHMETIC.get(type(operator))
        if isinstance(operator, ast.Div) or "float" in (left.kind, right.kind):
            if not name and not isinstance(operator, ast.Div):
                raise UntranslatableError(f"{type(operator).__name__} is not for floats")
            pair = self.convert(left, "float"), self.convert(right, "float")
            return Value("float", getattr(build, f"f{name or 'div'}")(*pair))
        if name := name or BITWISE.get(type(operator)):
            kind = left.kind if left.kind == "Words" else "int"
            return Value(kind, getattr(build, name)(left.code, self.convert(right, "int")))
        # Python rounds a quotient down. Divisors are positive.
        rest = build.srem(left.code, right.code)
        rest = build.select(
            build.icmp_signed("<", rest, WORD(0)), build.add(rest, right.code), rest
        )
        if isinstance(operator, ast.FloorDiv):
            return Value("int", build.sdiv(build.sub(left.code, rest), right.code))
        if not isinstance(operator, ast.Mod):
            raise UntranslatableError(f"{type(operator).__name__} cannot be compiled")
        return Value("int", rest)

    def call(self, node: ast.expr, arguments: list[ast.expr]) -> list[Value]:
        function = self.known(node)
        if function is None and isinstance(node, ast.Attribute):
            owner = self.value(node.value)
            return self.call_method(owner, node.attr, [self.value(each) for each in arguments])
        given = [self.value(each) for each in arguments]
        if function is prefetch:
            self.fetch_ahead(given[0], given[1].code.constant)
            return []
        if function in BISECTIONS:
            return self.invoke(BISECTIONS[function], [Value("Vector", given[0].code), given[1]])
        return (
            self.invoke(function, given) if function in KERNELS else [self.builtin(function, given)]
        )

    def call_method(self, owner: Value, name: str, given: list[Value]) -> list[Value]:
        if isinstance(owner.kind, tuple):
            if name in ("append", "insert"):
                element = self.convert(given.pop(), owner.kind[0])
                given.append(Value("int", self.build.bitcast(element, WORD)))
            words = self.invoke(getattr(vectors, name), [Value("Vector", owner.code), *given])
            kind = owner.kind[0]
            return [Value(kind, self.build.bitcast(word.code, type_of(kind))) for word in words]
        if method := getattr(STRUCTS[owner.kind], name, None):
            return (
                [self.constant(0)]
                if method in PYTHON_ONLY
                else self.invoke(method, [owner, *given])
            )
        callback = ir.FunctionType(ir.VoidType(), [WORD]).as_pointer()
        address = self.load(self.field(owner, name)).code
        self.build.call(self.build.inttoptr(address, callback), [given[0].code])
        return []

    def invoke(self, function: Any, given: list[Value]) -> list[Value]:
        code, parameters, results = self.declare(function)
        pairs = zip(given, parameters.values(), strict=True)
        found = self.build.call(code, [self.convert(*pair) for pair in pairs])
        return [Value(kind, self.build.extract_value(found, i)) for i, kind in enumerate(results)]

    def builtin(self, function: Any, given: list[Value]) -> Value:
        first = given[0]
        if function is len:
            return self.length(first)
        if function in (min, max):
            return reduce(partial(self._extreme, "<" if function is min else ">"), given)
        if function is abs:
            return self._extreme(">", first, self.arithmetic(ast.Sub(), self.constant(0), first))
        if function is float:
            return Value("float", self.convert(first, "float"))
        if function is math.log:
            return Value("float", self.intrinsic("log", first))
        if function in (math.floor, math.ceil):
            first = Value("float", self.intrinsic(function.__name__, first))
        elif function is not int:
            raise UntranslatableError(f"{function} is not a kernel")
        return Value(
            "int", self.build.fptosi(first.code, WORD) if first.kind == "float" else first.code
        )

    def _extreme(self, sign: str, one: Value, other: Value) -> Value:
        kind = common_kind(one.kind, other.kind) or "int"
        pair = self.convert(other, kind), self.convert(one, kind)
        return Value(kind, self.build.select(self.compare(sign, other, one), *pair))

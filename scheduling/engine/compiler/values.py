"""Values in LLVM's intermediate form. A float is a double, and all else a 64-bit word."""

from typing import Any, NamedTuple

from llvmlite import ir

from scheduling.engine.compiler import STRUCTS
from scheduling.engine.compiler.memory import Kind, fields_of

WORD, DOUBLE, BIT = ir.IntType(64), ir.DoubleType(), ir.IntType(1)
NUMBERS = ("bool", "int", "float")
"""Each converts to those after it."""
NONE = "None"
WORDS_PER_LINE = 8


class Value(NamedTuple):
    kind: Kind
    code: Any


class WordPlace(NamedTuple):
    """A word in memory. It overlaps no other unless one's tag, a path, leads to the other's."""

    kind: Kind
    pointer: Any
    tag: str


class UntranslatableError(TypeError):
    pass


def type_of(kind: Kind | None) -> Any:
    return DOUBLE if kind == "float" else WORD


def common_kind(one: Kind, other: Kind) -> Kind | None:
    if one == other or NONE in (one, other):
        either = other if one == NONE else one
        return either if one == other or either in STRUCTS else None
    if one in NUMBERS and other in NUMBERS:
        return max(one, other, key=NUMBERS.index)
    if isinstance(one, tuple) and isinstance(other, tuple):
        element = common_kind(one[0], other[0])
        return (element,) if element in STRUCTS else None
    if isinstance(one, str) and isinstance(other, str) and {one, other} <= STRUCTS.keys():
        pairs = ((one, other), (other, one))
        return next((a for a, b in pairs if issubclass(STRUCTS[b], STRUCTS[a])), None)
    return None


class Emitter:
    """Writes the instructions of one function."""

    def __init__(self, function: Any) -> None:
        self.module = function.module
        self.slots = ir.IRBuilder(function.append_basic_block())
        self.build = ir.IRBuilder(function.append_basic_block())
        self.slots.position_before(self.slots.branch(self.build.block))

    def convert(self, value: Value, kind: Kind) -> Any:
        """A struct may go where its base class is wanted and, as the caller knows best, back."""
        common = common_kind(value.kind, kind)
        if common is None or (kind in NUMBERS and common != kind):
            raise UntranslatableError(f"a {value.kind} is given where a {kind} is wanted")
        widens = kind == "float" and value.kind != kind
        return self.build.sitofp(value.code, DOUBLE) if widens else value.code

    def boolean(self, bit: Any) -> Value:
        return Value("bool", self.build.zext(bit, WORD))

    def truth(self, value: Value) -> Any:
        if isinstance(value.kind, tuple):
            value = self.length(value)
        if value.kind == "float":
            return self.build.fcmp_unordered("!=", value.code, DOUBLE(0))
        return self.build.icmp_signed("!=", value.code, WORD(0))

    def compare(self, sign: str, left: Value, right: Value) -> Any:
        if "float" in (left.kind, right.kind):
            pair = self.convert(left, "float"), self.convert(right, "float")
            return self.build.fcmp_ordered(sign, *pair)
        return self.build.icmp_signed(sign, left.code, right.code)

    def intrinsic(self, name: str, *values: Value) -> Any:
        signature = ir.FunctionType(DOUBLE, [DOUBLE] * len(values))
        function = self.module.declare_intrinsic(f"llvm.{name}", [DOUBLE], signature)
        return self.build.call(function, [self.convert(value, "float") for value in values])

    def fetch_ahead(self, first: Value, lines: int) -> None:
        small, address = ir.IntType(32), WORD.as_pointer()
        signature = ir.FunctionType(ir.VoidType(), [address, small, small, small])
        function = self.module.declare_intrinsic("llvm.prefetch.p0", (), signature)
        for line in range(lines):
            pointer = self._word(first.code, WORD(line * WORDS_PER_LINE), "int")
            self.build.call(function, [pointer, small(0), small(3), small(1)])

    def _word(self, address: Any, index: Any, kind: Kind) -> Any:
        first = self.build.inttoptr(address, type_of(kind).as_pointer())
        return self.build.gep(first, [index], inbounds=True)

    def field(self, owner: Value, name: str) -> WordPlace:
        fields = fields_of(owner.kind) if owner.kind in STRUCTS else {}
        if name not in fields:
            raise UntranslatableError(f"compiled code sees no field {name!r} of a {owner.kind}")
        pointer = self._word(owner.code, WORD(list(fields).index(name)), fields[name])
        declaring = next(
            c for c in reversed(STRUCTS[str(owner.kind)].__mro__) if name in fields_of(c.__name__)
        )
        return WordPlace(fields[name], pointer, f"{declaring.__name__}.{name}")

    def length(self, vector: Value) -> Value:
        return self.load(self.field(Value("Vector", vector.code), "length"))

    def element(self, vector: Value, index: Value) -> WordPlace:
        kind, data = "int", vector
        if isinstance(vector.kind, tuple):
            kind, data = vector.kind[0], self.load(self.field(Value("Vector", vector.code), "data"))  # type: ignore[assignment]
        group = "" if data is vector else f"/{kind if kind in NUMBERS else 'pointer'}"
        pointer = self._word(data.code, self.convert(index, "int"), kind)
        return WordPlace(kind, pointer, f"element{group}")

    def load(self, place: WordPlace) -> Value:
        return Value(place.kind, self._tagged(self.build.load(place.pointer), place.tag))

    def store(self, place: WordPlace, value: Value) -> None:
        self._tagged(self.build.store(self.convert(value, place.kind), place.pointer), place.tag)

    def _tagged(self, access: Any, tag: str) -> Any:
        add = self.module.add_metadata
        node = add(["words"])
        for name in tag.split("/"):
            node = add([name, node, WORD(0)])
        access.set_metadata("tbaa", add([node, node, WORD(0)]))
        return access

    def variable(self, kind: Kind) -> WordPlace:
        return WordPlace(kind, self.slots.alloca(type_of(kind)), "variable")

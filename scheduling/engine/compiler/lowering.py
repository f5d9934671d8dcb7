"""Numba's types for structs and lists: each is a bare pointer into a `Memory` block."""

import operator
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from functools import partial
from inspect import isfunction, signature
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import RefType, iternext_impl
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    intrinsic,
    lower_builtin,
    lower_cast,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    overload,
    overload_method,
    register_model,
    unbox,
)

from scheduling.engine.compiler import KERNELS, PYTHON_ONLY, STRUCTS
from scheduling.engine.compiler.memory import CAPACITY, DATA, HEAP, LENGTH, Kind, fields_of

OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
INNER = {"strict": False, "jit_options": {**OPTIONS, "no_cpython_wrapper": True}}
WORD = ir.IntType(64)
SCALARS = {"int": types.int64, "float": types.float64, "bool": types.boolean}


class StructType(types.Type):
    def __init__(self, struct: str) -> None:
        self.struct = struct
        super().__init__(f"struct {struct}")

    def can_convert_from(self, _: Any, other: Any) -> Any:
        other = other.type if isinstance(other, types.Optional) else other
        derived = isinstance(other, StructType) and other.extends(self)
        return Conversion.safe if derived or other == types.none else None

    def unify(self, context: Any, other: Any) -> Any:
        return self if self.can_convert_from(context, other) else None

    def extends(self, other: "StructType") -> bool:
        return issubclass(STRUCTS[self.struct], STRUCTS[other.struct])


class VectorType(types.IterableType):
    def __init__(self, element: Any) -> None:
        self.element = element
        super().__init__(f"vector of {element}")

    @property
    def iterator_type(self) -> Any:
        return CursorType(f"cursor over {self}", self.element)


class CursorType(types.SimpleIteratorType):
    """Points to the addresses of the next element and of the end."""


def numba_type(kind: Kind) -> Any:
    if isinstance(kind, tuple):
        return VectorType(numba_type(kind[0]))
    return SCALARS.get(kind) or StructType(kind)


class PointerModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, WORD.as_pointer())


for _kind in (StructType, VectorType, CursorType):
    register_model(_kind)(PointerModel)


def _word(builder: Any, pointer: Any, index: Any) -> Any:
    return builder.gep(pointer, [WORD(index) if isinstance(index, int) else index], inbounds=True)


def _tagged(builder: Any, access: Any, name: str) -> Any:
    """Tells LLVM that words of different names never overlap, so that it need not reload them."""
    add = builder.module.add_metadata
    node = add([name, add(["words"]), WORD(0)])
    access.set_metadata("tbaa", add([node, node, WORD(0)]))
    return access


def _load(context: Any, builder: Any, place: Any, kind: Any, name: str) -> Any:
    stored = WORD if kind == types.boolean else context.get_value_type(kind)
    value = _tagged(builder, builder.load(builder.bitcast(place, stored.as_pointer())), name)
    return builder.icmp_unsigned("!=", value, WORD(0)) if kind == types.boolean else value


def _store(builder: Any, place: Any, value: Any, kind: Any, name: str) -> None:
    value = builder.zext(value, WORD) if kind == types.boolean else value
    _tagged(builder, builder.store(value, builder.bitcast(place, value.type.as_pointer())), name)


def _field(builder: Any, owner: StructType, pointer: Any, name: str) -> tuple[Any, Any]:
    fields = fields_of(owner.struct)
    return _word(builder, pointer, list(fields).index(name)), numba_type(fields[name])


@infer_getattr
class Fields(AttributeTemplate):
    key = StructType

    def generic_resolve(self, owner: StructType, name: str) -> Any:
        kind = fields_of(owner.struct).get(name)
        return numba_type(kind) if kind else None


@lower_getattr_generic(StructType)
def _get_field(context: Any, builder: Any, owner: StructType, pointer: Any, name: str) -> Any:
    return _load(context, builder, *_field(builder, owner, pointer, name), name)


@lower_setattr_generic(StructType)
def _set_field(context: Any, builder: Any, call: Any, values: Any, name: str) -> None:
    place, kind = _field(builder, call.args[0], values[0], name)
    _store(builder, place, context.cast(builder, values[1], call.args[1], kind), kind, name)


@unbox(StructType)
def _from_address(_: Any, number: Any, boxing: Any) -> Any:
    address = boxing.pyapi.long_as_voidptr(number)
    return NativeValue(boxing.builder.bitcast(address, WORD.as_pointer()))


def _pointer(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    """Of a struct, of `None`, or of a variable that has held both."""
    if isinstance(kind, types.Optional):
        either = context.make_helper(builder, kind, value)
        return builder.select(either.valid, either.data, WORD.as_pointer()(None))
    return value if isinstance(kind, StructType) else WORD.as_pointer()(None)


def _cast(context: Any, builder: Any, source: Any, _: Any, value: Any) -> Any:
    return _pointer(context, builder, source, value)


def _identical(context: Any, builder: Any, call: Any, values: Any) -> Any:
    pairs = zip(call.args, values, strict=True)
    return builder.icmp_unsigned("==", *(_pointer(context, builder, *pair) for pair in pairs))


for _kind in (StructType, types.NoneType, types.Optional):
    lower_cast(_kind, StructType)(_cast)
    for _pair in {(_kind, StructType), (StructType, _kind)}:
        lower_builtin(operator.is_, *_pair)(_identical)


@intrinsic
def _address(_: Any, pointer: Any) -> Any:
    return types.int64(pointer), lambda _, builder, __, values: builder.ptrtoint(values[0], WORD)


def _element(context: Any, builder: Any, vector: Any, index: Any) -> Any:
    data = _load(context, builder, _word(builder, vector, DATA), types.int64, "list word")
    return _word(builder, builder.inttoptr(data, WORD.as_pointer()), index)


@intrinsic
def _peek(_: Any, address: Any, index: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
        place = _word(builder, builder.inttoptr(values[0], WORD.as_pointer()), values[1])
        return _load(context, builder, place, types.int64, "list word")

    return types.int64(types.int64, types.int64), build


@intrinsic
def _poke(_: Any, address: Any, index: Any, value: Any) -> Any:
    def build(_: Any, builder: Any, __: Any, values: Any) -> None:
        place = _word(builder, builder.inttoptr(values[0], WORD.as_pointer()), values[1])
        _store(builder, place, values[2], types.int64, "list word")

    return types.none(types.int64, types.int64, types.int64), build


@intrinsic
def _get(_: Any, vector: Any, index: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
        place = _element(context, builder, *values)
        return _load(context, builder, place, vector.element, "element")

    return vector.element(vector, types.int64), build


@intrinsic
def _set(_: Any, vector: Any, index: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, values: Any) -> None:
        place = _element(context, builder, *values[:2])
        _store(builder, place, values[2], vector.element, "element")

    return types.none(vector, types.int64, vector.element), build


@lower_builtin("getiter", VectorType)
def _iterate(context: Any, builder: Any, _: Any, values: Any) -> Any:
    cursor = cgutils.alloca_once(builder, WORD, size=2)
    length = _load(context, builder, _word(builder, values[0], LENGTH), types.int64, "list word")
    for word, index in enumerate((0, length)):
        address = builder.ptrtoint(_element(context, builder, values[0], index), WORD)
        builder.store(address, _word(builder, cursor, word))
    return cursor


@lower_builtin("iternext", CursorType)
@iternext_impl(RefType.UNTRACKED)
def _advance(context: Any, builder: Any, call: Any, values: Any, result: Any) -> None:
    address, end = (builder.load(_word(builder, values[0], word)) for word in range(2))
    result.set_valid(builder.icmp_unsigned("<", address, end))
    with builder.if_then(result.is_valid()):
        place = builder.inttoptr(address, WORD.as_pointer())
        result.yield_(_load(context, builder, place, call.args[0].yield_type, "element"))
        builder.store(builder.add(address, WORD(8)), values[0])


def _chooser(model: Any, choose: Callable[[Any], Any]) -> Any:
    """Picks code by the first argument's type. Numba wants it to have that code's parameters."""

    def chooser(*kinds: Any) -> Any:
        return choose(kinds[0])

    chooser.__signature__ = signature(model)  # type: ignore[attr-defined]
    return chooser


def _for(kind: type, *functions: Any) -> Callable[[Any], Any]:
    """Registers what builtins, or methods of these names, do for a first argument of this type."""

    def register(body: Any) -> Any:
        choose = _chooser(body, lambda first: body if isinstance(first, kind) else None)
        for function in functions:
            if isinstance(function, str):
                overload_method(kind, function, **INNER)(choose)
            else:
                overload(function, **INNER)(choose)
        return body

    return register


_for(StructType, bool)(lambda struct: _address(struct) != 0)
_for(StructType, operator.not_)(lambda struct: _address(struct) == 0)
_for(VectorType, len)(lambda vector: _peek(_address(vector), LENGTH))
_for(VectorType, bool)(lambda vector: len(vector) > 0)
_for(VectorType, operator.not_)(lambda vector: len(vector) == 0)
_for(VectorType, operator.getitem)(lambda vector, index: _get(vector, index))  # noqa: PLW0108
_for(VectorType, operator.setitem)(lambda vector, index, value: _set(vector, index, value))  # noqa: PLW0108
_for(VectorType, "clear")(lambda vector: _poke(_address(vector), LENGTH, 0))
_for(VectorType, "append")(lambda vector, value: vector.insert(len(vector), value))


@_for(VectorType, "insert")
def _insert(vector: Any, index: int, value: Any) -> None:
    header, length = _address(vector), len(vector)
    if length == _peek(header, CAPACITY):
        vector.grow()
    for i in range(length, index, -1):
        vector[i] = vector[i - 1]
    vector[index] = value
    _poke(header, LENGTH, length + 1)


@_for(VectorType, "grow")
def _grow(vector: Any) -> None:
    header, capacity = _address(vector), 2 * len(vector) + 4
    heap, old = _peek(header, HEAP), _peek(header, DATA)
    new = _peek(heap, 0)
    if new + 8 * capacity > _peek(heap, 1):
        raise MemoryError("The search's lists have outgrown their block")
    _poke(heap, 0, new + 8 * capacity)
    _poke(header, CAPACITY, capacity)
    for i in range(len(vector)):
        _poke(header, DATA, old)
        value = vector[i]
        _poke(header, DATA, new)
        vector[i] = value
    _poke(header, DATA, new)


@_for(VectorType, "pop")
def _pop(vector: Any, index: int) -> Any:
    value, length = vector[index], len(vector) - 1
    for i in range(index, length):
        vector[i] = vector[i + 1]
    _poke(_address(vector), LENGTH, length)
    return value


@_for(VectorType, bisect_right)
def _bisect_right(vector: Any, value: int) -> int:
    low, count = 0, len(vector)
    while count > 1:
        half = count >> 1
        low = low + half if vector[low + half - 1] <= value else low
        count -= half
    return low + (count == 1 and vector[low] <= value)


_for(VectorType, bisect_left)(lambda vector, value: bisect_right(vector, value - 1))

_registered: set[object] = set()


def register_kernels() -> None:
    """Makes Numba know every kernel and every struct's methods that have been imported."""
    for function in set(KERNELS) - _registered:
        overload(function, **INNER)(_chooser(function, partial(_itself, function)))
    members = (pair for kind in STRUCTS.values() for pair in vars(kind).items())
    # Methods of one name have to take the same number of arguments in every struct.
    methods = {name: each for name, each in members if isfunction(each) and name[:2] != "__"}
    for name in methods.keys() - _registered:
        overload_method(StructType, name, **INNER)(_chooser(methods[name], partial(_method, name)))
    _registered.update(KERNELS, methods)


def _itself(function: Any, _: Any) -> Any:
    return function


def _method(name: str, owner: StructType) -> Any:
    method = getattr(STRUCTS[owner.struct], name, None)
    return (lambda self, old, new: 0) if method in PYTHON_ONLY else method

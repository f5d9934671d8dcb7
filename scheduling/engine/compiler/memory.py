"""Copying a graph of structs into one block of 64-bit words, and reading it back."""

import ctypes
from array import array
from collections.abc import Callable, Iterable, MutableSequence
from functools import cache
from types import UnionType
from typing import Any, get_args, get_origin, get_type_hints

import numpy as np

from scheduling.engine.compiler import STRUCTS
from scheduling.engine.compiler.vectors import WORD_BYTES, Refill, Words

Kind = str | tuple["Kind"]
"""`int`, `float`, `bool` or a struct's name; in a tuple, a list of that."""
SCALARS = ("int", "float", "bool")
LENGTH, DATA, CAPACITY, HEAP = range(4)
"""The words of a `Vector`. The block begins with those of the `Heap` into which each grows."""
SPARE_WORDS = 1 << 16
"""The least that the heap is given at a time."""


def kind_of(hint: Any) -> Kind | None:
    if isinstance(hint, UnionType) or get_origin(hint) is not None:
        first = get_args(hint)[0]
        if get_origin(hint) in (list, MutableSequence):
            element = kind_of(first)
            return (element,) if element else None
        return kind_of(first) if get_args(hint)[1:] == (type(None),) and _is_struct(first) else None
    return hint.__name__ if hint in (int, float, bool, Words, Refill) or _is_struct(hint) else None


def _is_struct(hint: Any) -> bool:
    return hint in STRUCTS.values()


@cache
def fields_of(name: str) -> dict[str, Kind]:
    """Those that compiled code sees, in the order of their words; a base class's come first."""
    hints = get_type_hints(STRUCTS[name]) if name in STRUCTS else {}
    kinds = ((field, kind_of(hint)) for field, hint in hints.items())
    return {field: kind for field, kind in kinds if kind}


@cache
def _columns(name: str) -> list[tuple[str, Kind]]:
    return list(fields_of(name).items())


@cache
def _selection(name: str, fields: tuple[str, ...]) -> list[tuple[int, str, Kind]]:
    columns = enumerate(_columns(name))
    return [(i, field, kind) for i, (field, kind) in columns if field in fields or not fields]


class Memory:
    """Holds all that can be reached from `root`. The block lives as long as this object."""

    def __init__(
        self, root: object, apart: tuple[type, ...] = (), poll: Callable[[], None] = lambda: None
    ) -> None:
        """Each struct of the classes `apart` is followed by what is first reached from it, so that
        it can be fetched in one piece. `poll` is called now and then, and may raise to give up.
        """
        self._words, self._floats = array("q", [0, 0, 0]), dict[int, float]()
        self._places: dict[int, int] = {}
        self._objects: dict[int, Any] = {}
        self._pointers: list[int] = []
        self._targets: dict[int, Any] = {}
        self._apart, self._pending = apart, [root]
        for each in self._pending:
            if id(each) not in self._places:
                self._add(each, "")
                poll()
        for place, target in self._targets.items():
            self._words[place] = self._places[id(target)]
        start = self._places[id(root)]
        self._pointers += self._targets
        self.block = block = np.array(self._words, np.int64)
        self.base, extensions = block.ctypes.data, []

        def refill(words: int) -> None:
            extensions.append(np.empty(words + len(block) + SPARE_WORDS, np.int64))
            block[:2] = extensions[-1].ctypes.data, len(extensions[-1])

        self._refill = ctypes.CFUNCTYPE(None, ctypes.c_int64)(refill)
        block[2] = ctypes.cast(self._refill, ctypes.c_void_p).value or 0
        self.block[self._pointers] = self.base + WORD_BYTES * self.block[self._pointers]
        self.block.view(np.float64)[list(self._floats)] = list(self._floats.values())
        self.address = self.base + WORD_BYTES * start
        self._ints, self._reals = self.block.data, self.block.view(np.float64).data

    def _add(self, value: Any, kind: Kind) -> None:
        words = self._words
        place = self._places[id(value)] = len(words)
        self._objects[place] = value
        if isinstance(kind, tuple):
            words.extend((len(value), place + 4, len(value), 0))
            self._pointers += (place + DATA, place + HEAP)
            if kind[0] == "int":
                words.extend(value)
                return
            place, members = place + 4, [(each, kind[0]) for each in value]
        else:
            members = [
                (getattr(value, name), each) for name, each in _columns(type(value).__name__)
            ]
        words.frombytes(bytes(WORD_BYTES * len(members)))
        for position, (member, member_kind) in enumerate(members, place):
            if member_kind in ("int", "bool"):
                words[position] = member
            elif member_kind == "float":
                self._floats[position] = member
            elif member is not None:
                self._targets[position] = member
                if isinstance(member, self._apart):
                    self._pending.append(member)
                elif id(member) not in self._places:
                    self._add(member, member_kind)

    def read(self, objects: Iterable[Any], *fields: str) -> None:
        """Sets these fields, or else all, to what compiled code has left in them."""
        for each in objects:
            first = self._places[id(each)]
            for offset, field, kind in _selection(type(each).__name__, fields):
                words = self._reals if kind == "float" else self._ints
                setattr(each, field, self._value(words[first + offset], kind))

    def write(self, target: Any, field: str, value: float) -> None:
        """Sets a number, in the block and in the struct."""
        fields = fields_of(type(target).__name__)
        place = self._places[id(target)] + list(fields).index(field)
        (self._reals if fields[field] == "float" else self._ints)[place] = value  # type: ignore[call-overload]
        setattr(target, field, value)

    def _value(self, word: Any, kind: Kind) -> Any:
        if kind in SCALARS:
            return bool(word) if kind == "bool" else word
        target = (word - self.base) // WORD_BYTES
        if not isinstance(kind, tuple):
            return self._objects[target] if word else None
        element = ctypes.c_double if kind[0] == "float" else ctypes.c_int64
        words = (element * self._ints[target + LENGTH]).from_address(self._ints[target + DATA])
        return [self._value(each, kind[0]) for each in words]

"""A kernel gives the same as machine code as it does in Python, or is refused with its line."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from math import ceil, floor

import pytest

from scheduling.engine.compiler import kernel, struct, structs
from scheduling.engine.compiler.memory import SPARE_WORDS, Memory
from scheduling.engine.compiler.values import UntranslatableError


@struct
@dataclass(eq=False)
class Tally:
    wholes: list[int] = field(default_factory=list)
    reals: list[float] = field(default_factory=list)
    other: "Tally | None" = None

    def halves(self, number: int) -> tuple[int, float]:
        return number // 2, number / 2


@kernel
def exercise(tally: Tally, count: int) -> int:
    total = 0
    for number in range(count, -count, -3):
        if number % 4 == 1:
            continue
        whole, real = tally.halves(number)
        total += real
        tally.wholes.insert(bisect_right(tally.wholes, whole), whole)
        tally.reals.append(max(total, -2, abs(real)) if -5 < number <= 9 else floor(real) or 0.5)
    while True:
        if tally.reals.pop(0) > 3 or not tally.reals:
            break
    target = tally.other or tally
    target.wholes.append(bisect_left(tally.wholes, 0) + ceil(total) + int(-2.5))
    return len(tally.reals)


@kernel
def fill(tally: Tally, count: int) -> int:
    for number in range(count):
        tally.wholes.append(number)
    return tally.wholes[count - 1]


@kernel
def truncates(tally: Tally, count: int) -> int:
    tally.wholes.append(count / 2)
    return 0


@pytest.mark.parametrize("count", [2, 8, 31])
def test_machine_code_agrees_with_python(count, tmp_path):
    ours, theirs = Tally(), Tally()
    memory = Memory(theirs)
    assert structs.build(exercise, tmp_path)(memory.address, count) == exercise(ours, count)
    memory.read([theirs])
    assert (theirs.wholes, theirs.reals) == (ours.wholes, ours.reals)


def test_a_list_may_outgrow_the_first_heap(tmp_path):
    memory, count = Memory(tally := Tally()), 5 * SPARE_WORDS
    assert structs.build(fill, tmp_path)(memory.address, count) == count - 1
    memory.read([tally], "wholes")
    assert tally.wholes == list(range(count))


def test_what_python_would_do_otherwise_is_refused(tmp_path):
    line = truncates.__code__.co_firstlineno + 2
    with pytest.raises(UntranslatableError, match=f"line {line}: a float is given where"):
        structs.build(truncates, tmp_path)


def test_a_damaged_file_in_the_cache_is_not_run(tmp_path):
    structs.build(fill, tmp_path)
    assert structs.load(fill, tmp_path)
    file = structs.file_of(fill, tmp_path)
    file.write_bytes(file.read_bytes()[:200])
    assert structs.load(fill, tmp_path) is None

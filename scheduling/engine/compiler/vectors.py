"""What compiled code does in place of a list's methods. Python never runs these."""

from scheduling.engine.compiler import kernel, struct

WORD_BYTES = 8


class Words(list[int]):
    """The address of some 64-bit words, which may be of any kind."""


class Refill:
    """The address of a function that gives a heap room for so many more words."""

    def __call__(self, words: int) -> None: ...


@struct
class Heap:
    free: Words
    left: int
    refill: Refill


@struct
class Vector:
    length: int
    data: Words
    capacity: int
    heap: Heap


@kernel
def grow(vector: Vector) -> None:
    heap, capacity = vector.heap, 2 * vector.length + 4
    if heap.left < capacity:
        heap.refill(capacity)
    for i in range(vector.length):
        heap.free[i] = vector.data[i]
    vector.data, vector.capacity = heap.free, capacity
    heap.free += WORD_BYTES * capacity  # type: ignore[arg-type]
    heap.left -= capacity


@kernel
def insert(vector: Vector, index: int, word: int) -> None:
    if vector.length == vector.capacity:
        grow(vector)
    for i in range(vector.length, index, -1):
        vector.data[i] = vector.data[i - 1]
    vector.data[index] = word
    vector.length += 1


@kernel
def append(vector: Vector, word: int) -> None:
    insert(vector, vector.length, word)


@kernel
def pop(vector: Vector, index: int) -> int:
    word = vector.data[index]
    vector.length -= 1
    for i in range(index, vector.length):
        vector.data[i] = vector.data[i + 1]
    return word


@kernel
def clear(vector: Vector) -> None:
    vector.length = 0


@kernel
def bisect_right(vector: Vector, value: int) -> int:
    """Without a branch that depends on the data."""
    low, count = 0, vector.length
    while count > 1:
        half = count >> 1
        low += half * (vector.data[low + half - 1] <= value)
        count -= half
    return low + (count == 1 and vector.data[low] <= value)


@kernel
def bisect_left(vector: Vector, value: int) -> int:
    return bisect_right(vector, value - 1)

"""Tabu search for the shortest makespan: move a task of the critical path to any place on any of
its machines, judged by the longest path through it (after Mastrolilli and Gambardella, 2000).

An option is one task on one machine. A task that loads nothing has one option, on machine -1.
"""

from typing import NamedTuple

from scheduling.engine.search.special.kernels.arrays import Ints, Ints2, below, entry, helper

MACHINE, WORK, SETUP = range(3)
LONG = 1 << 50
ITERATION, BEST, BEST_WORK, ELITE, ELITE_WORK, STALE = range(6)


class Shop(NamedTuple):
    options: Ints2
    first_option: Ints
    release: Ints
    first_before: Ints
    before: Ints2
    """The tasks that each one waits for, with the lag."""
    first_after: Ints
    after: Ints2
    tables: Ints2
    """For each machine, where its changeovers begin and how many setups it has; it starts in 0."""
    changeovers: Ints


class State(NamedTuple):
    chosen: Ints
    work: Ints
    previous: Ints
    following: Ints
    first: Ints
    """On each machine; -1 for none."""
    head: Ints
    tail: Ints
    """From the task's start to the end of the schedule."""
    order: Ints
    waiting: Ints
    path: Ints
    shifted: Ints
    tabu: Ints
    """By task: the iteration before which it may move only to beat the elite schedule."""
    elite: Ints2
    """Options, order and heads of the best schedule since the last fresh start."""
    best: Ints2
    counters: Ints
    seed: Ints


@helper
def change(instance: Shop, machine: int, old: int, new: int) -> int:
    """Between two options; -1 stands for the machine's start or its end."""
    size = instance.tables[machine, 1]
    if size == 1 or new < 0:
        return 0
    setup = instance.options[old, SETUP] if old >= 0 else 0
    return int(
        instance.changeovers[
            instance.tables[machine, 0] + setup * size + instance.options[new, SETUP]
        ]
    )


@helper
def option_of(state: State, task: int) -> int:
    return int(state.chosen[task]) if task >= 0 else -1


@helper
def job_head(instance: Shop, state: State, task: int) -> int:
    head = instance.release[task]
    for i in range(instance.first_before[task], instance.first_before[task + 1]):
        earlier = instance.before[i, 0]
        head = max(head, state.head[earlier] + state.work[earlier] + instance.before[i, 1])
    return int(head)


@helper
def job_tail(instance: Shop, state: State, task: int) -> int:
    tail = 0
    for i in range(instance.first_after[task], instance.first_after[task + 1]):
        tail = max(tail, state.tail[instance.after[i, 0]] + instance.after[i, 1])
    return tail


@helper
def end_of(state: State, task: int) -> int:
    return int(state.head[task] + state.work[task]) if task >= 0 else 0


@helper
def clear(state: State, task: int, count: int) -> int:
    """Counts off one thing that a task waits for; with the last, it joins the order."""
    state.waiting[task] -= 1
    if state.waiting[task]:
        return count
    state.order[count] = task
    return count + 1


@helper
def measure_heads(instance: Shop, state: State) -> int:
    """Works out every head, and gives the makespan."""
    order, count, makespan = state.order, 0, 0
    for task in range(len(order)):
        waits = (
            instance.first_before[task + 1]
            - instance.first_before[task]
            + (state.previous[task] >= 0)
        )
        state.waiting[task] = waits + 1
        count = clear(state, task, count)
    for done in range(len(order)):
        task = order[done]
        option, earlier, head = (
            state.chosen[task],
            state.previous[task],
            job_head(instance, state, task),
        )
        machine = instance.options[option, MACHINE]
        if machine >= 0:
            head = max(
                head,
                end_of(state, earlier)
                + change(instance, machine, option_of(state, earlier), option),
            )
        state.head[task] = head
        makespan = max(makespan, head + state.work[task])
        for i in range(instance.first_after[task], instance.first_after[task + 1]):
            count = clear(state, instance.after[i, 0], count)
        if state.following[task] >= 0:
            count = clear(state, state.following[task], count)
    return makespan


@helper
def measure_tails(instance: Shop, state: State) -> None:
    for done in range(len(state.order) - 1, -1, -1):
        task = state.order[done]
        option, later, tail = (
            state.chosen[task],
            state.following[task],
            job_tail(instance, state, task),
        )
        if later >= 0:
            gap = change(instance, instance.options[option, MACHINE], option, state.chosen[later])
            tail = max(tail, gap + state.tail[later])
        state.tail[task] = tail + state.work[task]


@helper
def critical(instance: Shop, state: State, makespan: int) -> int:
    """Fills `path` with one longest path, drawn at random, and gives its length."""
    task, ties, length = -1, 0, 0
    for each in range(len(state.order)):
        if end_of(state, each) == makespan:
            ties += 1
            task = each if below(state.seed, ties) == 0 else task
    while task >= 0:
        state.path[length] = task
        length += 1
        option, earlier, head = state.chosen[task], state.previous[task], state.head[task]
        cause, ties = -1, 0
        if earlier >= 0:
            gap = change(instance, instance.options[option, MACHINE], state.chosen[earlier], option)
            if end_of(state, earlier) + gap == head:
                cause, ties = earlier, 1
        for i in range(instance.first_before[task], instance.first_before[task + 1]):
            if end_of(state, instance.before[i, 0]) + instance.before[i, 1] == head:
                ties += 1
                cause = instance.before[i, 0] if below(state.seed, ties) == 0 else cause
        task = cause
    return length


@helper
def may_follow(instance: Shop, state: State, task: int, other: int) -> bool:
    """True only if no path leads from the task's successors to `other`."""
    for i in range(instance.first_after[task], instance.first_after[task + 1]):
        later = instance.after[i, 0]
        if later == other or (
            state.head[other] >= end_of(state, later)
            and state.tail[other] <= state.tail[later] - state.work[later]
        ):
            return False
    return True


@helper
def may_precede(instance: Shop, state: State, task: int, other: int) -> bool:
    for i in range(instance.first_before[task], instance.first_before[task + 1]):
        earlier = instance.before[i, 0]
        if earlier == other or (
            end_of(state, other) <= state.head[earlier]
            and state.tail[other] - state.work[other] >= state.tail[earlier]
        ):
            return False
    return True


@helper
def unlink(instance: Shop, state: State, task: int) -> None:
    earlier, later = state.previous[task], state.following[task]
    if earlier >= 0:
        state.following[earlier] = later
    else:
        state.first[instance.options[state.chosen[task], MACHINE]] = later
    if later >= 0:
        state.previous[later] = earlier


@helper
def link(instance: Shop, state: State, task: int, option: int, earlier: int) -> None:
    machine = instance.options[option, MACHINE]
    later = state.following[earlier] if earlier >= 0 else state.first[machine]
    state.chosen[task], state.work[task] = option, instance.options[option, WORK]
    state.previous[task], state.following[task] = earlier, later
    if earlier >= 0:
        state.following[earlier] = task
    else:
        state.first[machine] = task
    if later >= 0:
        state.previous[later] = task


@helper
def close_gap(instance: Shop, state: State, task: int) -> None:
    """With the task off its machine, puts the tails of those before it in `shifted`."""
    machine, earlier, later = (
        instance.options[state.chosen[task], MACHINE],
        state.previous[task],
        state.following[task],
    )
    tail = state.tail[later] if later >= 0 else 0
    each = later
    while each >= 0:
        state.shifted[each] = state.tail[each]
        each = state.following[each]
    while earlier >= 0:
        tail += change(instance, machine, state.chosen[earlier], option_of(state, later))
        tail = max(tail, job_tail(instance, state, earlier)) + state.work[earlier]
        state.shifted[earlier] = tail
        earlier, later = state.previous[earlier], earlier


@helper
def best_place(
    instance: Shop, state: State, task: int, option: int, head: int, tail: int
) -> tuple[int, int]:
    """The shortest path through the unlinked task on this option's machine, and whom it follows."""
    machine, work = instance.options[option, MACHINE], instance.options[option, WORK]
    own = option == state.chosen[task]
    earlier, later, free, moved = -1, state.first[machine], 0, False
    best, place, ties = LONG, -1, 0
    while True:
        at_home = own and earlier == state.previous[task]
        if not at_home and (later < 0 or may_precede(instance, state, task, later)):
            start = max(head, free + change(instance, machine, option_of(state, earlier), option))
            rest = 0 if later < 0 else (state.shifted[later] if own else state.tail[later])
            length = (
                start
                + work
                + max(tail, rest + change(instance, machine, option, option_of(state, later)))
            )
            if length <= best:
                ties = ties + 1 if length == best else 1
                best, place = length, earlier if below(state.seed, ties) == 0 else place
        if later < 0 or free + work + tail > best or not may_follow(instance, state, task, later):
            return best, place
        moved |= at_home
        if moved:
            free += change(instance, machine, option_of(state, earlier), state.chosen[later])
            free = max(free, job_head(instance, state, later)) + state.work[later]
        else:
            free = end_of(state, later)
        earlier, later = later, state.following[later]


@helper
def step(instance: Shop, state: State, makespan: int, thrift: int, tenure: int) -> bool:
    """Makes the best move that is not tabu. Added work counts as `thrift` sixteenths of itself."""
    now, length = state.counters[ITERATION], critical(instance, state, makespan)
    best, move, ties = LONG, (-1, -1, -1), 0
    for i in range(length):
        task = state.path[i]
        present = state.chosen[task]
        if instance.options[present, MACHINE] < 0:
            continue
        head, tail = job_head(instance, state, task), job_tail(instance, state, task)
        close_gap(instance, state, task)
        unlink(instance, state, task)
        for option in range(instance.first_option[task], instance.first_option[task + 1]):
            extra = thrift * (instance.options[option, WORK] - state.work[task])
            if 16 * (head + instance.options[option, WORK] + tail) + extra > best:
                continue
            through, place = best_place(instance, state, task, option, head, tail)
            merit = 16 * through + extra
            if (state.tabu[task] > now and through >= state.counters[ELITE]) or state.tabu[
                task
            ] > now + tenure:
                merit = LONG // 2 + state.tabu[task]
            if through < LONG and merit <= best:
                ties = ties + 1 if merit == best else 1
                if below(state.seed, ties) == 0:
                    best, move = merit, (task, option, place)
        link(instance, state, task, present, state.previous[task])
    task, option, place = move
    if task < 0:
        return False
    state.tabu[task] = (
        now + 2 + below(state.seed, 1 + length * tenure // 16) + length * tenure // 32
    )
    unlink(instance, state, task)
    link(instance, state, task, option, place)
    return True


@helper
def save(state: State, kept: Ints2) -> None:
    for task in range(len(state.order)):
        kept[0, task], kept[1, task], kept[2, task] = (
            state.chosen[task],
            state.order[task],
            state.head[task],
        )


@helper
def restore(instance: Shop, state: State, kept: Ints2) -> None:
    for machine in range(len(state.first)):
        state.first[machine] = -1
    for i in range(len(state.order) - 1, -1, -1):
        task = kept[1, i]
        option = kept[0, task]
        state.chosen[task], state.work[task], state.tabu[task] = (
            option,
            instance.options[option, WORK],
            0,
        )
        state.previous[task] = state.following[task] = -1
        if instance.options[option, MACHINE] >= 0:
            link(instance, state, task, option, -1)


@entry
def search(
    instance: Shop, state: State, moves: int, patience: int, thrift: int, tenure: int
) -> None:
    """Goes back to the elite schedule after `patience` moves without a better one."""
    counters = state.counters
    for _ in range(moves):
        if counters[STALE] >= patience:
            restore(instance, state, state.elite)
            counters[STALE] = 0
        makespan, work = measure_heads(instance, state), state.work.sum()
        measure_tails(instance, state)
        counters[ITERATION] += 1
        counters[STALE] += 1
        if makespan <= counters[ELITE]:
            if makespan < counters[ELITE] or work < counters[ELITE_WORK]:
                counters[STALE] = 0
            if makespan < counters[ELITE] or work <= counters[ELITE_WORK]:
                counters[ELITE], counters[ELITE_WORK] = makespan, work
                save(state, state.elite)
        if makespan < counters[BEST]:
            counters[BEST] = makespan
            save(state, state.best)
        if not step(instance, state, makespan, thrift, tenure):
            return

"""Tabu search for the shortest makespan: move a task of the critical path to any place on any of
its machines, judged by the longest path through it (after Mastrolilli and Gambardella, 2000).

An option is one task on one machine. A task that loads nothing has one option, on machine -1.
"""

from typing import NamedTuple

from scheduling.engine.search.kernels.arrays import Ints, Ints2, below, entry, helper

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
def change(shop: Shop, machine: int, old: int, new: int) -> int:
    """Between two options; -1 stands for the machine's start or its end."""
    size = shop.tables[machine, 1]
    if size == 1 or new < 0:
        return 0
    setup = shop.options[old, SETUP] if old >= 0 else 0
    return int(shop.changeovers[shop.tables[machine, 0] + setup * size + shop.options[new, SETUP]])


@helper
def option_of(state: State, task: int) -> int:
    return int(state.chosen[task]) if task >= 0 else -1


@helper
def job_head(shop: Shop, state: State, task: int) -> int:
    head = shop.release[task]
    for i in range(shop.first_before[task], shop.first_before[task + 1]):
        earlier = shop.before[i, 0]
        head = max(head, state.head[earlier] + state.work[earlier] + shop.before[i, 1])
    return int(head)


@helper
def job_tail(shop: Shop, state: State, task: int) -> int:
    tail = 0
    for i in range(shop.first_after[task], shop.first_after[task + 1]):
        tail = max(tail, state.tail[shop.after[i, 0]] + shop.after[i, 1])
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
def measure_heads(shop: Shop, state: State) -> int:
    """Works out every head, and gives the makespan."""
    order, count, makespan = state.order, 0, 0
    for task in range(len(order)):
        waits = shop.first_before[task + 1] - shop.first_before[task] + (state.previous[task] >= 0)
        state.waiting[task] = waits + 1
        count = clear(state, task, count)
    for done in range(len(order)):
        task = order[done]
        option, earlier, head = (
            state.chosen[task],
            state.previous[task],
            job_head(shop, state, task),
        )
        machine = shop.options[option, MACHINE]
        if machine >= 0:
            head = max(
                head,
                end_of(state, earlier) + change(shop, machine, option_of(state, earlier), option),
            )
        state.head[task] = head
        makespan = max(makespan, head + state.work[task])
        for i in range(shop.first_after[task], shop.first_after[task + 1]):
            count = clear(state, shop.after[i, 0], count)
        if state.following[task] >= 0:
            count = clear(state, state.following[task], count)
    return makespan


@helper
def measure_tails(shop: Shop, state: State) -> None:
    for done in range(len(state.order) - 1, -1, -1):
        task = state.order[done]
        option, later, tail = state.chosen[task], state.following[task], job_tail(shop, state, task)
        if later >= 0:
            gap = change(shop, shop.options[option, MACHINE], option, state.chosen[later])
            tail = max(tail, gap + state.tail[later])
        state.tail[task] = tail + state.work[task]


@helper
def critical(shop: Shop, state: State, makespan: int) -> int:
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
            gap = change(shop, shop.options[option, MACHINE], state.chosen[earlier], option)
            if end_of(state, earlier) + gap == head:
                cause, ties = earlier, 1
        for i in range(shop.first_before[task], shop.first_before[task + 1]):
            if end_of(state, shop.before[i, 0]) + shop.before[i, 1] == head:
                ties += 1
                cause = shop.before[i, 0] if below(state.seed, ties) == 0 else cause
        task = cause
    return length


@helper
def may_follow(shop: Shop, state: State, task: int, other: int) -> bool:
    """True only if no path leads from the task's successors to `other`."""
    for i in range(shop.first_after[task], shop.first_after[task + 1]):
        later = shop.after[i, 0]
        if later == other or (
            state.head[other] >= end_of(state, later)
            and state.tail[other] <= state.tail[later] - state.work[later]
        ):
            return False
    return True


@helper
def may_precede(shop: Shop, state: State, task: int, other: int) -> bool:
    for i in range(shop.first_before[task], shop.first_before[task + 1]):
        earlier = shop.before[i, 0]
        if earlier == other or (
            end_of(state, other) <= state.head[earlier]
            and state.tail[other] - state.work[other] >= state.tail[earlier]
        ):
            return False
    return True


@helper
def unlink(shop: Shop, state: State, task: int) -> None:
    earlier, later = state.previous[task], state.following[task]
    if earlier >= 0:
        state.following[earlier] = later
    else:
        state.first[shop.options[state.chosen[task], MACHINE]] = later
    if later >= 0:
        state.previous[later] = earlier


@helper
def link(shop: Shop, state: State, task: int, option: int, earlier: int) -> None:
    machine = shop.options[option, MACHINE]
    later = state.following[earlier] if earlier >= 0 else state.first[machine]
    state.chosen[task], state.work[task] = option, shop.options[option, WORK]
    state.previous[task], state.following[task] = earlier, later
    if earlier >= 0:
        state.following[earlier] = task
    else:
        state.first[machine] = task
    if later >= 0:
        state.previous[later] = task


@helper
def close_gap(shop: Shop, state: State, task: int) -> None:
    """With the task off its machine, puts the tails of those before it in `shifted`."""
    machine, earlier, later = (
        shop.options[state.chosen[task], MACHINE],
        state.previous[task],
        state.following[task],
    )
    tail = state.tail[later] if later >= 0 else 0
    each = later
    while each >= 0:
        state.shifted[each] = state.tail[each]
        each = state.following[each]
    while earlier >= 0:
        tail += change(shop, machine, state.chosen[earlier], option_of(state, later))
        tail = max(tail, job_tail(shop, state, earlier)) + state.work[earlier]
        state.shifted[earlier] = tail
        earlier, later = state.previous[earlier], earlier


@helper
def best_place(
    shop: Shop, state: State, task: int, option: int, head: int, tail: int
) -> tuple[int, int]:
    """The shortest path through the unlinked task on this option's machine, and whom it follows."""
    machine, work = shop.options[option, MACHINE], shop.options[option, WORK]
    own = option == state.chosen[task]
    earlier, later, free, moved = -1, state.first[machine], 0, False
    best, place, ties = LONG, -1, 0
    while True:
        at_home = own and earlier == state.previous[task]
        if not at_home and (later < 0 or may_precede(shop, state, task, later)):
            start = max(head, free + change(shop, machine, option_of(state, earlier), option))
            rest = 0 if later < 0 else (state.shifted[later] if own else state.tail[later])
            length = (
                start
                + work
                + max(tail, rest + change(shop, machine, option, option_of(state, later)))
            )
            if length <= best:
                ties = ties + 1 if length == best else 1
                best, place = length, earlier if below(state.seed, ties) == 0 else place
        if later < 0 or free + work + tail > best or not may_follow(shop, state, task, later):
            return best, place
        moved |= at_home
        if moved:
            free += change(shop, machine, option_of(state, earlier), state.chosen[later])
            free = max(free, job_head(shop, state, later)) + state.work[later]
        else:
            free = end_of(state, later)
        earlier, later = later, state.following[later]


@helper
def step(shop: Shop, state: State, makespan: int, thrift: int, tenure: int) -> bool:
    """Makes the best move that is not tabu. Added work counts as `thrift` sixteenths of itself."""
    now, length = state.counters[ITERATION], critical(shop, state, makespan)
    best, move, ties = LONG, (-1, -1, -1), 0
    for i in range(length):
        task = state.path[i]
        present = state.chosen[task]
        if shop.options[present, MACHINE] < 0:
            continue
        head, tail = job_head(shop, state, task), job_tail(shop, state, task)
        close_gap(shop, state, task)
        unlink(shop, state, task)
        for option in range(shop.first_option[task], shop.first_option[task + 1]):
            extra = thrift * (shop.options[option, WORK] - state.work[task])
            if 16 * (head + shop.options[option, WORK] + tail) + extra > best:
                continue
            through, place = best_place(shop, state, task, option, head, tail)
            merit = 16 * through + extra
            if (state.tabu[task] > now and through >= state.counters[ELITE]) or state.tabu[
                task
            ] > now + tenure:
                merit = LONG // 2 + state.tabu[task]
            if through < LONG and merit <= best:
                ties = ties + 1 if merit == best else 1
                if below(state.seed, ties) == 0:
                    best, move = merit, (task, option, place)
        link(shop, state, task, present, state.previous[task])
    task, option, place = move
    if task < 0:
        return False
    state.tabu[task] = (
        now + 2 + below(state.seed, 1 + length * tenure // 16) + length * tenure // 32
    )
    unlink(shop, state, task)
    link(shop, state, task, option, place)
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
def restore(shop: Shop, state: State, kept: Ints2) -> None:
    for machine in range(len(state.first)):
        state.first[machine] = -1
    for i in range(len(state.order) - 1, -1, -1):
        task = kept[1, i]
        option = kept[0, task]
        state.chosen[task], state.work[task], state.tabu[task] = (
            option,
            shop.options[option, WORK],
            0,
        )
        state.previous[task] = state.following[task] = -1
        if shop.options[option, MACHINE] >= 0:
            link(shop, state, task, option, -1)


@entry
def search(shop: Shop, state: State, moves: int, patience: int, thrift: int, tenure: int) -> None:
    """Goes back to the elite schedule after `patience` moves without a better one."""
    counters = state.counters
    for _ in range(moves):
        if counters[STALE] >= patience:
            restore(shop, state, state.elite)
            counters[STALE] = 0
        makespan, work = measure_heads(shop, state), state.work.sum()
        measure_tails(shop, state)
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
        if not step(shop, state, makespan, thrift, tenure):
            return

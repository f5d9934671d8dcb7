"""Which work a neighbourhood sets free, and which floats around it."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable
from random import Random

from scheduling.engine.instance.modes import Mode
from scheduling.engine.instance.plant import LeafResource
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.search.cpsat.scope import Scope, is_loaded, movable, other_modes
from scheduling.engine.search.slices import Solution
from scheduling.engine.settings import Objective

MOST_FLOATING = 500
"""Bookings and turns. Later work stays where it is."""
OTHER_MODES = 5
"""Offered to each free booking, beside its own."""
OTHER_MACHINES = 20
"""The same for a cycle, whose equal machines make one pool."""
TURNS_A_TASK = 4
"""A cycle counts towards a neighbourhood's size as one task for so many turns."""
SCATTER = 3
"""A scattered neighbourhood takes one in so many of the bookings around it."""
TROUBLE_SHARE = 0.5
"""Of neighbourhoods that lie around a late order, or the last end."""


class Selector:
    """Each kind of neighbourhood gives about `size` tasks."""

    def __init__(self, solution: Solution, chance: Random) -> None:
        self.solution, self.schedule, self.chance = solution, solution.schedule, chance
        self.movable = movable(self.schedule)
        self.loaded = [b for b in self.movable if is_loaded(b.mode) or self._has_modes(b)]

    def _has_modes(self, booking: Booking) -> bool:
        return len(self.schedule.instance.modes[booking.step]) > 1

    def kinds(self) -> dict[str, Callable[[int], Scope]]:
        found: dict[str, Callable[[int], Scope]] = {"window": self.window, "chain": self.chain}
        found |= {"resources": self.resources, "scatter": self.scatter}
        if any(booking.turns for booking in self.loaded):
            found["turns"] = self.turns
        return found

    def window(self, size: int) -> Scope:
        """All the work of a stretch of time."""
        return self._scope(self._around(self._seed(), self.loaded, size))

    def resources(self, size: int) -> Scope:
        """The work of a longer stretch, on a few resources that share work."""
        seed = self._seed()
        modes = self._modes(seed)[: self.chance.randint(2, 3)]
        chosen = {each for mode in modes for pick in mode.picks for each in pick.members}
        near = [b for b in self.loaded if b is seed or not chosen.isdisjoint(b.resources)]
        return self._scope(self._around(seed, near, size))

    def chain(self, size: int) -> Scope:
        """What holds up a late order or the last end, and then other lots from end to end."""
        loaded = set(self.loaded)
        critical = [booking for booking in self._critical() if booking in loaded]
        seed = self.chance.choice(critical or self.loaded)
        chosen = dict.fromkeys(self._around(seed, critical or [seed], size // 2))
        near = self._around(seed, self.loaded, MOST_FLOATING // 4)
        within = set(near)
        for booking in self.chance.sample(near, len(near)):
            if (room := size - sum(map(weight, chosen))) <= 0:
                break
            linked = [each for each in self._linked(booking, room) if each in within]
            chosen |= dict.fromkeys(linked[:room])
        return self._scope(list(chosen))

    def scatter(self, size: int) -> Scope:
        """Any of the work of a stretch of time that is several times as long as a window."""
        near = self._around(seed := self._seed(), self.loaded, SCATTER * size)
        count = max(1, len(near) * size // sum(map(weight, near)))
        sample = self.chance.sample(near, min(len(near), count))
        return self._scope(list(dict.fromkeys([seed, *sample])))

    def turns(self, size: int) -> Scope:
        """The crews' turns of a stretch of time. The cycles keep their machines."""
        starts = sorted(turn.start for booking in self.loaded for turn in booking.turns)
        at = self.chance.randrange(-size // 2, max(1, len(starts) - size // 2))
        first, until = starts[max(0, at)], starts[min(len(starts) - 1, max(0, at) + size)] + 1
        return self._with_floating({}, first, until, loose_turns=(first, until))

    def _seed(self) -> Booking:
        if self.chance.random() < TROUBLE_SHARE:
            loaded = set(self.loaded)
            if critical := [booking for booking in self._critical() if booking in loaded]:
                return self.chance.choice(critical)
        return self.chance.choice(self.loaded)

    def _around(self, seed: Booking, bookings: list[Booking], size: int) -> list[Booking]:
        """Those that start nearest before and after the seed. They are in order of their starts."""
        low = high = bisect_left(bookings, seed.start, key=lambda booking: booking.start)
        back, size = self.chance.random(), size - weight(seed)
        while size > 0 and (low or high < len(bookings)):
            if low and (high == len(bookings) or self.chance.random() < back):
                low -= 1
                size -= weight(bookings[low])
            else:
                size -= weight(bookings[high])
                high += 1
        return list(dict.fromkeys([seed, *bookings[low:high]]))

    def _linked(self, booking: Booking, most: int) -> list[Booking]:
        """It, and what it waits for or is awaited by, the nearest first."""
        instance, steps = self.schedule.instance, [booking.step]
        for step in steps:
            following = (link.after.step for link in instance.links_out[step])
            if len(steps) < most:
                steps += (s for s in (*instance.predecessors(step), *following) if s not in steps)
        return [each for step in steps for each in self.schedule.bookings[step]]

    def _critical(self) -> list[Booking]:
        """A path back from a late delivery or the last end, through what ends last before each."""
        schedule, objective = self.schedule, self.solution.objective
        late = [p for p in objective.promises if max(map(schedule.end, p.steps)) > p.due]
        ends: Iterable[Booking] = schedule
        if late and (objective.kind != Objective.MAKESPAN or objective.hard):
            ends = (b for step in self.chance.choice(late).steps for b in schedule.bookings[step])
        previous: dict[Booking, list[Booking]] = defaultdict(list)
        last: dict[LeafResource, Booking] = {}
        for booking in self.loaded:
            for resource, _ in booking.uses:
                previous[booking] += [last[resource]] if resource in last else []
                last[resource] = booking
        path = {(booking := max(ends, key=lambda each: each.end)): None}
        while True:
            steps = schedule.instance.predecessors(booking.step)
            earlier = [*(b for s in steps for b in schedule.bookings[s]), *previous[booking]]
            if not (earlier := [each for each in earlier if each not in path]):
                return sorted(path, key=lambda each: each.start)
            booking = max(earlier, key=lambda each: (each.end, self.chance.random()))
            path[booking] = None

    def _modes(self, booking: Booking) -> list[Mode]:
        """Its own, and a sample of the others that favours the quick ones."""
        others, quantity = other_modes(self.schedule, booking), booking.quantity
        if booking.runs:
            return [booking.mode, *self.chance.sample(others, min(OTHER_MACHINES, len(others)))]
        others.sort(key=lambda mode: (1 + mode.work(quantity)) * self.chance.uniform(1, 2))
        return [booking.mode, *others[:OTHER_MODES]]

    def _scope(self, bookings: list[Booking]) -> Scope:
        underway = self.schedule.instance.underway
        starts = (b.turns[0].start if b.step in underway else b.start for b in bookings)
        first, until = min(starts), max(booking.end for booking in bookings)
        margin = sum((b.end - b.start) // weight(b) for b in bookings) // len(bookings) + 1
        free = {booking: self._modes(booking) for booking in bookings}
        return self._with_floating(free, max(0, first - margin), until + margin)

    def _with_floating(
        self,
        free: dict[Booking, list[Mode]],
        first: int,
        until: int,
        loose_turns: tuple[int, int] = (0, 0),
    ) -> Scope:
        floating: list[Booking] = []
        room, end = MOST_FLOATING, max(booking.end for booking in self.schedule)
        for booking in self.movable:
            start = booking.turns[-1].start if booking.turns else booking.start
            if start >= first and booking not in free:
                if room <= 0 and is_loaded(booking.mode):
                    end = min(end, max(until, *(each.end for each in floating)))
                    break
                floating.append(booking)
                room -= max(1, len(booking.turns))
        reach, objective = until - first, self.solution.objective
        if objective.kind != Objective.MAKESPAN or objective.hard:
            end += reach
        return Scope(
            free=free,
            floating=floating,
            first=first,
            until=until,
            last=min(end, self.schedule.instance.plant.clock.horizon),
            reach=reach,
            loose_turns=loose_turns,
        )


def weight(booking: Booking) -> int:
    return max(1, len(booking.turns) // TURNS_A_TASK)

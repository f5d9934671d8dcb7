"""Shifting a finished schedule's work within its slack: just in time, and the soft wishes.

Each booking moves alone and only where every rule still holds, so the schedule stays valid and no
delivery becomes later than it is due.
"""

from collections import defaultdict
from math import floor

from scheduling.engine.clock import NEVER
from scheduling.engine.network import STOCK
from scheduling.engine.problem import OrderKind
from scheduling.engine.search import changeovers
from scheduling.engine.search.board import Board
from scheduling.engine.search.bookings import Booking
from scheduling.engine.search.fitting import Request, fit, fit_hold, ready
from scheduling.engine.search.goal import Goal
from scheduling.engine.search.replay import is_fixed
from scheduling.engine.search.shop import Shop
from scheduling.engine.settings import Objective, Timing


def retime(board: Board, goal: Goal) -> None:
    plant = board.shop.plant
    shifter = Shifter(board, goal)
    if plant.settings.timing == Timing.JUST_IN_TIME:
        shifter.late(list(board), wishes=True)
    else:
        if has_wishes(board):
            shifter.late(list(board), wishes=False)
            shifter.early()
        held_back = [booking for booking in board if waits_for_its_consumer(board, booking)]
        shifter.late([b for b in held_back if b.step not in shifter.due], wishes=True)
    changeovers.move_up_to_their_work(board)
    board.trail.clear()


def has_wishes(board: Board) -> bool:
    shop = board.shop
    after_making = (
        link.wish and not is_bought(shop, board.bookings[link.before.step][0])
        for links in shop.links_in
        for link in links
        if link.before.step != STOCK
    )
    return any(after_making) or any(most_early(board, booking) < NEVER for booking in board)


def is_bought(shop: Shop, booking: Booking) -> bool:
    way = booking.mode.way
    return way >= 0 and shop.ways[way].kind != OrderKind.MANUFACTURING


def waits_for_its_consumer(board: Board, booking: Booking) -> bool:
    """Purchases and transfers do, and so does all work when holding stock is charged."""
    return is_bought(board.shop, booking) or board.shop.plant.settings.objective == Objective.COST


def most_early(board: Board, booking: Booking) -> int:
    limits = (pick.station.resource.max_early for pick in booking.mode.picks)
    clock = board.shop.plant.clock
    return min((clock.ticks(limit) for limit in limits if limit is not None), default=NEVER)


class Shifter:
    def __init__(self, board: Board, goal: Goal) -> None:
        self.board, self.shop = board, board.shop
        self.last = NEVER
        if goal.objective == Objective.MAKESPAN:
            self.last = max((booking.end for booking in board if booking.mode.way >= 0), default=0)
        self.due = {step: floor(p.due) for p in goal.promises for step in p.steps}
        self.holds: dict[int, list[int]] = defaultdict(list)
        for position in board.held:
            for step in self.shop.holds[position].steps:
                self.holds[step].append(position)

    def deadline(self, booking: Booking) -> int:
        """Work stays within the makespan, but a shipment may wait for its due date beyond it."""
        due = self.due.get(booking.step, NEVER)
        return min(due, self.last) if booking.mode.way >= 0 else due

    def movable(self, bookings: list[Booking]) -> list[Booking]:
        shop = self.shop
        free = (b for b in bookings if not is_fixed(shop, b) and b.step not in shop.underway)
        return sorted(free, key=lambda booking: (booking.start, booking.end, booking.step))

    def late(self, bookings: list[Booking], *, wishes: bool) -> None:
        by_end = sorted(self.movable(bookings), key=lambda booking: booking.end)
        for booking in reversed(by_end):
            if self.shop.links_out[booking.step] or booking.step in self.due:
                self.delay(booking, wishes)
                self.board.trail.clear()

    def early(self) -> None:
        """From a schedule that is as late as can be, back to the earliest that the wishes allow."""
        for booking in self.movable(list(self.board)):
            tick = ready(self.board, booking.step, booking.mode, wishes=True)
            if self.shop.links_out[booking.step] or booking.step in self.due:
                tick = max(tick, booking.start - most_early(self.board, booking))
            if tick < booking.start:
                self.try_from(booking, tick, booking.start - 1, wishes=False)
                self.board.trail.clear()

    def delay(self, booking: Booking, wishes: bool) -> None:
        """Moves a booking to its latest start: by a guess, and failing that by bisection."""
        low, high = booking.start, self.latest_guess(booking, wishes)
        tick = high
        while low < high:
            if moved := self.try_from(booking, tick, high, wishes=wishes):
                booking, low = moved, moved.start
            else:
                high = tick - 1
            tick = (low + high + 1) // 2

    def latest_guess(self, booking: Booking, wishes: bool) -> int:
        """No start after this one will do."""
        board, mode = self.board, booking.mode
        end, start = self.deadline(booking), self.shop.plant.clock.horizon
        for link in self.shop.links_out[booking.step]:
            needed = board.moment(link.after, outward=-1) - (link.wish if wishes else 0)
            _, part, whole, offset, calendar = link.before
            if offset:
                needed = board.calendars.work_time(calendar).unshift(needed + 1, offset) - 1
            start = min(start, needed)
            end = min(end, needed) if part == whole else end
        if mode.setup_on:
            following = board.lineups[mode.setup_on][board.place_of(booking) + 1 :][:1]
            for each in following:
                change = board.changeovers.get(each)
                end = min(
                    end, mode.setup_on.time.subtract(each.start, change.work if change else 0)
                )
        if end >= NEVER or mode.nominal is not None:
            return min(start, end)
        if mode.cycle:
            return min(start, end - mode.cycle.shortest(booking.runs))
        return min(start, mode.time.subtract(end, mode.work))

    def try_from(self, booking: Booking, first: int, last: int, *, wishes: bool) -> Booking | None:
        """Moves a booking to its first start in this range, if nothing else has to move for it."""
        board, step = self.board, booking.step
        mark, latest_end = board.mark(), max(booking.end, self.deadline(booking))
        links = self.shop.links_out[step]
        wanted = [min(link.wish, board.slack(link)) if wishes else 0 for link in links]
        held = {position: board.held[position].mode for position in self.holds.get(step, ())}
        for position in held:
            board.hold(position, None)
        place = board.lift(booking)
        request = Request(step, booking.mode, first, booking.runs, place=place, latest_start=last)
        found = fit(board, request)
        if found and found.booking.end <= latest_end:
            found.booking.number = booking.number
            moved = board.book(found)
            valid = all(board.slack(link) >= gap for link, gap in zip(links, wanted, strict=True))
            for position, mode in held.items():
                span = fit_hold(board, self.shop.holds[position], [mode])
                valid = valid and isinstance(span, Booking)
                board.hold(position, span if isinstance(span, Booking) else None)
            if valid:
                return moved
        board.undo(mark)
        return None

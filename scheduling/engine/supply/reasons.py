"""Why a step found no room on the board, in a planner's words."""

from collections.abc import Iterable

from scheduling.engine.clock import NEVER
from scheduling.engine.plant import Station
from scheduling.engine.search.board import Board
from scheduling.engine.search.modes import Mode


def why_no_room(board: Board, step: int) -> str:
    shop = board.shop
    name, ways = shop.name(step), shop.steps[step].ways
    if shop.modes[step]:
        return why_no_time(board, step)
    if all(shop.ways[way].window.empty for way in ways):
        return f"{name} is no longer in force"
    loads = (load for way in ways for load in shop.catalog.operation(way).loads)
    if asked := listed(dict.fromkeys(load.resource for load in loads), "and"):
        return f"{name} needs {asked}, and no resource has the right skill, size and dates"
    return f"{name} has no machine to run on"


def why_no_time(board: Board, step: int) -> str:
    shop = board.shop
    name, modes, clock = shop.name(step), shop.modes[step], shop.plant.clock
    window = shop.steps[step].window
    last = max(min(window.end_max, mode.window.end_max) for mode in modes)
    if all(any(map(is_down, stations(mode))) for mode in modes):
        down = {s.name: s for mode in modes for s in stations(mode) if is_down(s)}
        return f"{name} can only run on {listed(map(described, down.values()))}"
    if all(not mode.time.total for mode in modes):
        return f"the calendars of {name} and its resources are never open together"
    if last < NEVER:
        return f"{name} cannot be done by {clock.text(last)}, after which it is not allowed"
    if any(min(window.start_max, mode.window.start_max) < NEVER for mode in modes):
        return f"{name} cannot start while its materials and resources are in force"
    if all(is_forbidden(board, mode) for mode in modes):
        lines = listed({mode.setup_on.name: None for mode in modes if mode.setup_on})
        return f"the changeover to {modes[0].setup!r} that {name} needs is forbidden on {lines}"
    return f"{name} finds no free capacity before the horizon, {clock.text(clock.horizon)}"


def stations(mode: Mode) -> list[Station]:
    crews = [crew.station for crew in mode.cycle.crews if crew.station] if mode.cycle else []
    return [pick.station for pick in mode.picks] + (crews if all(map(is_down, crews)) else [])


def is_down(station: Station) -> bool:
    return not station.capacity[-1][1]


def described(station: Station) -> str:
    if not station.downtime:
        return f"{station.name}, which has no capacity"
    reason = next((down.reason for down in station.resource.downtime if down.end is None), "")
    return f"{station.name}, which is broken down" + (f" ({reason})" if reason else "")


def is_forbidden(board: Board, mode: Mode) -> bool:
    station = mode.setup_on
    if station is None or station.matrix is None:
        return False
    lineup = board.lineups.get(station)
    old = lineup[-1].mode.setup if lineup else station.resource.setup
    return station.matrix.changeover(old, mode.setup) is None


def listed(names: Iterable[str], word: str = "or") -> str:
    every = list(names)
    more = [f"{len(every) - 3} more"] if len(every) > 3 else []
    return f" {word} ".join([*every[:3], *more])

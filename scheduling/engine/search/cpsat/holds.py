"""An operation with children keeps its own resources from their first start to their last end."""

from scheduling.engine.search.cpsat.variables import BookingVariables, ModeChoice, Moment, Variables
from scheduling.engine.search.cpsat.work import takes_its_resources


def held_spans_take_their_resources(variables: Variables) -> list[BookingVariables]:
    """Gives an activity for each hold that moves with its steps."""
    schedule, found = variables.schedule, []
    for position, booking in schedule.held.items():
        if position in variables.rest.held:
            continue
        hold = variables.instance.holds[position]
        parts = [variables.stretch_of(b) for step in hold.steps for b in schedule.bookings[step]]
        start = extreme(variables, [part.start for part in parts], latest=False)
        end = extreme(variables, [part.end for part in parts], latest=True)
        stretch = variables.between(start, end)
        modes = list(dict.fromkeys([booking.mode, *variables.instance.hold_modes(hold)]))
        flags = variables.one_of([mode is booking.mode for mode in modes])
        options = [ModeChoice(mode, 0, chosen) for mode, chosen in zip(modes, flags, strict=True)]
        for mode, _, chosen, _ in options:
            variables.within(start, [(mode.start_min, mode.start_max)], chosen)
            variables.costs.append((chosen, mode.money(booking.quantity, 0, 0)))
            if mode.tick_money:
                hint = (end.hint - start.hint) * variables.was(chosen)
                ticks = variables.number(0, end.high - start.low, hint)
                variables.model.add(ticks >= stretch.size).only_enforce_if(chosen)
                variables.costs.append((ticks, mode.tick_money))
        found.append(BookingVariables(booking, True, stretch, options))
        # A hold of no length occupies nothing, wherever it lies.
        if end.hint > start.hint:
            takes_its_resources(variables, found[-1])
    return found


def extreme(variables: Variables, moments: list[Moment], *, latest: bool) -> Moment:
    pick, model = max if latest else min, variables.model
    lows, highs, hints = zip(*((each.low, each.high, each.hint) for each in moments), strict=True)
    found = variables.moment(pick(lows), pick(highs), pick(hints))
    equality = model.add_max_equality if latest else model.add_min_equality
    equality(found.at, [each.at for each in moments])
    return found

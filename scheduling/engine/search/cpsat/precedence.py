"""Windows, and what waits for what."""

from ortools.sat.python.cp_model import LinearExprT

from scheduling.engine.network import ANY_TIME, Anchor
from scheduling.engine.search.cpsat.variables import Variables


def work_keeps_its_window(variables: Variables) -> None:
    model, instance = variables.model, variables.schedule.instance
    for free in variables.free:
        if free.booking.step in instance.underway:
            continue
        for mode, chosen in free.modes.items():
            window = instance.steps[free.booking.step].window.within(mode.window)
            if window != ANY_TIME:
                model.add_linear_constraint(free.start, *window[:2]).only_enforce_if(chosen)
                model.add_linear_constraint(free.end, *window[2:]).only_enforce_if(chosen)


def links_hold(variables: Variables) -> None:
    instance = variables.schedule.instance
    links = (
        k
        for step in variables.by_step
        for k in (*instance.links_in[step], *instance.links_out[step])
    )
    for link in dict.fromkeys(links):
        for before in moments(variables, link.before, outward=1):
            for after in moments(variables, link.after, outward=-1):
                variables.model.add(before <= after)


def moments(variables: Variables, anchor: Anchor, outward: int) -> list[LinearExprT]:
    """An anchor's moment for each of its step's bookings, erring towards a looser link."""
    schedule, found = variables.schedule, variables.by_step.get(anchor.step)
    if not found:
        return [schedule.moment(anchor, outward=outward)]
    _, part, whole, offset, calendar = anchor
    if calendar and offset * outward < 0:
        # Over closed time such an offset loosens the link by an amount that the model lacks.
        return []
    result: list[LinearExprT] = []
    for free in found:
        shortest = min(mode.work for mode in free.modes)
        if part in (0, whole):
            result.append((free.end if part else free.start) + offset)
        elif outward > 0:
            result.append(free.start + shortest * part // whole + offset)
        else:
            result.append(free.end - shortest * (whole - part) // whole + offset)
    moving = {free.booking for free in found}
    fixed = (booking for booking in schedule.bookings[anchor.step] if booking not in moving)
    return result + [(booking.end if part else booking.start) + offset for booking in fixed]

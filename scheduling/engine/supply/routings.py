"""Which steps of a routing wait for which."""

from graphlib import CycleError, TopologicalSorter

from scheduling.engine.errors import InputError
from scheduling.engine.network import Window
from scheduling.engine.supply.recipes import Recipes

Precedences = dict[int, dict[int, tuple[int, int]]]
"""For each step by position, those that it waits for, with the hard and the soft gap in ticks."""


def step_graph(recipes: Recipes, alternative: int, epoch: Window) -> tuple[Precedences, list[int]]:
    """The precedences, and the steps in a topological order."""
    plant, routing = recipes.plant, recipes.operation(alternative)
    steps = [plant.operations[part.row.operation] for part in recipes.parts(alternative, epoch)]
    places, ticks = {step.name: i for i, step in enumerate(steps)}, plant.clock.ticks
    waits = {
        i: {
            places[each.blocked_by]: (ticks(each.hard_gap), ticks(each.soft_gap))
            for each in step.dependencies
            if each.blocked_by in places
        }
        for i, step in enumerate(steps)
    }
    if not any(waits.values()):
        waits = {i: {i - 1: (0, 0)} if i else {} for i in waits}
    for each in waits.values() if routing.hard_posttime else ():
        each |= {j: (max(hard, ticks(steps[j].posttime)), soft) for j, (hard, soft) in each.items()}
    try:
        return waits, list(TopologicalSorter(waits).static_order())
    except CycleError as error:
        loop = " > ".join(steps[i].name for i in error.args[1])
        raise InputError(f"Steps of {routing.name!r} block each other in a loop: {loop}") from error

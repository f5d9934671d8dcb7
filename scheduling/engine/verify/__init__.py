"""Re-check a plan from the problem alone, by docs/rules.md.

Nothing here trusts the engine: calendars, durations, loads and material movements are worked out
again, and `Plan.network` is never read.
"""

from collections.abc import Callable

from scheduling.engine.plan import Plan, Status
from scheduling.engine.problem import Problem
from scheduling.engine.verify import (
    batches,
    capacity,
    changeovers,
    cycles,
    loads,
    materials,
    open_orders,
    operations,
    orders,
    sizes,
    sources,
    stock,
    structure,
    timing,
)
from scheduling.engine.verify.case import Case

__all__ = ["verify"]

RULES = (
    structure.moments_are_on_the_grid,
    structure.activities_span_their_parts,
    timing.nothing_starts_too_early,
    timing.tasks_take_their_working_time,
    loads.work_has_its_resources,
    capacity.resources_are_not_overloaded,
    capacity.periods_are_not_overloaded,
    capacity.downtime_is_kept_free,
    changeovers.setups_are_changed_by_the_matrix,
    operations.lots_come_from_operations_in_force,
    operations.routings_run_their_steps_in_order,
    operations.alternates_run_one_choice,
    operations.dependencies_come_first,
    sizes.lots_keep_their_size_limits,
    sizes.splits_keep_their_shares,
    sources.purchases_and_transfers_follow_their_source,
    cycles.cycles_run_their_phases,
    cycles.campaigns_yield_what_is_required,
    cycles.running_products_carry_on,
    open_orders.open_orders_are_kept,
    batches.lots_keep_their_batch,
    materials.movements_follow_from_the_work,
    stock.stock_is_never_negative,
    orders.deliveries_keep_their_terms,
    orders.delivery_operations_cover_their_deliveries,
    orders.late_and_short_orders_are_reported,
    orders.the_summary_adds_up,
)


def verify(problem: Problem, plan: Plan, *, poll: Callable[[], None] = lambda: None) -> list[str]:
    """The rules that the plan breaks, each as a sentence. A valid plan has none.

    `poll` is called before each rule, and may raise to end the check.
    """
    if plan.status is Status.INFEASIBLE:
        return list(orders.a_refusal_gives_its_reason(problem, plan))
    poll()
    # The rules take the plan's names and positions on trust, so those are checked first.
    if dangling := list(structure.references_resolve(problem, plan)):
        return dangling
    case, faults = Case(problem, plan), list[str]()
    for rule in RULES:
        poll()
        faults += rule(case)
    return faults

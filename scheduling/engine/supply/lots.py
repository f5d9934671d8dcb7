"""Dividing a quantity into lots, each by the best alternative and in the first dates that work."""

from decimal import Decimal
from functools import cache, partial
from operator import truediv

from scheduling.engine.errors import InputError
from scheduling.engine.instance.materials import plain
from scheduling.engine.network import ANY_TIME, Window
from scheduling.engine.problem import ONE, ZERO, OperationType
from scheduling.engine.settings import Objective, Timing
from scheduling.engine.supply.alternatives import Group
from scheduling.engine.supply.bills import Bills
from scheduling.engine.supply.choices import Choice, Chooser
from scheduling.engine.supply.draft import Draft, Requirement, Span
from scheduling.engine.supply.errors import MOST_LOTS, MOST_STEPS, UnavailableError
from scheduling.engine.supply.execution import Executor, LotTerms
from scheduling.engine.supply.flows import Flows
from scheduling.engine.supply.ledger import StockItem
from scheduling.engine.supply.netting import Netting
from scheduling.engine.supply.purchases import Purchases
from scheduling.engine.supply.recipes import Recipes, Yield, shares
from scheduling.engine.supply.sharing import Sharing
from scheduling.engine.supply.sizes import (
    DUST,
    PRECISION,
    Limits,
    is_divisible,
    rounded_down,
    rounded_up,
)

RECENT_EPOCHS = 3
"""Those before a need that are tried for an on-time lot, the latest first."""
FEW_UNITS = 10
"""A period with room for more is filled in whole units, even if the need has a fraction."""


class LotMaker:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.instance = draft, draft.instance
        self.recipes = Recipes(draft.instance, draft.alternatives)
        self.chooser = Chooser(draft)
        self.sharing = Sharing(draft, Bills(self.recipes), self.cover)
        self.netting = Netting(draft, self.sharing)
        self.flows = Flows(draft, self.netting, self.chooser)
        self.executor = Executor(draft, self.recipes, self.flows, self.cover)
        self.purchases = Purchases(draft, self.flows)
        self.first_step = 0
        self.is_divisible = cache(lambda each: is_divisible(draft.plant, self.instance.ways[each]))

    def begin_order(self) -> None:
        self.draft.trials, self.first_step = 0, len(self.instance.steps)

    def cover(
        self,
        groups: list[Group],
        wanted: Decimal,
        requirement: Requirement,
        stock_item: StockItem | None = None,
    ) -> list[Span]:
        """Runs lots until they make this much of the stock item or, with none, add up to it."""
        if not groups:
            raise UnavailableError("an alternate has no suboperation that may be used")
        spans: list[Span] = []
        while wanted > 0:
            span = self._next_lot(groups, wanted, requirement, stock_item)
            spans.append(span)
            done = span.made[stock_item] if stock_item else span.quantity
            self._refuse_too_many(span, requirement, len(spans) + wanted / done - 1)
            wanted -= done
        return spans

    def _next_lot(
        self,
        groups: list[Group],
        wanted: Decimal,
        requirement: Requirement,
        stock_item: StockItem | None,
    ) -> Span:
        """Where no one alternative can make it all, as much as one can: another may do the rest."""
        mark = self.draft.schedule.mark()
        try:
            return self._best_lot(groups, requirement, stock_item, wanted)
        except UnavailableError:
            self.draft.schedule.undo(mark)
            divisible = [group for group in groups if self.is_divisible(group[0])]
            if self.draft.out_of_trials or not divisible or not self._has_options(groups):
                raise
            best_lot = partial(self._best_lot, divisible, requirement, stock_item)
            if not (part := self.chooser.largest_part(wanted, ZERO, ZERO, best_lot)):
                raise
        return best_lot(part)

    def _best_lot(
        self,
        groups: list[Group],
        requirement: Requirement,
        stock_item: StockItem | None,
        wanted: Decimal,
    ) -> Span:
        if len(groups) == len(groups[0]) == 1:
            return self._lot(groups[0], groups[0][0], wanted, requirement, stock_item)
        choices = [
            Choice(
                alternative.rank,
                alternative.search,
                partial(self._lot, group, lead, wanted, requirement, stock_item),
            )
            for group in groups
            for lead in self._leads(group)
            for alternative in [self.instance.ways[lead]]
        ]
        return self.chooser.choose(
            sorted(choices, key=lambda choice: choice.rank), requirement.need
        )

    def _has_options(self, groups: list[Group]) -> bool:
        """Whether a second lot could draw on other materials than the first."""
        alternative = groups[0][0]
        named = any(material.flow.name for material in self.instance.ways[alternative].materials)
        return len(groups) > 1 or named or len(self.recipes.epochs(alternative)) > 1

    def _refuse_too_many(self, span: Span, requirement: Requirement, lots: Decimal) -> None:
        name = self.instance.ways[self.instance.nodes[span.node].alternative].path[-1]
        order = f"Order {requirement.cause!r}" if requirement.cause else "A requirement"
        if lots > MOST_LOTS:
            raise InputError(
                f"{order} would take {lots:,.0f} lots of {plain(span.quantity)} on {name!r}, over "
                f"the limit of {MOST_LOTS:,} lots: check its maximum size and its yield"
            )
        if len(self.instance.steps) - self.first_step > MOST_STEPS:
            raise InputError(
                f"{order} would take more than the limit of {MOST_STEPS:,} tasks: "
                f"check the maximum sizes of {name!r} and of what it needs"
            )

    def _leads(self, group: Group) -> list[int]:
        """The best-ranked alternative for each set of size limits."""
        if len(group) == 1:
            return list(group)
        epoch = self.recipes.epochs(group[0])[0]
        by_limits: dict[Limits, int] = {}
        for alternative in group:
            by_limits.setdefault(self.recipes.limits(alternative, epoch), alternative)
        return list(by_limits.values())

    def _lot(
        self,
        group: Group,
        lead: int,
        wanted: Decimal,
        requirement: Requirement,
        stock_item: StockItem | None,
    ) -> Span:
        schedule, reasons = self.draft.schedule, []
        is_bought = self.instance.ways[lead].source is not None
        if is_bought and (
            larger := self.purchases.enlarge(
                lead, self.recipes.limits(lead, ANY_TIME), wanted, requirement
            )
        ):
            return larger
        for epoch, only_on_time in self._epochs(lead, requirement.need):
            mark = schedule.mark()
            try:
                span = self.executor.run(
                    self._sized(group, lead, epoch, wanted, stock_item), requirement
                )
                if stock_item and span.made.get(stock_item, ZERO) <= 0:
                    raise self._no_yield(lead, stock_item)
                if not only_on_time or span.ready <= requirement.need:
                    self.purchases.remember(lead, span, requirement)
                    return span
            except UnavailableError as error:
                reasons.append(str(error))
            schedule.undo(mark)
        raise UnavailableError.of(reasons)

    def _no_yield(self, alternative: int, stock_item: StockItem) -> UnavailableError:
        return UnavailableError(
            f"{self.instance.ways[alternative].path[-1]} yields no {stock_item} at that date"
        )

    def _epochs(self, alternative: int, need: int) -> list[tuple[Window, bool]]:
        """Earliest first; but just in time, and for a split, those of the need go before them."""
        epochs, settings = self.recipes.epochs(alternative), self.draft.plant.settings
        found = [(epoch, False) for epoch in epochs]
        if len(epochs) == 1:
            return found
        self.draft.had_choices = True
        is_split = self.recipes.operation(alternative).type == OperationType.SPLIT
        if settings.timing == Timing.JUST_IN_TIME or (
            is_split and settings.objective != Objective.MAKESPAN
        ):
            begun = [e for e in epochs[1:] if max(e.start_min, e.end_min) <= need]
            return [(epoch, True) for epoch in reversed(begun[-RECENT_EPOCHS:])] + found
        return found

    def _sized(
        self, group: Group, lead: int, epoch: Window, wanted: Decimal, stock_item: StockItem | None
    ) -> LotTerms:
        recipes, operation = self.recipes, self.recipes.operation(lead)
        made = recipes.yield_of(lead, epoch, stock_item)
        if stock_item and made.per_unit <= 0 and made.fixed <= 0:
            raise self._no_yield(lead, stock_item)
        if operation.type == OperationType.SPLIT:
            return self._shared(lead, epoch, wanted, stock_item)
        needed = made.quantity_for(wanted)
        limits = self._within_a_period(group, lead, recipes.limits(lead, epoch), needed)
        quantity = limits.lot(needed, operation.name)
        able = tuple(w for w in group if w == lead or recipes.limits(w, epoch).allow(quantity))
        return LotTerms(able, epoch, quantity)

    def _within_a_period(self, group: Group, lead: int, limits: Limits, needed: Decimal) -> Limits:
        """Caps a lot at what is left of the emptiest period of a resource that has periods."""
        operation, plant = self.recipes.operation(lead), self.draft.plant
        counted = any(s.periods for load in operation.loads for s in plant.members(load.resource))
        if operation.cycle or operation.suboperations or not counted or not self.is_divisible(lead):
            return limits
        schedule, most = self.draft.schedule, 0.0
        for mode in self.instance.catalog.modes(group):
            fits = float("inf")
            for draw in (draw for draw in mode.draws if draw.per_unit > 0):
                timeline = schedule.timeline(draw.resource)
                periods = zip(timeline.period_starts, timeline.period_room, strict=True)
                room = max(left * draw.efficiency.at(tick) / 100 for tick, left in periods)
                fits = min(fits, (room - draw.fixed) / draw.per_unit)
            most = max(most, fits)
        if most == float("inf") or (limits.maximum is not None and limits.maximum <= most):
            return limits
        cap = rounded_down(Decimal(str(round(most, 7))))
        whole = cap > FEW_UNITS or (cap > ONE and not needed % 1)
        return limits._replace(maximum=rounded_down(cap, ONE) if whole else cap)

    def _shared(
        self, alternative: int, epoch: Window, wanted: Decimal, stock_item: StockItem | None
    ) -> LotTerms:
        """A split's shares apply to its output: that of its parts, unless it lists its own."""
        recipes, name = self.recipes, self.recipes.operation(alternative).name
        parts, limits = recipes.parts(alternative, epoch), recipes.limits(alternative, epoch)
        if not parts:
            raise UnavailableError(f"{name} has no share in force at that date")
        if recipes.own_yield(alternative, epoch, stock_item) != Yield():
            needed = recipes.yield_of(alternative, epoch, stock_item).quantity_for(wanted)
            return LotTerms((alternative,), epoch, limits.lot(needed, name))
        per_unit = [recipes.part_yield(part, stock_item).per_unit or ONE for part in parts]
        exact = sum(map(truediv, shares(parts, wanted), per_unit), ZERO).quantize(DUST)
        quantity = limits.lot(exact, name)
        output = wanted * quantity / exact if abs(quantity - exact) > PRECISION else wanted
        return LotTerms(
            (alternative,), epoch, quantity, stock_item, rounded_up(output.quantize(DUST))
        )

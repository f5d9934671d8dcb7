"""Turns a schedule of lots into a plan: stock, minutes, costs and what a planner should know."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from scheduling.engine.lotsizing.line import LineRules, Lots, Schedule
from scheduling.engine.lotsizing.plan import Costs, LineDay, LotPlan, Stock
from scheduling.engine.lotsizing.problem import ZERO, LotProblem, Product, Rule
from scheduling.engine.plan import Finding, FindingKind, Status


class BrokenScheduleError(Exception):
    """A schedule has a forbidden changeover or a day that is too long."""


def cost_schedule(problem: LotProblem, schedule: Schedule) -> LotPlan:
    line_days: list[LineDay] = []
    production = labour = changeover = ZERO
    for line in problem.lines:
        rules, days = LineRules(problem, line), schedule[line.name]
        for day, lots in enumerate(days):
            if lots:
                line_day, changeover_cost = _line_day(rules, days, day)
                line_days.append(line_day)
                production += sum(rules.recipes[lot.product].cost * lot.quantity for lot in lots)
                labour += line_day.paid_minutes * line.shifts[day].rate
                changeover += changeover_cost

    made = output(problem, schedule)
    stocks = tuple(sell(product, made[product.name]) for product in problem.products)
    transport, holding, shortage = stock_costs(problem.products, stocks)
    return LotPlan(
        status=Status.FEASIBLE,
        rule=problem.settings.rule,
        pattern=problem.settings.pattern,
        days=problem.days,
        line_days=tuple(line_days),
        stocks=stocks,
        costs=Costs(
            production=production,
            transport=transport,
            holding=holding,
            shortage=shortage,
            labour=labour,
            changeover=changeover,
            total=production + transport + holding + shortage + labour + changeover,
        ),
    )


def _line_day(rules: LineRules, days: list[Lots], day: int) -> tuple[LineDay, Decimal]:
    lots = days[day]
    charge = rules.charge(days, day, lots)
    if charge is None or (minutes := rules.minutes(lots, charge)) > rules.line.shifts[day].limit:
        raise BrokenScheduleError(f"{rules.name} on {rules.days[day]}")
    physical = charge
    if not rules.rule.keeps_setup:
        physical = rules.plain_charge(max(0, sum(lot.quantity > 0 for lot in lots) - 1))
    line_day = LineDay(
        line=rules.name,
        day=rules.days[day],
        lots=lots,
        changeovers=charge.count,
        minutes=minutes,
        paid_minutes=rules.paid_minutes(day, minutes),
        physical_changeovers=physical.count,
        physical_minutes=rules.minutes(lots, physical),
    )
    return line_day, charge.cost


def output(problem: LotProblem, schedule: Schedule) -> dict[str, list[int]]:
    """What all lines together make of each product on each day."""
    made = {product.name: [0] * len(problem.days) for product in problem.products}
    for days in schedule.values():
        for day, lots in enumerate(days):
            for lot in lots:
                made[lot.product][day] += lot.quantity
    return made


def sell(product: Product, made: Sequence[int]) -> Stock:
    """Serves each day's demand from what there is. What is short is lost."""
    level, closing, short = product.stock, [], []
    for day, demand in enumerate(product.demand):
        level += made[day] - demand + (product.receipts[day] if product.receipts else 0)
        short.append(max(ZERO, -level))
        level = max(ZERO, level)
        closing.append(level)
    return Stock(product=product.name, closing=tuple(closing), short=tuple(short))


def stock_costs(
    products: Sequence[Product], stocks: Sequence[Stock]
) -> tuple[Decimal, Decimal, Decimal]:
    """The costs of transport, holding and shortage."""
    transport = holding = shortage = ZERO
    for product, stock in zip(products, stocks, strict=True):
        transport += product.transport_cost * (sum(product.demand) - sum(stock.short))
        holding += product.holding_cost * sum(stock.closing)
        shortage += product.shortage_cost * sum(stock.short)
    return transport, holding, shortage


def findings(problem: LotProblem, plan: LotPlan) -> Iterator[Finding]:
    limits = {line.name: dict(zip(plan.days, line.shifts, strict=True)) for line in problem.lines}
    for worked in plan.line_days:
        limit = limits[worked.line][worked.day].limit
        if worked.physical_minutes > limit:
            yield Finding(
                kind=FindingKind.CLASH,
                subject=worked.line,
                message=f"{worked.day} would not fit on {worked.line}: with its "
                f"{worked.physical_changeovers} physical changeovers ({worked.changeovers} "
                f"charged) it takes {worked.physical_minutes} minutes, and the limit is {limit}.",
            )
    for stock in plan.stocks:
        days = [day for day, short in zip(plan.days, stock.short, strict=True) if short]
        if days:
            when = f"on {len(days)} days from {days[0]}" if days[1:] else f"on {days[0]}"
            yield Finding(
                kind=FindingKind.SHORTAGE,
                subject=stock.product,
                message=f"{stock.product} is {sum(stock.short, ZERO).normalize():,f} short {when}.",
            )
    for line in problem.lines:
        if plan.rule is Rule.SEQUENCE and line.matrix is None:
            yield Finding(
                kind=FindingKind.WARNING,
                subject=line.name,
                message=f"{line.name} has no setup matrix, so every changeover takes the line's "
                "own time and cost.",
            )
    for warning in problem.warnings:
        yield Finding(kind=FindingKind.WARNING, subject="", message=warning)

"""Small lot problems. Unless a test says otherwise a unit takes one minute, a day has 100 free
minutes, and a unit costs 1 a day to hold and 100 to lose. The first day is a Monday."""

import random
from datetime import date, timedelta
from decimal import Decimal

from scheduling.engine.lotsizing.plan import Lot
from scheduling.engine.lotsizing.problem import (
    Changeover,
    Line,
    LotProblem,
    LotSettings,
    Product,
    Recipe,
    Rule,
    Shift,
)

MONDAY = date(2026, 1, 5)
OPEN = Shift(limit=100, free=100, fixed=True)
CLOSED = Shift(limit=0)


def exact(figures):
    return tuple(Decimal(str(figure)) for figure in figures)


def product(name, demand, *, receipts=(), **given):
    given = {"holding_cost": 1, "shortage_cost": 100} | given
    amounts = dict(zip(given, exact(given.values()), strict=True))
    return Product(name=name, demand=exact(demand), receipts=exact(receipts), **amounts)


def recipe(name, **given):
    return Recipe(**{"product": name, "setup": name, "units": 1, "minutes": 1} | given)


def line(makes, shifts, name="oven", *, changeover_cost=0, matrix=None, **given):
    """`matrix` gives (minutes, cost) for pairs such as "AB"; "A" alone is from no setup."""
    changes = matrix and tuple(
        Changeover(from_setup=pair[:-1], to_setup=pair[-1], minutes=minutes, cost=Decimal(cost))
        for pair, (minutes, cost) in matrix.items()
    )
    return Line(
        name=name,
        recipes=tuple(recipe(each) if isinstance(each, str) else each for each in makes),
        shifts=tuple(shifts),
        changeover_cost=Decimal(changeover_cost),
        matrix=changes,
        **given,
    )


def problem(products, *lines, rule="start", first_day=MONDAY, **settings):
    return LotProblem(
        days=tuple(first_day + timedelta(days) for days in range(len(products[0].demand))),
        products=tuple(products),
        lines=lines,
        settings=LotSettings(rule=Rule(rule), **{"workers": 1, "time_limit": 60} | settings),
    )


def days(*texts):
    """A line's schedule: "A10 B0" is ten of A and then B on with nothing made."""
    return [tuple(Lot(word[0], int(word[1:])) for word in text.split()) for text in texts]


def lots(plan, name="oven"):
    """The reverse of `days`."""
    worked = {each.day: each.lots for each in plan.line_days if each.line == name}
    return [
        " ".join(f"{lot.product}{lot.quantity}" for lot in worked.get(day, ())) for day in plan.days
    ]


def busy(weeks=8, seed=0, products="ABCDE", lines=("oven",), **settings):
    """Tight enough to need overtime and weekends, and too large to prove in a test's time."""
    chance = random.Random(seed)
    weekday = Shift(limit=540, free=480, rate=Decimal(2), fixed=True)
    weekend = Shift(limit=480, minimum_paid=180, rate=Decimal(4))
    most = 330 * len(lines) // len(products)
    made = [recipe(name, units=3, minutes=2) for name in products]
    return problem(
        [
            product(
                name, [chance.randint(most, 2 * most) for _ in range(7 * weeks)], stock=3 * most
            )
            for name in products
        ],
        *(
            line(made, ([weekday] * 5 + [weekend] * 2) * weeks, name, startup_minutes=20, **CHANGE)
            for name in lines
        ),
        **settings,
    )


CHANGE = {"changeover_minutes": 25, "changeover_cost": 60}

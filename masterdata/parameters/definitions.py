"""The plan parameters: each one's type, default and meaning."""

from collections.abc import Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from masterdata.parameters.kinds import (
    AMOUNT,
    DAYS,
    GRID,
    HOURS,
    MOMENT,
    SWITCH,
    TIME_OF_DAY,
    WEEKDAYS,
    ZONE,
    Kind,
    number,
    one_of,
)


class ParameterError(ValueError):
    """An unknown parameter, or a value that does not suit one."""


@dataclass(frozen=True)
class Definition:
    name: str
    kind: Kind
    default: str
    """As a planner would type it. Blank: the parameter has no value."""
    help: str
    aliases: tuple[str, ...] = ()

    def parse(self, text: str) -> Any:
        text = text.strip() or self.default
        try:
            return self.kind.parse(text) if text else None
        except (ValueError, KeyError, OverflowError):
            message = f"{self.name} is '{text}': it must be {self.kind.expects}."
            raise ParameterError(message) from None


CLOCK = (
    Definition(
        "currentdate",
        MOMENT,
        "now",
        "The moment that the plan starts from.",
    ),
    Definition(
        "timezone",
        ZONE,
        "UTC",
        "The plant's clock: shifts, files and pages use it.",
    ),
)

ENGINE = (
    Definition(
        "objective",
        one_of("lateness", "makespan", "cost"),
        "lateness",
        "What the plan keeps lowest.",
    ),
    Definition(
        "timing",
        one_of("early", "just_in_time"),
        "early",
        "Whether work starts as soon as it can or as late as the deliveries allow.",
    ),
    Definition(
        "time_units_per_day",
        GRID,
        "1440",
        "The time grid: 24 plans in hours, 1440 in minutes and 86400 in seconds.",
    ),
    Definition("hard_due_dates", SWITCH, "false", "Refuse a plan with a late or unplanned order."),
    Definition("fence", SWITCH, "true", "Whether release fences apply."),
    Definition(
        "horizon_days",
        number(1, 3660, int),
        "730",
        "How far work may reach beyond the last due date.",
    ),
    Definition(
        "lateness_cost_per_hour",
        AMOUNT,
        "100",
        "What the cost objective charges for an hour late on an order of the lowest priority.",
    ),
    Definition(
        "holding_rate",
        number(0, 1000),
        "0.05",
        "The yearly cost of holding stock, as a share of the item's cost.",
    ),
    Definition(
        "changeover_weight",
        AMOUNT,
        "100",
        "The money that an hour of changeover counts as, under lateness and makespan.",
    ),
    Definition(
        "rank_weight",
        AMOUNT,
        "100",
        "What each step down from the best-ranked alternate counts as, beside changeovers.",
    ),
    Definition(
        "auto_fence",
        DAYS,
        "0",
        "The days to wait for a late confirmed receipt before proposing more supply.",
        ("plan.autoFenceOperations",),
    ),
    Definition(
        "batch_window",
        DAYS,
        "14",
        "The days between two needs that may still share a lot, where batchwindow is blank.",
    ),
    Definition(
        "individual_pool_resources",
        SWITCH,
        "false",
        "Whether a load of N on a pool takes N members rather than one member of size N.",
        ("plan.individualPoolResources",),
    ),
    Definition(
        "wip_consume_material",
        SWITCH,
        "true",
        "Whether confirmed orders still consume material.",
        ("WIP.consume_material",),
    ),
    Definition(
        "wip_consume_capacity",
        SWITCH,
        "true",
        "Whether confirmed orders still load resources.",
        ("WIP.consume_capacity",),
    ),
    Definition(
        "search",
        one_of("auto", "cpsat", "local"),
        "auto",
        "Which searches improve the plan: those that suit it, CP-SAT alone or local search alone.",
    ),
    Definition("time_limit", number(0, 86_400), "30", "The seconds that a run may take."),
    Definition("workers", number(0, 256, int), "0", "Threads for the search; 0 takes every core."),
    Definition("seed", number(0, 2**31 - 1, int), "0", "Varies the search."),
    Definition(
        "work_limit",
        number(0, 1_000_000, int),
        "0",
        "Above 0, the search does this many slices of work, ignores the clock and repeats exactly.",
    ),
    Definition(
        "stability", AMOUNT, "0", "The hours that a re-plan must gain for each lot that it moves."
    ),
)
"""One for each field of the engine's settings, under the same name."""

OVERRIDES = (
    Definition(
        "operator_groups",
        number(1, 1000, int),
        "",
        "Plan with this many crews in each pool that tends cycles.",
    ),
    Definition(
        "operators_per_group", number(1, 1000, int), "", "Plan with this headcount in every crew."
    ),
    Definition("shift_start", TIME_OF_DAY, "", "Plan with the crews' shift starting at this time."),
    Definition("shift_end", TIME_OF_DAY, "", "Plan with the crews' shift ending at this time."),
    Definition(
        "working_days",
        WEEKDAYS,
        "",
        "Plan with the crews working on these weekdays.",
    ),
    Definition("setup_hours", HOURS, "", "Plan with this setup time for every cycle."),
    Definition("speed_step_hours", HOURS, "", "Plan with this speed step for every cycle."),
)
"""What-if values for the whole plant. Blank leaves the tables as they are."""

LOTS = (
    Definition(
        "lot_rule",
        one_of("start", "counting", "carryover", "sequence"),
        "start",
        "Which changeovers lot sizing charges.",
    ),
    Definition(
        "lot_pattern",
        SWITCH,
        "false",
        "Whether a line runs the same products on every fixed day of the same weekday.",
    ),
    Definition("lot_days", number(1, 1100, int), "28", "The days that lots are sized for."),
    Definition(
        "lot_pattern_first",
        SWITCH,
        "true",
        "Whether a long flexible run with no warm start first looks for a weekly pattern.",
    ),
)

FILES = (
    Definition(
        "excel_duration_in_days",
        SWITCH,
        "false",
        "Whether a number in a workbook's duration column is days rather than seconds.",
    ),
)

GROUPS = {
    "Clock": CLOCK,
    "Planning": ENGINE,
    "What if": OVERRIDES,
    "Lot sizing": LOTS,
    "Files": FILES,
}
DEFINITIONS = {each.name: each for group in GROUPS.values() for each in group}
_SPELLINGS = {
    spelling.lower(): each
    for each in DEFINITIONS.values()
    for spelling in (each.name, *each.aliases)
}


def find(name: str) -> Definition | None:
    return _SPELLINGS.get(name.strip().lower())


def resolve(*layers: Mapping[str, str]) -> dict[str, Any]:
    """Every parameter's value. Later layers of text win over earlier ones and the defaults."""
    texts = dict.fromkeys(DEFINITIONS, "")
    for layer in layers:
        for name, text in layer.items():
            definition = find(name)
            if definition is None:
                nearest = get_close_matches(name.lower(), DEFINITIONS, n=1)
                hint = f" Did you mean '{nearest[0]}'?" if nearest else ""
                raise ParameterError(f"There is no parameter '{name}'.{hint}")
            texts[definition.name] = text
    return {name: DEFINITIONS[name].parse(text) for name, text in texts.items()}

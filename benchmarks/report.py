"""Hold results to their targets, and word them for the table."""

from collections.abc import Iterator, Mapping, Sequence
from statistics import mean
from typing import Any

from benchmarks.cases import Public
from benchmarks.catalogue import MEAN_GAP_TARGETS
from benchmarks.measure import Attempt, Result

WORDING = {
    "makespan": "makespan {}",
    "weighted_tardiness": "weighted tardiness {}",
    "gap_percent": "gap {}%",
    "makespan_hours": "makespan {} h",
    "late_orders": "{} late orders",
    "lateness_hours": "{} h late",
    "changeover_hours": "{} h of changeovers",
    "unplanned_orders": "{} unplanned",
    "first_plan_seconds": "first plan {} s",
    "seconds": "{} s",
    "megabytes": "{} MB",
}
OVERRUN_SHARE, OVERRUN_SECONDS = 0.05, 2
"""A run may take longer than its limit by both together."""


def header(cpsat: bool) -> list[str]:
    results = ["Result", "CP-SAT alone"] if cpsat else ["Result"]
    effort = ["First plan", "Took", "Memory"]
    return ["Problem", "Limit", *results, "Target", "Bound", *effort, "Verdict"]


def row(result: Result, cpsat: bool) -> list[str]:
    case, default, alone = result.case, result.default, result.cpsat or Attempt()
    targets = [*_words(case.targets), *case.notes()]
    if peer := result.peer:
        targets.append(f"PyJobShop {peer.failure or format(peer.figures['makespan'], ',.0f')}")
    effort, missed = default.effort, misses(result)
    return [
        case.title,
        f"{result.seconds:g} s",
        "; ".join(_words(default.figures)),
        *([alone.failure or "; ".join(_words(alone.figures))] if cpsat else []),
        "; ".join(targets),
        "" if default.bound is None else f"{default.bound:,.0f}",
        f"{effort['first_plan_seconds']:.2f} s" if effort else "",
        _word("seconds", effort["seconds"]) if effort else "",
        _word("megabytes", effort["megabytes"]) if effort else "",
        f"**missed**: {'; '.join(missed)}" if missed else "met",
    ]


def misses(result: Result) -> list[str]:
    default, peer = result.default, result.peer
    if default.failure:
        return [default.failure]
    measured = default.figures | default.effort
    longest = result.seconds * (1 + OVERRUN_SHARE) + OVERRUN_SECONDS
    limits = {**result.case.targets, "seconds": longest}
    missed = _words({name: measured[name] for name in limits if measured[name] > limits[name]})
    if peer and peer.figures and measured["makespan"] > peer.figures["makespan"]:
        missed.append("behind PyJobShop")
    return missed


def search_line(searches: Sequence[Mapping[str, Any]]) -> str:
    """For each search: its seconds, its accepted and all proposals, and its gain."""
    described = (
        f"{each['name']} {each['seconds']:.1f} s, {each['accepted']:,}/{each['proposals']:,},"
        f" gain {each['gain']:,.6g}{', FAILED' if each['failed'] else ''}"
        for each in searches
    )
    return "; ".join(described) or "none in the plan file"


def averages(results: Sequence[Result]) -> Iterator[tuple[str, bool]]:
    """For each group with best known values: its mean gap in words, and if it is within target."""
    for group, target in MEAN_GAP_TARGETS.items():
        rows = [
            result
            for result in results
            if isinstance(result.case, Public)
            and result.case.group == group
            and result.case.best_known
        ]
        if not (gaps := _gaps([result.default for result in rows])):
            continue
        met = mean(gaps) <= target and len(gaps) == len(rows)
        verdict = "met" if met else "**missed**"
        text = (
            f"{group}: mean gap to the best known {mean(gaps):.1f}%, worst {max(gaps):.1f}%,"
            f" over {len(gaps)} of {len(rows)} (target {target}%, {verdict})."
        )
        if alone := _gaps([result.cpsat for result in rows]):
            text += f" CP-SAT alone: {mean(alone):.1f}% over {len(alone)}."
        if theirs := _gaps([result.peer for result in rows]):
            text += f" PyJobShop: {mean(theirs):.1f}% over {len(theirs)}."
        yield text, met


def _gaps(attempts: Sequence[Attempt | None]) -> list[float]:
    return [attempt.figures["gap_percent"] for attempt in attempts if attempt and attempt.figures]


def _words(figures: Mapping[str, float]) -> list[str]:
    return [_word(name, value) for name, value in figures.items()]


def _word(name: str, value: float) -> str:
    return WORDING[name].format(f"{value:,.1f}".removesuffix(".0"))

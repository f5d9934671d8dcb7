"""Which rule of a setup matrix governs a changeover."""

import re
from functools import lru_cache
from typing import Any

import re2

from scheduling.engine.errors import InputError
from scheduling.engine.problem import SetupMatrix, SetupRule

FREE = SetupRule(priority=0)
"""Stands for a changeover that is not needed."""

BACK_REFERENCE = re.compile(r"\\(?:([1-9])|.)")
WILDCARDS = {"*": ".*", "?": "."}


@lru_cache(maxsize=4096)
def compiled(pattern: str) -> Any:
    options = re2.Options()
    options.log_errors = False
    options.dot_nl = True
    return re2.compile(pattern or ".*", options)


def from_wildcards(pattern: str) -> str:
    return "".join(WILDCARDS.get(letter) or re2.escape(letter) for letter in pattern)


def with_groups(pattern: str, groups: tuple[str | None, ...]) -> str:
    """RE2 has no back references, so the from side's groups go into the to side as text."""

    def text(found: re.Match[str]) -> str:
        if not found[1] or int(found[1]) > len(groups):
            return found[0]
        return f"(?:{re2.escape(groups[int(found[1]) - 1] or '')})"

    return BACK_REFERENCE.sub(text, pattern)


class Matrix:
    def __init__(self, matrix: SetupMatrix) -> None:
        self.name = matrix.name
        self.regex = matrix.regex
        self.rules = sorted(matrix.rules, key=lambda rule: rule.priority)
        special = set(".*?+|()[]{}\\^$" if matrix.regex else "*?")
        # A full from/to table has thousands of plain rules, which are looked up and not tried.
        self._plain: dict[tuple[str, str], int] = {}
        self._patterns: list[int] = []
        for position, rule in enumerate(self.rules):
            if (
                rule.from_setup
                and rule.to_setup
                and special.isdisjoint(rule.from_setup + rule.to_setup)
            ):
                self._plain.setdefault((rule.from_setup, rule.to_setup), position)
            else:
                self._patterns.append(position)
        self._known: dict[tuple[str, str], SetupRule | None] = {}
        self._matches: dict[tuple[str, str], tuple[str | None, ...] | None] = {}

    def rule(self, old: str, new: str) -> SetupRule | None:
        """The first rule that matches, or `None`."""
        first = self._plain.get((old, new), len(self.rules))
        for position in self._patterns:
            if position > first:
                break
            rule = self.rules[position]
            groups = self._match(rule, rule.from_setup, old)
            if groups is not None:
                to_setup = with_groups(rule.to_setup, groups) if groups else rule.to_setup
                if self._match(rule, to_setup, new) is not None:
                    return rule
        return self.rules[first] if first < len(self.rules) else None

    def changeover(self, old: str, new: str) -> SetupRule | None:
        """The rule to follow, `FREE` if there is nothing to do, or `None` if it is forbidden."""
        try:
            return self._known[old, new]
        except KeyError:
            rule = FREE if old == new else self.rule(old, new)
            if (rule is None and not old) or (rule and not rule.duration and not rule.cost):
                rule = FREE
            self._known[old, new] = rule
            return rule

    def _match(self, rule: SetupRule, pattern: str, name: str) -> tuple[str | None, ...] | None:
        if (pattern, name) not in self._matches:
            try:
                found = compiled(pattern if self.regex else from_wildcards(pattern)).fullmatch(name)
            except re2.error as error:
                raise InputError(
                    f"Setup matrix {self.name!r}, rule {rule.priority}: "
                    f"{pattern!r} is not a regular expression that RE2 accepts"
                ) from error
            self._matches[pattern, name] = tuple(found.groups()) if found else None
        return self._matches[pattern, name]

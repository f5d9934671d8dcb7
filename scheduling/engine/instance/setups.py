"""Which rule of a setup matrix governs a changeover."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from functools import cache, lru_cache
from typing import Any

import re2

from scheduling.engine.errors import InputError
from scheduling.engine.problem import SetupMatrix, SetupRule

FREE = SetupRule(priority=0)
"""Stands for a changeover that is not needed."""

BACK_REFERENCE = re.compile(r"\\(?:([1-9])|.)")
WILDCARDS = {"*": ".*", "?": "."}
LITERAL_START = {
    False: re.compile(r"[^*?]*"),
    True: re.compile(r"(?:[^.*?+|()\[\]{}\\^$](?![*?{]))*"),
}
"""The letters with which every match of a pattern begins, by whether it is a regular expression."""
REMEMBERED_PAIRS = 50_000
"""Changeovers that a matrix keeps ready. Any other takes a few look-ups."""

Captures = tuple[str | None, ...]


@lru_cache(maxsize=4096)
def compiled(pattern: str) -> Any:
    options = re2.Options()
    options.log_errors = False
    options.dot_nl = True
    return re2.compile(pattern or ".*", options)


def from_wildcards(pattern: str) -> str:
    return "".join(WILDCARDS.get(letter) or re2.escape(letter) for letter in pattern)


def with_groups(pattern: str, groups: Captures) -> str:
    """RE2 has no back references, so the from side's groups go into the to side as text."""

    def text(found: re.Match[str]) -> str:
        if not found[1] or int(found[1]) > len(groups):
            return found[0]
        return f"(?:{re2.escape(groups[int(found[1]) - 1] or '')})"

    return BACK_REFERENCE.sub(text, pattern)


def numbered(keys: Iterable[Hashable]) -> list[int]:
    """Equal keys get equal numbers, counted from 0."""
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(key, len(numbers)) for key in keys]


class PatternIndex:
    """The patterns on one side of a matrix, filed under their literal start."""

    def __init__(self, matrix: SetupMatrix, patterns: dict[str, SetupRule]) -> None:
        """`patterns` gives a rule that has each, to name in an error."""
        self._matrix, self._patterns = matrix, patterns
        self._plain: set[str] = set()
        self._by_start: dict[str, list[str]] = defaultdict(list)
        for pattern in patterns:
            found = LITERAL_START[matrix.regex].match(pattern)
            start = found[0] if found and not (matrix.regex and "|" in pattern) else ""
            if pattern and start == pattern:
                self._plain.add(pattern)
            else:
                self._by_start[start].append(pattern)
        self._lengths = sorted({len(start) for start in self._by_start})
        self.matching = cache(self._matching)

    def _matching(self, name: str) -> dict[str, Captures]:
        """The patterns that match a name, each with what its groups capture."""
        found: dict[str, Captures] = {name: ()} if name in self._plain else {}
        for start in (name[:length] for length in self._lengths if length <= len(name)):
            for pattern in self._by_start.get(start, ()):
                groups = captures(self._matrix, self._patterns[pattern], pattern, name)
                if groups is not None:
                    found[pattern] = groups
        return found


def captures(matrix: SetupMatrix, rule: SetupRule, pattern: str, name: str) -> Captures | None:
    """`None` if the pattern does not match the whole name."""
    if not pattern:
        return ()
    try:
        found = compiled(pattern if matrix.regex else from_wildcards(pattern)).fullmatch(name)
    except re2.error as error:
        raise InputError(
            f"Setup matrix {matrix.name!r}, rule {rule.priority}: "
            f"{pattern!r} is not a regular expression that RE2 accepts"
        ) from error
    return tuple(found.groups()) if found else None


class Matrix:
    """Each name is matched once against each side. A pair of names then takes a few look-ups."""

    def __init__(self, matrix: SetupMatrix) -> None:
        self.name, self.regex, self._record = matrix.name, matrix.regex, matrix
        self.rules = sorted(matrix.rules, key=lambda rule: rule.priority)
        self._first: dict[tuple[str, str], int] = {}
        """The position of the first rule for each pair of patterns."""
        self._referring: dict[str, list[int]] = defaultdict(list)
        """By from side, the rules whose to side repeats one of its groups."""
        for position, rule in enumerate(self.rules):
            if matrix.regex and any(BACK_REFERENCE.findall(rule.to_setup)):
                self._referring[rule.from_setup].append(position)
            else:
                self._first.setdefault((rule.from_setup, rule.to_setup), position)
        self._from = PatternIndex(matrix, {r.from_setup: r for r in reversed(self.rules)})
        to_sides = {to: self.rules[at] for (_, to), at in reversed(self._first.items())}
        self._to = PatternIndex(matrix, to_sides)
        self.changeover = lru_cache(REMEMBERED_PAIRS)(self._changeover)

    def rule(self, old: str, new: str) -> SetupRule | None:
        """The first rule that matches, or `None`."""
        first, to_sides = len(self.rules), self._to.matching(new)
        for from_side, groups in self._from.matching(old).items():
            for to_side in to_sides:
                first = min(first, self._first.get((from_side, to_side), first))
            for position in self._referring.get(from_side, ()):
                if position < first and self._repeats(self.rules[position], groups, new):
                    first = position
        return self.rules[first] if first < len(self.rules) else None

    def classes(self, names: Sequence[str]) -> tuple[list[int], list[int]]:
        """A row and a column number for each name, each counted from 0.

        The changeover between two different names depends only on the row of the first and the
        column of the second. Where a rule has a back reference, each name has its own column.
        """

        def row(name: str) -> Hashable:
            matches = self._from.matching(name).items()
            return not name, *((p, groups if p in self._referring else ()) for p, groups in matches)

        columns = names if self._referring else (tuple(self._to.matching(n)) for n in names)
        return numbered(map(row, names)), numbered(columns)

    def _repeats(self, rule: SetupRule, groups: Captures, new: str) -> bool:
        return captures(self._record, rule, with_groups(rule.to_setup, groups), new) is not None

    def _changeover(self, old: str, new: str) -> SetupRule | None:
        """The rule to follow, `FREE` if there is nothing to do, or `None` if it is forbidden."""
        rule = FREE if old == new else self.rule(old, new)
        if (rule is None and not old) or (rule and not rule.duration and not rule.cost):
            return FREE
        return rule

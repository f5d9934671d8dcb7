"""The verifier's own reading of a setup matrix."""

import re
from collections import defaultdict
from fnmatch import fnmatchcase
from functools import cache, lru_cache
from heapq import merge
from itertools import takewhile
from typing import Any

import re2

from scheduling.engine.problem import SetupMatrix, SetupRule


class RuleBook:
    """Rules are filed under the letters with which their two sides must begin."""

    def __init__(self, matrix: SetupMatrix) -> None:
        self._regex = matrix.regex
        self._rules = sorted(matrix.rules, key=lambda rule: rule.priority)
        self._filed: dict[tuple[str, str], list[int]] = defaultdict(list)
        stem = cache(self._stem)
        for position, rule in enumerate(self._rules):
            self._filed[stem(rule.from_setup), stem(rule.to_setup)].append(position)
        self._lengths = {(len(old), len(new)) for old, new in self._filed}
        self.rule = cache(self._first_match)

    def _stem(self, pattern: str) -> str:
        special = ".*?+|()[]{}\\^$" if self._regex else "*?"
        stem = "".join(takewhile(lambda letter: letter not in special, pattern))
        if not self._regex or stem == pattern:
            return stem
        # The last letter may turn out to be optional.
        return "" if "|" in pattern else stem[:-1]

    def _first_match(self, old: str, new: str) -> SetupRule | None:
        stems = {(old[:left], new[:right]) for left, right in self._lengths}
        rules = (self._rules[at] for at in merge(*(self._filed.get(key, ()) for key in stems)))
        matches = _matches_expressions if self._regex else _matches_wildcards
        return next((rule for rule in rules if matches(rule, old, new)), None)


def _matches_wildcards(rule: SetupRule, old: str, new: str) -> bool:
    return all(
        pattern in ("", name) or fnmatchcase(name, pattern.replace("[", "[[]"))
        for pattern, name in ((rule.from_setup, old), (rule.to_setup, new))
    )


def _matches_expressions(rule: SetupRule, old: str, new: str) -> bool:
    if not (found := _expression(rule.from_setup).fullmatch(old)):
        return False
    groups = {f"\\{n}": f"(?:{re2.escape(text or '')})" for n, text in enumerate(found.groups(), 1)}
    to_side = re.sub(r"\\.", lambda escape: groups.get(escape[0], escape[0]), rule.to_setup)
    return bool(_expression(to_side).fullmatch(new))


@lru_cache(maxsize=4096)
def _expression(pattern: str) -> Any:
    return re2.compile(f"(?s){pattern or '.*'}")

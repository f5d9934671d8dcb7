"""Which decimal mark and which order of day and month a column uses."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from masterdata.exchange.values import dates, numbers

_YEAR_FIRST = re.compile(r"\d{4}")
_DOTTED_DATE = re.compile(r"\d\d?\.")


@dataclass
class Evidence:
    votes: Counter[str] = field(default_factory=Counter)
    """For each convention, the cells that can be read in no other way."""
    doubtful: str = ""
    """The first cell that has another value under each convention."""

    @property
    def verdict(self) -> str:
        return self.votes.most_common(1)[0][0] if self.votes else ""


def about_numbers(texts: Iterable[str]) -> Evidence:
    return _weigh((text for text in texts if not text.isdigit()), numbers.readings)


def about_dates(texts: Iterable[str]) -> Evidence:
    evidence = _weigh((text for text in texts if not _YEAR_FIRST.match(text)), dates.readings)
    if not evidence.votes and _DOTTED_DATE.match(evidence.doubtful):
        # Nobody writes the month first with dots.
        evidence.votes["day"] = 1
    return evidence


def common_verdict(columns: Iterable[Evidence]) -> str:
    """What a file's columns show, if they agree."""
    verdicts = {column.verdict for column in columns if column.votes}
    return verdicts.pop() if len(verdicts) == 1 else ""


def _weigh(texts: Iterable[str], readings: Callable[[str], Mapping[str, Any]]) -> Evidence:
    evidence = Evidence()
    for text in texts:
        found = readings(text)
        if len(found) == 1:
            evidence.votes.update(found.keys())
        elif len(set(found.values())) > 1:
            evidence.doubtful = evidence.doubtful or text
    return evidence

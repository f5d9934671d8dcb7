"""Finding the rule for lots and dispatch that suits a plant, by a (1+1) evolution strategy."""

from random import Random

from scheduling.engine.search.local.state import SearchState

LOT_TERMS = ("longest", "window")
FIRST_WINDOW_HOURS = 72
SPREAD = 0.6
"""A term that changes is multiplied by 2 to a normal power with this deviation."""
STARTS: tuple[dict[str, float], ...] = (
    {},
    {"candidates": 4, "allowance": 4, "urgency": 0.3, "thrift": 4, "longest": 2, "window": 3},
    {"candidates": 8, "allowance": 10, "urgency": 0.15, "thrift": 12, "longest": 4, "window": 5},
)
"""The first trials, as factors on the first rule: for tight due dates, and for looser ones."""
KEPT_LOTS_SHARE = 0.15
"""Of the trials, for dispatching the lots as they are."""


class RuleSearch:
    def __init__(self, search: SearchState, work: float) -> None:
        """`work` is the length of a typical task. The first rule suits most plants fairly."""
        self.best = {
            "candidates": 1.5 * len(search.machines) + 4,
            "allowance": 0.4 * work,
            "urgency": 0.13,
            "patience": 0.3,
            "thrift": 1.3,
            "longest": 1.5 * work,
            "window": FIRST_WINDOW_HOURS / search.site.tick_hours,
        }
        self._score: list[float] | None = None
        self._trial = self.best
        self._untried = [
            self.best | {n: self.best[n] * f for n, f in each.items()} for each in STARTS
        ]

    def draw(self, chance: Random) -> dict[str, float]:
        """The fields of a `DispatchRule`."""
        if self._untried:
            self._trial = self._untried.pop(0)
            return fields(self._trial, relots=True)
        names = chance.sample(list(self.best), 3)
        self._trial = self.best | {n: self.best[n] * 2 ** chance.gauss(0, SPREAD) for n in names}
        invalid = bool(self._score and self._score[0])
        return fields(self._trial, relots=chance.random() > (0.5 if invalid else KEPT_LOTS_SHARE))

    def learn(self, score: list[float]) -> None:
        """Takes the score of the rule that was last drawn."""
        if not self._score or score < self._score:
            self.best, self._score = self._trial, score


def fields(rule: dict[str, float], *, relots: bool) -> dict[str, float]:
    whole = {name: max(1, round(rule[name])) for name in ("candidates", "allowance", *LOT_TERMS)}
    return rule | whole | ({} if relots else dict.fromkeys(LOT_TERMS, 0))

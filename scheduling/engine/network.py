"""What supply decided: the lots, their steps and what waits for what."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Network:
    pass

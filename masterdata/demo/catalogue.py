"""What the demo mill makes, and on which machines."""

from typing import Any, NamedTuple

Rows = dict[str, list[dict[str, Any]]]

MILL = "Mill"
CREWS = "Covering crews"
SPINDLES = {f"Covering {number:02}": 192 if number <= 6 else 256 for number in range(1, 11)}
STANDARD_SPINDLES = 192
SHADES = ("Ivory", "Coral", "Teal", "Navy", "Black")
"""From light to dark."""


class Yarn(NamedTuple):
    name: str
    core: str
    cover: str
    kg_per_run: int
    run_hours: int
    runs_per_cycle: int
    machines: tuple[int, ...]
    shades: tuple[str, ...]

    @property
    def undyed(self) -> str:
        return f"{self.name} undyed"

    @property
    def covering(self) -> str:
        return f"Cover {self.name}"

    @property
    def machine_names(self) -> list[str]:
        return [f"Covering {number:02}" for number in self.machines]

    def yield_on(self, machine: str) -> int:
        return self.kg_per_run * SPINDLES[machine] // STANDARD_SPINDLES


YARNS = (
    Yarn("Sheer 22", "Elastane 22", "Nylon 22", 60, 34, 3, (1, 2, 3, 4), ("Ivory", "Black")),
    Yarn("Hosiery 44", "Elastane 22", "Nylon 44", 75, 28, 4, (2, 3, 4, 5, 6), ("Coral", "Black")),
    Yarn("Sport 78", "Elastane 44", "Nylon 78", 90, 20, 4, (5, 6, 7, 8), ("Coral", "Teal", "Navy")),
    Yarn("Medical 156", "Elastane 44", "Nylon 44", 75, 30, 3, (1, 8, 9, 10), ("Ivory", "Teal")),
    Yarn("Cuff 310", "Elastane 44", "Nylon 78", 105, 18, 3, (7, 9, 10), ("Navy", "Black")),
)

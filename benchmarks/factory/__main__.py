"""Write a whole factory as CSV tables. A plan exists in which none of its orders is late."""

import argparse
from pathlib import Path

from benchmarks.command import positive_integer
from benchmarks.factory.generator import Shape, generate
from benchmarks.factory.tables import factory_tables


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.factory", description=__doc__)
    add = parser.add_argument
    add("folder", type=Path)
    add("--seed", type=int, default=1, help="draws the plant and its orders")
    add("--orders", type=Shape, choices=list(Shape), default=Shape.MIXED)
    add("--scale", type=positive_integer, default=1, help="multiplies resources, items and lots")
    add("--weeks", type=positive_integer, default=6, help="the work, for the busiest department")
    arguments = parser.parse_args()
    factory = generate(arguments.seed, arguments.orders, arguments.scale, arguments.weeks)
    factory_tables(factory).write(arguments.folder)
    departments = factory.plant.departments
    machines = sum(len(department.machines) for department in departments)
    print(f"{len(factory.orders):,} orders; {machines} machines in {len(departments)} departments.")
    print(
        f"The known plan has {len(factory.lots):,} lots, nothing late"
        f" and {factory.changeover_hours:,.1f} h of changeovers."
    )


if __name__ == "__main__":
    main()

"""Write a public problem as CSV tables, and print the objective to plan it with."""

import argparse
from pathlib import Path

from benchmarks.command import FailedError
from benchmarks.public.readers import READERS, read
from benchmarks.public.tables import instance_tables


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.public", description=__doc__)
    parser.add_argument("family", choices=READERS)
    parser.add_argument("file", type=Path)
    parser.add_argument("folder", type=Path)
    arguments = parser.parse_args()
    try:
        instance = read(arguments.family, arguments.file)
    except FailedError as error:
        parser.error(str(error))
    instance_tables(instance).write(arguments.folder)
    print(f"--objective {instance.objective}")


if __name__ == "__main__":
    main()

"""A reader for each family's published file format.

Jobs, steps and resources are named as the outside checkers expect to find them in a plan.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import permutations
from pathlib import Path

from benchmarks.command import FailedError
from benchmarks.public.instance import OPENING_SETUP, Instance, Job, Mode, Step


class _Numbers:
    """Whole numbers, taken from the front."""

    def __init__(self, words: Iterable[str]) -> None:
        self._words = iter(words)

    def one(self) -> int:
        if (word := next(self._words, None)) is None:
            raise ValueError("the file ends too soon")
        return int(word)

    def many(self, count: int) -> list[int]:
        return [self.one() for _ in range(count)]

    def pairs(self) -> list[tuple[int, int]]:
        """A count, and then that many pairs."""
        return [(self.one(), self.one()) for _ in range(self.one())]


def _lines(path: Path) -> list[list[str]]:
    return [line.split() for line in path.read_text("utf-8").splitlines() if line.strip()]


def _numeric(lines: Iterable[list[str]]) -> _Numbers:
    """The numbers of those lines that start with one, which leaves out headings and rulers."""
    rows = (line for line in lines if line[0].removeprefix("-").isdigit())
    return _Numbers(word for row in rows for word in row)


def _machine_modes(line: Sequence[str]) -> list[Mode]:
    """From pairs of a machine and a duration, which `-1 -1` may close."""
    pairs = zip(line[::2], line[1::2], strict=True)
    return [Mode(int(time), {f"M{machine}": 1}) for machine, time in pairs if machine != "-1"]


def _jobs(routings: Iterable[Iterable[Sequence[Mode]]]) -> list[Job]:
    return [
        Job(f"J{j}", [Step(f"J{j}-{s}", modes) for s, modes in enumerate(routing, 1)])
        for j, routing in enumerate(routings, 1)
    ]


def job_shop(path: Path) -> Instance:
    """A line for each job. The unit is a second, as a minute would make large shops last years."""
    routings = ([[mode] for mode in _machine_modes(line)] for line in _lines(path)[1:])
    return Instance(_jobs(routings), unit_seconds=1)


def tardiness_job_shop(path: Path) -> Instance:
    """A job shop in a file `NAME+wtF.txt`, with Singer and Pinedo's due dates and weights.

    A job is due at F times its work. The first 20% weigh 4, the next 60% 2, and the rest 1.
    """
    factor, jobs = Fraction(path.stem.rpartition("+wt")[2]), job_shop(path).jobs

    def dated(position: int, job: Job) -> Job:
        work = sum(step.modes[0].duration for step in job.steps)
        weight = (4, 2, 2, 2, 1)[5 * position // len(jobs)]
        return replace(job, due=math.floor(factor * work), weight=weight)

    return Instance([dated(*each) for each in enumerate(jobs)])


def flexible_job_shop(path: Path) -> Instance:
    """Brandimarte's format. A matrix over all steps may follow for each machine."""
    header, *lines = _lines(path)
    numbers, job_count = _numeric(lines), int(header[0])
    routings = [[numbers.pairs() for _ in range(numbers.one())] for _ in range(job_count)]
    # Some collections count machines from 0.
    shift = int(any(machine == 0 for job in routings for step in job for machine, _ in step))
    jobs = _jobs(
        ([Mode(time, {f"M{machine + shift}": 1}) for machine, time in step] for step in job)
        for job in routings
    )
    steps, setups = Instance(jobs).steps, {}
    for number in range(int(header[1]) if lines[job_count:] else 0):
        machine = f"M{number + 1}"
        times = {(old.name, new.name): numbers.one() for old in steps for new in steps}
        here = [step.name for step in steps if any(machine in mode.holds for mode in step.modes)]
        setups[machine] = {pair: times[pair] for pair in permutations(here, 2)}
    return Instance(jobs, setups=setups)


def worker_job_shop(path: Path) -> Instance:
    """Brandimarte's format, with a list of workers and durations in place of each duration."""
    header, *lines = _lines(path)
    numbers = _numeric(lines)

    def modes() -> list[Mode]:
        machines = [(numbers.one(), numbers.pairs()) for _ in range(numbers.one())]
        return [
            Mode(time, {f"M{machine}": 1, f"W{worker}": 1})
            for machine, workers in machines
            for worker, time in workers
        ]

    return Instance(_jobs([modes() for _ in range(numbers.one())] for _ in range(int(header[0]))))


def single_machine(path: Path) -> Instance:
    """Cicirello's format: durations, weights, due dates and setups. Job -1 is the start."""
    lines = _lines(path)
    count = int(lines[1][-1])
    numbers = _numeric(lines)
    times, weights, dues = (numbers.many(count) for _ in range(3))
    names = {-1: OPENING_SETUP} | {j: f"J{j}" for j in range(count)}
    rules = (numbers.many(3) for _ in range(count * count))
    matrix = {(names[old], names[new]): time for old, new, time in rules}
    jobs = [
        Job(names[j], [Step(names[j], [Mode(times[j], {"M": 1})])], dues[j], weights[j])
        for j in range(count)
    ]
    return Instance(jobs, setups={"M": matrix})


def parallel_machines(path: Path) -> Instance:
    """Vallada and Ruiz's format: a line for each job, then a matrix for each machine."""
    header, _, *lines = _lines(path)
    names = [f"J{j}" for j in range(int(header[0]))]
    jobs = [Job(name, [Step(name, _machine_modes(lines[j]))]) for j, name in enumerate(names)]
    numbers, setups = _numeric(lines[len(names) :]), {}
    for machine in range(int(header[1])):
        times = {(old, new): numbers.one() for old in names for new in names}
        setups[f"M{machine}"] = {pair: times[pair] for pair in permutations(names, 2)}
    return Instance(jobs, setups=setups)


def hybrid_flow_shop(path: Path) -> Instance:
    """The counts of jobs and stages, the machines of each stage, and each job's durations."""
    numbers = _numeric(_lines(path))
    job_count, stage_count = numbers.many(2)
    pools = {
        f"S{stage}": [f"S{stage}M{number + 1}" for number in range(size)]
        for stage, size in enumerate(numbers.many(stage_count), 1)
    }
    routings = ([[Mode(numbers.one(), {pool: 1})] for pool in pools] for _ in range(job_count))
    return Instance(_jobs(routings), pools=pools)


def project(path: Path) -> Instance:
    """Patterson's format: the capacities, then each activity's duration, loads and successors."""
    numbers = _numeric(_lines(path))
    activity_count, resource_count = numbers.many(2)
    capacities = _amounts(numbers, "R", resource_count)
    modes, successors = [], []
    for _ in range(activity_count):
        modes.append([Mode(numbers.one(), _amounts(numbers, "R", resource_count))])
        successors.append(numbers.many(numbers.one()))
    return replace(_network(modes, successors), capacities=capacities)


def multi_mode_project(path: Path) -> Instance:
    """MMLIB's format: successors, then modes, then the capacities and the stock."""
    lines = _lines(path)
    activity_count, resource_count, material_count = list(_stated_counts(lines))[:3]
    numbers = _numeric(lines)
    mode_counts, successors = [], []
    for _ in range(activity_count):
        mode_counts.append(numbers.many(2)[1])
        successors.append(numbers.many(numbers.one()))

    def amounts() -> tuple[Mapping[str, int], Mapping[str, int]]:
        return _amounts(numbers, "R", resource_count), _amounts(numbers, "N", material_count)

    modes = []
    for mode_count in mode_counts:
        numbers.one()  # The activity's number. Each of its modes starts with a number too.
        modes.append([Mode(numbers.many(2)[1], *amounts()) for _ in range(mode_count)])
    capacities, stock = amounts()
    return replace(_network(modes, successors), capacities=capacities, stock=stock)


def _stated_counts(lines: Iterable[list[str]]) -> Iterator[int]:
    for line in lines:
        if words := " ".join(line).partition(":")[2].split():
            yield int(words[0])


def _amounts(numbers: _Numbers, prefix: str, count: int) -> dict[str, int]:
    amounts = {f"{prefix}{n + 1}": numbers.one() for n in range(count)}
    return {name: amount for name, amount in amounts.items() if amount}


def _network(modes: Sequence[Sequence[Mode]], successors: Sequence[Sequence[int]]) -> Instance:
    """A project as one job, without its dummy source and sink."""
    real = range(2, len(modes))
    steps = [Step(f"A{number}", modes[number - 1]) for number in real]
    arcs = [(f"A{a}", f"A{b}") for a in real for b in successors[a - 1] if b in real]
    return Instance([Job("project", steps)], precedences=arcs)


READERS: Mapping[str, Callable[[Path], Instance]] = {
    "jobshop": flexible_job_shop,
    "twt": tardiness_job_shop,
    "wtsds": single_machine,
    "upms": parallel_machines,
    "workers": worker_job_shop,
    "hfs": hybrid_flow_shop,
    "rcpsp": project,
    "mmrcpsp": multi_mode_project,
    "large": job_shop,
}


def read(family: str, path: Path) -> Instance:
    if family not in READERS:
        raise FailedError(f"{family} is none of the families {', '.join(READERS)}")
    try:
        instance = READERS[family](path)
    except (OSError, LookupError, ValueError) as error:
        raise FailedError(f"{path.name} cannot be read as {family}: {error}") from error
    if not instance.steps:
        raise FailedError(f"{path.name} has no jobs")
    return instance

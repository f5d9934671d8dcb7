"""Lots keep their size limits, and splits their shares."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from scheduling.engine.problem import ZERO, Operation, OperationType, Sized, Suboperation
from scheduling.engine.verify.case import Case, Work
from scheduling.engine.verify.clock import in_force
from scheduling.engine.verify.operations import ROUNDING, by_operation, total

SIZED = (
    OperationType.FIXED_TIME,
    OperationType.TIME_PER,
    OperationType.ROUTING,
    OperationType.SPLIT,
)


def lots_keep_their_size_limits(case: Case) -> Iterator[str]:
    for work, operation in case.of_type(*SIZED):
        if work.proposed:
            yield from size_faults(work, operation, _minimum(case, work, operation))


def _minimum(case: Case, work: Work, operation: Operation) -> Decimal:
    if operation.size_minimum_calendar is None:
        return operation.size_minimum
    return Decimal(str(case.clock.steps(operation.size_minimum_calendar).at(work.end)))


def size_faults(work: Work, limits: Sized, minimum: Decimal) -> Iterator[str]:
    quantity = work.activity.quantity
    if quantity < minimum:
        yield f"{work}: {quantity} is below the minimum size of {minimum}"
    if limits.size_maximum and quantity > limits.size_maximum:
        yield f"{work}: {quantity} is above the maximum size of {limits.size_maximum}"
    if limits.size_multiple and quantity % limits.size_multiple:
        yield f"{work}: {quantity} is no multiple of {limits.size_multiple}"


def splits_keep_their_shares(case: Case) -> Iterator[str]:
    splits = [(work, split) for work, split in case.of_type(OperationType.SPLIT) if work.proposed]
    if not splits:
        return
    made: dict[tuple[int | None, str | None], Decimal] = defaultdict(Decimal)
    for movement in case.plan.movements:
        made[movement.activity, movement.item] += max(ZERO, movement.quantity)
    for work, split in splits:
        shares = by_operation(work.children)
        rows = _rows_in_force(split, shares)
        if rows is None:
            yield f"{work} does not run the shares that are in force at their end"
            continue
        item = work.root.activity.item
        outputs = {
            name: sum((made[w.activity.id, item] for run in runs for w in run.subtree()), ZERO)
            for name, runs in shares.items()
        }
        required = work.activity.required or work.activity.quantity
        if work.activity.required is None:
            outputs = {name: total(runs) for name, runs in shares.items()}
            required = work.activity.quantity
        weight = sum(row.priority for row in rows)
        for name, runs in shares.items():
            due = required * sum(row.priority for row in rows if row.operation == name) / weight
            if not due - ROUNDING <= outputs[name] <= _most(case, runs, outputs[name], due):
                yield f"{work} gives {name} {outputs[name]}, and its share is {due:.6g}"


def _rows_in_force(split: Operation, shares: dict[str, list[Work]]) -> list[Suboperation] | None:
    """The one set of shares that holds at the end of every child."""
    for moment in {run.end for runs in shares.values() for run in runs}:
        rows = [row for row in split.suboperations if row.priority and in_force(row, moment)]
        if {row.operation for row in rows} == shares.keys() and all(
            in_force(row, run.end) for row in rows for run in shares[row.operation]
        ):
            return rows
    return None


def _most(case: Case, runs: list[Work], output: Decimal, due: Decimal) -> Decimal:
    """The output that rounding a share up to its size limits can explain."""
    last = runs[-1]
    operation = last.operation
    plain = operation and last.bars and operation.type is not OperationType.CYCLE
    if not operation or not plain or any(flow.fixed > 0 for flow in operation.flows):
        return output
    rounded = _minimum(case, last, operation) + (operation.size_multiple or ZERO) + ROUNDING
    return due + rounded * len(runs) * output / total(runs)

"""The problem's records by name, and what each inherits from its owners."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property

from scheduling.engine.problem import (
    Item,
    Location,
    Operation,
    Problem,
    Resource,
    ResourceType,
)

PERIODIC = frozenset(ResourceType) - {ResourceType.DEFAULT, ResourceType.INFINITE}

StockKey = tuple[str, str | None, str]
"""An item, a location and a batch, which is blank unless the item is made to order."""


def stock_name(stock: StockKey) -> str:
    item, location, batch = stock
    return item + (f" (batch {batch})" if batch else "") + (f" at {location}" if location else "")


def lineage(records: Mapping[str, Item | Location | Resource], name: str | None) -> Iterator[str]:
    """A name, then its owners' names."""
    while name is not None:
        yield name
        name = records[name].owner if name in records else None


class PlantRecords:
    def __init__(self, problem: Problem) -> None:
        self.operations = {operation.name: operation for operation in problem.operations}
        self.resources = {resource.name: resource for resource in problem.resources}
        self.locations = {location.name: location for location in problem.locations}
        self.items = {item.name: item for item in problem.items}
        self.orders = {order.name: order for order in problem.orders}
        self.made_to_order = {item.name for item in problem.items if item.make_to_order}
        self.producing = {(b.item, b.location): b.producing for b in problem.buffers if b.producing}
        self.pools = {resource.owner for resource in problem.resources}
        self._calendars: dict[str, tuple[str | None, ...]] = {}

    @cached_property
    def owners(self) -> dict[str, list[Operation]]:
        """The operations of which each is a suboperation."""
        owners = defaultdict(list)
        for operation in self.operations.values():
            for suboperation in operation.suboperations:
                owners[suboperation.operation].append(operation)
        return dict(owners)

    def stock(self, item: str, location: str | None, batch: str) -> StockKey:
        return item, location, batch if item in self.made_to_order else ""

    def family(self, resource: str) -> list[Resource]:
        """A resource, then the pools that it is in."""
        return [self.resources[name] for name in lineage(self.resources, resource)]

    def serves_as(self, resource: str, wanted: str) -> bool:
        """Whether a resource is the one wanted, or a leaf member of that pool."""
        return resource not in self.pools and wanted in lineage(self.resources, resource)

    def location_calendar(self, location: str | None) -> str | None:
        return self.locations[location].calendar if location in self.locations else None

    def resource_calendars(self, resource: str | None) -> tuple[str | None, ...]:
        if resource is None:
            return ()
        if resource not in self._calendars:
            family = self.family(resource)
            calendar = next((each.calendar for each in family if each.calendar), None)
            location = next((each.location for each in family if each.location), None)
            self._calendars[resource] = (calendar, self.location_calendar(location))
        return self._calendars[resource]

    def home(self, operation: Operation) -> str | None:
        """The location of an operation that runs without a parent."""
        if operation.location is None and operation.name in self.owners:
            return self.home(self.owners[operation.name][0])
        return operation.location

    def matrix(self, resource: str) -> str | None:
        return self.resources[resource].setup_matrix

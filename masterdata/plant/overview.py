"""How the stored records hang together, read in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime
from functools import cached_property
from typing import Any, TypeVar

from django.db.models import Q

from masterdata import models
from masterdata.models import Operation, Resource
from masterdata.plant import clock

T = TypeVar("T")


def grouped(rows: Iterable[T], column: str) -> defaultdict[Any, list[T]]:
    groups = defaultdict(list)
    for row in rows:
        groups[getattr(row, column)].append(row)
    return groups


def lineage(owners: dict[int, int | None], member: int | None) -> list[int]:
    """A record's id, then its owner's and so on up."""
    chain: list[int] = []
    while member is not None and member not in chain:
        chain.append(member)
        member = owners.get(member)
    return chain


class Overview:
    """Each part is read when it is first used. Records are known by their ids."""

    @cached_property
    def now(self) -> datetime:
        return clock.now()

    @cached_property
    def usable(self) -> Q:
        """For rows with a priority and effective dates: those that a plan may still use."""
        return ~Q(priority=0) & (Q(effective_end=None) | Q(effective_end__gt=self.now))

    @cached_property
    def items(self) -> dict[int, models.Item]:
        return models.Item.objects.in_bulk()

    @cached_property
    def locations(self) -> dict[int, models.Location]:
        return models.Location.objects.in_bulk()

    @cached_property
    def operations(self) -> dict[int, Operation]:
        return Operation.objects.in_bulk()

    @cached_property
    def resources(self) -> dict[int, Resource]:
        return Resource.objects.in_bulk()

    @cached_property
    def loads(self) -> defaultdict[int, list[Any]]:
        """The loads by operation. A mill has thousands, so they are tuples rather than records."""
        columns = ("id", "operation_id", "resource_id", "skill_id", "quantity", "setup", "name")
        rows = models.OperationResource.objects.filter(self.usable)
        return grouped(rows.values_list(*columns, named=True), "operation_id")

    @cached_property
    def materials(self) -> defaultdict[int, list[models.OperationMaterial]]:
        return grouped(models.OperationMaterial.objects.filter(self.usable), "operation_id")

    @cached_property
    def children(self) -> defaultdict[int, list[int]]:
        children = defaultdict(list)
        owned = Operation.objects.exclude(owner=None).values_list("owner", "id")
        linked = models.Suboperation.objects.values_list("operation", "suboperation")
        for parent, child in (*owned, *linked):
            children[parent].append(child)
        return children

    @cached_property
    def tops(self) -> list[Operation]:
        """The operations that are nobody's suboperation."""
        nested = {child for below in self.children.values() for child in below}
        return [each for each in self.operations.values() if each.pk not in nested]

    def family(self, top: Operation) -> Iterator[tuple[Operation, int | None]]:
        """An operation and all those in it, each with the location where it runs."""
        seen = set()
        pending: list[tuple[int, int | None]] = [(top.pk, None)]
        while pending:
            member, inherited = pending.pop()
            if member not in seen and (operation := self.operations.get(member)):
                seen.add(member)
                place = operation.location_id or inherited
                yield operation, place
                pending += [(child, place) for child in self.children.get(member, ())]

    @cached_property
    def _resource_owners(self) -> dict[int, int | None]:
        return {pk: resource.owner_id for pk, resource in self.resources.items()}

    def pools_of(self, resource: Resource) -> list[Resource]:
        """The resource itself, then the pools that it is in."""
        return [self.resources[pk] for pk in lineage(self._resource_owners, resource.pk)]

    @cached_property
    def leaf_resources(self) -> list[Resource]:
        """The resources that are not pools."""
        pools = set(self._resource_owners.values())
        return [resource for pk, resource in self.resources.items() if pk not in pools]

    @cached_property
    def _members(self) -> defaultdict[int, list[Resource]]:
        members = defaultdict(list)
        for resource in self.leaf_resources:
            for pool in self.pools_of(resource):
                members[pool.pk].append(resource)
        return members

    @cached_property
    def _skills(self) -> set[tuple[int, int]]:
        rows = models.ResourceSkill.objects.filter(self.usable)
        return set(rows.values_list("resource", "skill"))

    def candidates(self, resource: int, skill: int | None = None) -> list[Resource]:
        """The resources that can serve a load: the one named, or a pool's skilled members."""
        members = self._members[resource]
        return [each for each in members if skill is None or (each.pk, skill) in self._skills]

    @cached_property
    def _downtime(self) -> defaultdict[int, list[models.Downtime]]:
        rows = models.Downtime.objects.filter(Q(enddate=None) | Q(enddate__gt=self.now))
        return grouped(rows, "resource_id")

    def downtime(self, resource: Resource) -> list[models.Downtime]:
        """Its own and its pools' that is not over, the earliest first."""
        found = [each for pool in self.pools_of(resource) for each in self._downtime[pool.pk]]
        return sorted(found, key=lambda each: each.startdate or self.now)

    def has_begun(self, downtime: models.Downtime) -> bool:
        return downtime.startdate is None or downtime.startdate <= self.now

"""Follows the orders upstream, to see that everything they need can come from somewhere."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import Decimal

from django.db.models import Min, Sum

from masterdata import models
from masterdata.datacheck.findings import DataFinding, Severity
from masterdata.models import Operation
from masterdata.plant.overview import Overview, grouped, lineage
from masterdata.tables.display import show

Stock = tuple[int, int | None]
"""An item's id and a location's."""

_UNDER_WAY = ("approved", "confirmed", "completed")


class SupplyCheck:
    def __init__(self, plant: Overview) -> None:
        self._plant = plant
        self._item_owners = {pk: item.owner_id for pk, item in plant.items.items()}
        self._place_owners = {pk: place.owner_id for pk, place in plant.locations.items()}
        buffers = models.Buffer.objects.select_related("item", "location")
        self._buffers = [((each.item_id, each.location_id), each) for each in buffers]
        """An item has one at a location for each batch."""
        self._endless = {s for s, each in self._buffers if each.type == models.Buffer.Type.INFINITE}
        self._purchases = grouped(models.ItemSupplier.objects.filter(plant.usable), "item_id")
        self._transfers = grouped(models.ItemDistribution.objects.filter(plant.usable), "item_id")
        self._blockers = grouped(models.OperationDependency.objects.all(), "operation_id")
        self._makers = self._find_makers()
        self._ordered: Counter[Stock] = Counter()
        self._essential: set[Stock] = set()
        self._needs: dict[Stock, str] = {}
        self._pending: list[Stock] = []
        self.needed_operations: set[int] = set()
        """Those that the orders cannot do without, as opposed to one choice among several."""
        self._visited: set[tuple[int, int | None, bool]] = set()
        self._follow_orders()

    def findings(self) -> Iterator[DataFinding]:
        available = self._available()
        for stock, user in self._needs.items():
            if not self._has_source(stock):
                yield from self._unsupplied(stock, user, available[stock])
        sourced = {item for item, _ in (*self._makers, *self._needs, *available)}
        sourced |= {owner for owner in self._item_owners.values() if owner}
        for pk, item in self._plant.items.items():
            groups = lineage(self._item_owners, pk)
            if pk not in sourced and not any(self._purchases.get(group) for group in groups):
                yield DataFinding(
                    "no_source", item, "Nothing makes or buys it. No order needs it now."
                )
        for _, buffer in self._buffers:
            if buffer.onhand < 0:
                yield DataFinding("negative_stock", buffer, f"On hand is {show(buffer.onhand)}.")

    def _unsupplied(self, stock: Stock, user: str, available: Decimal) -> Iterator[DataFinding]:
        item, place = stock
        if 0 < self._ordered[stock] <= available:
            return
        where = f" at {self._plant.locations[place]}" if place else ""
        if not place and self._plant.locations:
            where = " where no location is given"
        message = f"Nothing makes, buys or transfers it{where}, and {user} needs it."
        if available > 0:
            message += f" Only {show(available)} is in stock or under way."
        short = available <= 0 or self._ordered[stock] > available
        severity = Severity.error_if(short and stock in self._essential)
        yield DataFinding("no_source", self._plant.items[item], message, severity)

    def _find_makers(self) -> dict[Stock, list[Operation]]:
        makers = defaultdict(list)
        for top in self._plant.tops:
            if not top.priority or (top.effective_end and top.effective_end <= self._plant.now):
                continue
            made = {(top.item_id, top.location_id)} if top.item_id else set()
            for member, place in self._plant.family(top):
                products = (m for m in self._plant.materials[member.pk] if not m.consumes)
                made |= {(product.item_id, product.location_id or place) for product in products}
            for stock in made:
                makers[stock].append(top)
        for stock, buffer in self._buffers:
            if buffer.producing_id:
                makers[stock] = [self._plant.operations[buffer.producing_id]]
        return dict(makers)

    def _follow_orders(self) -> None:
        orders = models.SalesOrder.objects.filter(status__in=models.SalesOrder.PLANNED)
        groups = orders.filter(quantity__gt=0).values_list("item", "location", "operation")
        for item, place, delivery, quantity, name in groups.annotate(Sum("quantity"), Min("name")):
            if delivery:
                self._run(self._plant.operations[delivery], place, essential=True)
            else:
                self._ordered[item, place] += quantity
                self._need((item, place), f"the order '{name}'", essential=True)
        for stock, buffer in self._buffers:
            if buffer.minimum > buffer.onhand:
                self._need(stock, "its safety stock", essential=False)
        while self._pending:
            self._replenish(self._pending.pop())

    def _need(self, stock: Stock, user: str, *, essential: bool) -> None:
        if stock not in self._needs or (essential and stock not in self._essential):
            self._needs[stock] = user
            self._pending.append(stock)
        if essential:
            self._essential.add(stock)

    def _replenish(self, stock: Stock) -> None:
        if self._is_infinite(stock):
            return
        makers, origins = self._makers_of(stock), self._origins(stock)
        only_way = len(makers) + len(origins) + self._is_bought(stock) == 1
        essential = only_way and stock in self._essential
        for maker in makers:
            self._run(maker, stock[1], essential=essential)
        for origin in origins:
            self._need((stock[0], origin), "a transfer", essential=essential)

    def _run(self, top: Operation, at: int | None, *, essential: bool) -> None:
        pending = [(top, at, essential)]
        while pending:
            operation, inherited, vital = pending.pop()
            if (operation.pk, inherited, vital) in self._visited:
                continue
            self._visited.add((operation.pk, inherited, vital))
            if vital:
                self.needed_operations.add(operation.pk)
            place = operation.location_id or inherited
            for material in self._plant.materials[operation.pk]:
                if material.consumes:
                    stock = (material.item_id, material.location_id or place)
                    user = f"the operation '{operation}'"
                    self._need(stock, user, essential=vital and not material.name)
            children = self._plant.children[operation.pk]
            is_choice = operation.type == Operation.Type.ALTERNATE and len(children) > 1
            others = [(child, vital and not is_choice) for child in children]
            others += [(each.blockedby_id, vital) for each in self._blockers[operation.pk]]
            pending += [(self._plant.operations[pk], place, must) for pk, must in others]

    def _has_source(self, stock: Stock) -> bool:
        made = bool(self._makers_of(stock))
        return (
            made or self._is_infinite(stock) or self._is_bought(stock) or any(self._origins(stock))
        )

    def _makers_of(self, stock: Stock) -> list[Operation]:
        """An operation with no location makes its item anywhere."""
        return self._makers.get(stock) or self._makers.get((stock[0], None), [])

    def _is_infinite(self, stock: Stock) -> bool:
        return stock in self._endless

    def _is_bought(self, stock: Stock) -> bool:
        items, places = self._covering(stock)
        return any(row.location_id in places for item in items for row in self._purchases[item])

    def _origins(self, stock: Stock) -> set[int]:
        items, places = self._covering(stock)
        rows = (row for item in items for row in self._transfers[item])
        return {r.origin_id for r in rows if r.location_id in places and r.origin_id != stock[1]}

    def _covering(self, stock: Stock) -> tuple[list[int], list[int | None]]:
        """The items and locations whose sources apply to it."""
        return lineage(self._item_owners, stock[0]), [*lineage(self._place_owners, stock[1]), None]

    def _available(self) -> defaultdict[Stock, Decimal]:
        available = defaultdict[Stock, Decimal](Decimal)
        for stock, buffer in self._buffers:
            available[stock] += buffer.onhand
        receipts = ((models.PurchaseOrder, "location"), (models.DistributionOrder, "destination"))
        for model, column in receipts:
            rows = model.objects.filter(status__in=_UNDER_WAY).values_list("item", column)
            for item, place, quantity in rows.annotate(Sum("quantity")):
                available[item, place] += quantity
        return available

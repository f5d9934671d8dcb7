"""Finds what would spoil a plan although every record is valid by itself."""

from masterdata.datacheck import capacity, work
from masterdata.datacheck.findings import KINDS, DataFinding, Severity
from masterdata.datacheck.supply import SupplyCheck
from masterdata.plant.overview import Overview
from masterdata.tables.editing import stored_flaws

__all__ = ["KINDS", "DataFinding", "Severity", "check_data"]


def check_data() -> list[DataFinding]:
    """Errors first. The number of queries does not depend on the size of the plant."""
    plant = Overview()
    supply = SupplyCheck(plant)
    findings = [
        *(DataFinding("loop", f.records[0], f.message, Severity.ERROR) for f in stored_flaws()),
        *supply.findings(),
        *capacity.Capacity(plant, supply.needed_operations).findings(),
        *work.running_products(plant),
        *work.orders(plant),
    ]
    order = list(KINDS)
    return sorted(findings, key=lambda f: (f.severity is not Severity.ERROR, order.index(f.kind)))

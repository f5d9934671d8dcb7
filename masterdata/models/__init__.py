"""The tables that planners keep. `masterdata.tables` lists them for admin, API and files."""

from masterdata.models.base import Record, Search
from masterdata.models.calendars import Calendar, CalendarBucket, Holiday
from masterdata.models.history import Change, Omission, Revision
from masterdata.models.imports import ImportFile, ImportJob
from masterdata.models.items import Buffer, Item, ItemDistribution, ItemSupplier
from masterdata.models.lotsizing import ItemCost, LabourCalendar, LabourDay, Line
from masterdata.models.mappings import SavedMapping
from masterdata.models.operations import (
    Operation,
    OperationDependency,
    OperationMaterial,
    OperationResource,
    Suboperation,
)
from masterdata.models.orders import (
    DistributionOrder,
    ManufacturingOrder,
    OpenOrder,
    PurchaseOrder,
    SalesOrder,
)
from masterdata.models.parameters import Parameter
from masterdata.models.partners import Customer, Location, Supplier
from masterdata.models.resources import Downtime, Resource, ResourceSkill, Skill
from masterdata.models.running import RunningProduct
from masterdata.models.setups import SetupMatrix, SetupRule

__all__ = [
    "Buffer",
    "Calendar",
    "CalendarBucket",
    "Change",
    "Customer",
    "DistributionOrder",
    "Downtime",
    "Holiday",
    "ImportFile",
    "ImportJob",
    "Item",
    "ItemCost",
    "ItemDistribution",
    "ItemSupplier",
    "LabourCalendar",
    "LabourDay",
    "Line",
    "Location",
    "ManufacturingOrder",
    "Omission",
    "OpenOrder",
    "Operation",
    "OperationDependency",
    "OperationMaterial",
    "OperationResource",
    "Parameter",
    "PurchaseOrder",
    "Record",
    "Resource",
    "ResourceSkill",
    "Revision",
    "RunningProduct",
    "SalesOrder",
    "SavedMapping",
    "Search",
    "SetupMatrix",
    "SetupRule",
    "Skill",
    "Suboperation",
    "Supplier",
]

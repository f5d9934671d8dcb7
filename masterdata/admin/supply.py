"""Items, their stock and sources, and orders."""

from django.contrib import admin

from masterdata import models
from masterdata.admin.base import Parts, TableAdmin

LOT_SIZES = ("sizeminimum", "sizemultiple", "sizemaximum")


class Buffers(Parts):
    model = models.Buffer
    fields = ("location", "batch", "onhand", "minimum", "maximum")
    verbose_name = verbose_name_plural = "stock"
    tab = True


class Suppliers(Parts):
    model = models.ItemSupplier
    fields = ("supplier", "location", "leadtime", "cost", "sizeminimum", "priority")
    verbose_name = "supplier"
    verbose_name_plural = "suppliers"
    tab = True


@admin.register(models.Item)
class ItemAdmin(TableAdmin):
    listed = ("name", "description", "category", "owner", "cost", "uom", "type")
    inlines = (Buffers, Suppliers)
    change_form_template = "admin/masterdata/item_form.html"


@admin.register(models.Buffer)
class BufferAdmin(TableAdmin):
    listed = ("item", "location", "batch", "onhand", "minimum", "maximum", "type", "producing")


@admin.register(models.ItemSupplier)
class ItemSupplierAdmin(TableAdmin):
    listed = ("item", "supplier", "location", "leadtime", "cost", "priority", *LOT_SIZES[:2])
    sections = {
        "Lot sizes": (*LOT_SIZES, "batchwindow"),
        "Safety and capacity": (
            "hard_safety_leadtime",
            "extra_safety_leadtime",
            "fence",
            "resource",
            "resource_qty",
        ),
    }


@admin.register(models.ItemDistribution)
class ItemDistributionAdmin(TableAdmin):
    listed = ("item", "origin", "location", "leadtime", "cost", "priority")
    sections = {
        "Lot sizes": (*LOT_SIZES, "batchwindow"),
        "Capacity": ("fence", "resource", "resource_qty"),
    }


@admin.register(models.SalesOrder)
class SalesOrderAdmin(TableAdmin):
    listed = ("name", "item", "customer", "quantity", "due", "priority", "status")
    filtered = ("location",)
    sections = {"Delivery": ("minshipment", "maxlateness", "operation", "batch")}


@admin.register(models.ManufacturingOrder)
class ManufacturingOrderAdmin(TableAdmin):
    listed = ("reference", "operation", "quantity", "status", "startdate", "enddate", "resource")


@admin.register(models.RunningProduct)
class RunningProductAdmin(TableAdmin):
    listed = ("machine", "operation", "order", "phase", "phase_end", "runs_left", "crew", "speed")

"""An invented mill that covers elastane with nylon, dyes the yarn and winds it on cones."""

from datetime import datetime
from random import Random

from masterdata.demo import capacity, lots, orders, products
from masterdata.demo.catalogue import Rows
from masterdata.exchange.importing import import_records
from masterdata.exchange.report import Report
from masterdata.plant import clock


def rows(now: datetime, seed: int = 0) -> Rows:
    """Each table's rows. `now` is on the plant's clock."""
    hour = now.replace(minute=0, second=0, microsecond=0, tzinfo=None)
    return capacity.rows(hour) | products.rows() | lots.rows() | orders.rows(hour, Random(seed))


def load(seed: int = 0, user: str = "") -> Report:
    """Imports the demo plant, dated from the moment that a plan would start from."""
    return import_records(rows(clock.now(), seed), user=user)

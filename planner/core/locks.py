"""Turns for decisions that look at many rows, where locking one row is not enough."""

from enum import IntEnum

from django.db import connection


class Lock(IntEnum):
    QUEUE = 7_160_001
    PUBLISHING = 7_160_002


def hold(lock: Lock) -> None:
    """Holds it until the transaction ends. On SQLite every transaction is alone already."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [int(lock)])

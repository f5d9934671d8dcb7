"""Large frozen values, such as a snapshot or a plan, each stored whole in one row."""

import threading
import uuid
import zlib
from functools import lru_cache
from typing import Any, Self, TypeVar, cast

import msgspec
from django.db import models

Value = TypeVar("Value")

FORMAT = 1
"""Raise it, and convert older documents in `_decode`, when a field is renamed or changes meaning.

A new field with a default needs neither.
"""

_decoding = threading.Lock()


class Document(models.Model):
    """Compressed JSON of a dataclass. It never changes, so its id is a safe key for any cache."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    format = models.PositiveSmallIntegerField(default=FORMAT)
    content = models.BinaryField()

    def __str__(self) -> str:
        return str(self.id)

    @classmethod
    def of(cls, value: object) -> Self:
        """An unsaved document, so that the encoding is done before a transaction opens."""
        return cls(content=zlib.compress(msgspec.json.encode(value), level=1))

    @staticmethod
    def read(document_id: uuid.UUID, kind: type[Value]) -> Value:
        # Readers who ask for a new plan together wait for one decoding, not for one each.
        with _decoding:
            return cast(Value, _decode(document_id, cast(Any, kind)))


@lru_cache(maxsize=8)
def _decode(document_id: uuid.UUID, kind: Any) -> object:
    document = Document.objects.get(id=document_id)
    if document.format > FORMAT:
        raise ValueError(f"Document {document_id} was written by a later release of Planloom")
    return msgspec.json.decode(zlib.decompress(document.content), type=kind)

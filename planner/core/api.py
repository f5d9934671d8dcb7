"""What every part of the API shares."""

import json
from collections.abc import Mapping
from typing import Any

from rest_framework import serializers
from rest_framework.exceptions import ParseError
from rest_framework.pagination import PageNumberPagination
from rest_framework.parsers import JSONParser


class StrictJSONParser(JSONParser):
    """Refuses endless nesting, and halves of characters, which no database or answer can hold."""

    def parse(self, *arguments: Any, **options: Any) -> Any:
        try:
            document = super().parse(*arguments, **options)
            json.dumps(document, ensure_ascii=False).encode()
        except RecursionError:
            raise ParseError("The JSON is nested too deeply.") from None
        except UnicodeEncodeError:
            raise ParseError("The JSON holds half of a surrogate pair.") from None
        return document


class Pages(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 10_000


class StrictSerializer(serializers.Serializer[Any]):
    """Refuses a field that it does not have, which would otherwise be ignored in silence."""

    hint = ""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := sorted(set(data) - set(self.fields))):
            message = f"Unknown field. {self.hint}".strip()
            raise serializers.ValidationError({name: [message] for name in unknown})
        return super().to_internal_value(data)

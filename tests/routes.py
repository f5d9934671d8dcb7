"""Every route that the app has."""

import re
from collections import defaultdict
from dataclasses import dataclass

from django.urls import URLResolver, get_resolver
from django.utils.regex_helper import normalize

SAMPLES = {"app_label": "masterdata", "extension": "xlsx", "format": "xlsx"}


@dataclass(frozen=True)
class Route:
    template: str
    """Such as /api/runs/{pk}/."""
    name: str

    @property
    def example(self):
        return self.template.format_map(defaultdict(lambda: "1", SAMPLES))


def all_routes(resolver=None, prefix="/", namespace=""):
    for entry in (resolver or get_resolver()).url_patterns:
        text, _ = normalize(entry.pattern.regex.pattern)[0]
        template = prefix + re.sub(r"%\((\w+)\)s", r"{\1}", text)
        if isinstance(entry, URLResolver):
            inner = f"{namespace}{entry.namespace}:" if entry.namespace else namespace
            yield from all_routes(entry, template, inner)
        else:
            yield Route(template, f"{namespace}{entry.name or ''}")

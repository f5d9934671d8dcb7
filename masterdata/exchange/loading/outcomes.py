"""What an import adds, changes and removes."""

from collections import Counter
from datetime import datetime, tzinfo
from typing import Any

from masterdata.exchange.loading.staging import StagedRecord, Staging
from masterdata.exchange.report import MOST_EXAMPLES, Example, Tally
from masterdata.exchange.values.cells import show
from masterdata.tables import TABLES


def outcome(draft: StagedRecord) -> str:
    """Blank for a record that the import has nothing to do with."""
    if draft.removed:
        return "" if draft.is_new else "removed"
    if draft.is_new:
        return "added"
    return "changed" if draft.changes() else "unchanged" if draft.batch else ""


def tally(staging: Staging, zone: tzinfo) -> dict[str, Tally]:
    tallies = {}
    for table in TABLES:
        counts: Counter[str] = Counter()
        examples = []
        for draft in staging.drafts.get(table, ()):
            if action := outcome(draft):
                counts[action] += 1
                if (
                    action != "unchanged"
                    and not draft.unreadable
                    and counts[action] <= MOST_EXAMPLES
                ):
                    examples.append(_example(draft, action, zone))
        if counts:
            tallies[table.name] = Tally(**counts, examples=examples)
    return tallies


def _example(draft: StagedRecord, action: str, zone: tzinfo) -> Example:
    def shown(value: Any) -> str:
        if isinstance(value, datetime):
            return str(value.astimezone(zone).replace(tzinfo=None))
        return show(value)

    changes = draft.changes().items() if action == "changed" else ()
    labelled = {draft.table.label(c): (shown(old), shown(new)) for c, (old, new) in changes}
    return Example(action, str(draft.record), labelled)

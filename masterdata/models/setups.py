"""Changeovers: how long they take and what they cost."""

import re
from collections.abc import Iterator

import re2
from django.db import models

from masterdata.models import fields
from masterdata.models.base import Fault, Named, Record

_GROUP_REFERENCE = re.compile(r"\\(.)")


class SetupMatrix(Named):
    """The rules for changing a resource over from one setup to another."""

    class Syntax(models.TextChoices):
        WILDCARD = "wildcard", "wildcards"
        REGEX = "regex", "regular expressions"

    syntax = models.CharField(
        max_length=10,
        choices=Syntax,
        default=Syntax.WILDCARD,
        help_text="How the rules' patterns are read. The wildcards are * and ?.",
    )

    class Meta(Named.Meta):
        verbose_name_plural = "setup matrices"

    def stored_faults(self) -> Iterator[Fault]:
        for rule in self.rules.all() if self.pk else ():
            for _, message in rule.faults():
                yield "syntax", f"Rule {rule.priority}: {message}"


class SetupRule(Record):
    """One kind of changeover. The first rule that matches applies; with none it is forbidden."""

    key = ("setupmatrix", "priority")

    setupmatrix = fields.part_of("SetupMatrix", "rules", "Its matrix.", "setup matrix")
    priority = models.IntegerField(help_text="Rules are tried from the lowest number up.")
    fromsetup = fields.text("from setup", "A pattern for the setup before. Blank: any.")
    tosetup = fields.text("to setup", "A pattern for the setup after. Blank: any.")
    duration = fields.span(None, "The working time that the changeover takes.")
    cost = fields.money("For each changeover.")
    resource = fields.optional_link(
        "Resource", "setup_rules", "A technician, or a pool of them, that it needs."
    )

    class Meta(Record.Meta):
        ordering = ("setupmatrix_id", "priority")

    def faults(self) -> Iterator[Fault]:
        if self.setupmatrix.syntax != SetupMatrix.Syntax.REGEX:
            return
        column, pattern = "fromsetup", self.fromsetup
        try:
            groups = _count_groups(pattern)
            column, pattern = "tosetup", self.tosetup
            _count_groups(_without_references(pattern, groups))
        except re2.error as error:
            cause = error.args[0].decode(errors="replace")
            yield column, f"'{pattern}' is not a regular expression that can be used: {cause}."


def _count_groups(pattern: str) -> int:
    options = re2.Options()
    options.log_errors = False
    return int(re2.compile(pattern, options).groups)


def _without_references(pattern: str, groups: int) -> str:
    """RE2 has no back references; the engine puts the from side's groups in their place."""
    known = {str(number) for number in range(1, groups + 1)}
    return _GROUP_REFERENCE.sub(lambda found: "x" if found[1] in known else found[0], pattern)

"""Column mappings that earlier imports used."""

from django.db import models


class SavedMapping(models.Model):
    """How to read a file with these headers. It applies to every later file that has them."""

    headers = models.CharField(max_length=64, unique=True, help_text="A digest of the headers.")
    file = models.TextField(help_text="The file that it was last used for.")
    table = models.CharField(max_length=50)
    columns = models.JSONField(help_text="Each header's column; blank for one that is left out.")

    def __str__(self) -> str:
        return f"{self.file} as {self.table}"

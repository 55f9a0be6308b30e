import base64
import hashlib

from django.db import models
from django.urls import reverse

from .sealed import Sealed


class Attachment(Sealed):
    """A file, kept in the database so that one backup holds everything."""

    sealed_fields = ("id", "filename", "content_type", "content")

    filename = models.CharField(max_length=200)
    content_type = models.CharField(max_length=40)
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.filename

    def get_absolute_url(self) -> str:
        return reverse("attachment", args=[self.pk])

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()

    @property
    def fingerprint(self) -> str:
        """For the audit trail, where two files of one name must differ."""
        return f"{self.filename} (file {self.pk}, SHA-256 {self.sha256})"

    def data_url(self) -> str:
        return f"data:{self.content_type};base64,{base64.b64encode(self.content).decode()}"

from django.db import models


class Paper(models.TextChoices):
    A4 = "a4", "A4"
    LETTER = "letter", "Letter"


class Lab(models.Model):
    """The one lab that this installation serves."""

    name = models.CharField(max_length=200)
    paper = models.CharField("paper size", max_length=10, choices=Paper, default=Paper.A4)
    is_demo = models.BooleanField(default=False, editable=False)

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(pk=1), name="one_lab")]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def current(cls) -> "Lab":
        return cls.objects.first() or cls(pk=1)

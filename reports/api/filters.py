from django.db.models import QuerySet
from django_filters import rest_framework as filters

from labapp.api.filters import IdFilter
from labapp.models import State
from labapp.search import search

from ..models import Calibration, Certificate
from ..services.tracing import using_master


class CalibrationFilter(filters.FilterSet):  # type: ignore[misc]
    search = filters.CharFilter(
        method="matching", help_text="A certificate's number, or words of the item and customer."
    )
    state = filters.ChoiceFilter(choices=State.choices)
    instrument = IdFilter()
    customer = IdFilter()
    master = IdFilter(method="using", help_text="Those that used this master.")
    since = filters.DateFilter("calibrated_on", "gte")
    until = filters.DateFilter("calibrated_on", "lte")

    def matching(self, rows: QuerySet[Calibration], _name: str, words: str) -> QuerySet[Calibration]:
        numbered = Certificate.objects.filter(number=words).values_list("calibration", flat=True).first()
        return rows.filter(pk=numbered) if numbered else search(rows, words)

    def using(self, rows: QuerySet[Calibration], _name: str, key: int) -> QuerySet[Calibration]:
        return using_master(rows, key)

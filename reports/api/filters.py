from django.db.models import Q, QuerySet
from django_filters import rest_framework as filters

from budgets.api.instrument_filter import FailedAsFoundFilter
from budgets.models import Instrument
from labapp.api.filters import IdFilter
from labapp.models import State
from labapp.search import search
from labapp.text import folded

from ..chain.resting import using_master
from ..models import Calibration, Certificate
from ..services.rechecks import open_rechecks


class CalibrationFilter(filters.FilterSet):  # type: ignore[misc]
    search = filters.CharFilter(
        method="matching",
        help_text="A certificate's number, an asset or order number, or words of the item and customer.",
    )
    state = filters.ChoiceFilter(choices=State.choices)
    instrument = IdFilter()
    customer = IdFilter()
    master = IdFilter(method="using", help_text="Those that used this master.")
    recheck = filters.BooleanFilter(method="rechecked", help_text="Issued ones that today's rules would change.")
    failed_as_found = FailedAsFoundFilter(help_text="Those with a fail or a conditional fail as found.")
    since = filters.DateFilter("calibrated_on", "gte")
    until = filters.DateFilter("calibrated_on", "lte")

    def matching(self, rows: QuerySet[Calibration], _name: str, words: str) -> QuerySet[Calibration]:
        numbered = Certificate.objects.filter(number=words).values_list("calibration", flat=True).first()
        # The instrument may have been given its asset number after the calibration's own words were frozen.
        assets = Instrument.objects.filter(asset_key=folded(words)).order_by().values_list("pk", flat=True)
        found = rows.filter(pk=numbered) if numbered else search(rows, words)
        return found | rows.filter(instrument__in=keys) if (keys := list(assets[:500])) else found

    def rechecked(self, rows: QuerySet[Calibration], _name: str, wanted: bool) -> QuerySet[Calibration]:
        listed = Q(pk__in=open_rechecks().values("certificate__calibration"))
        return rows.filter(listed if wanted else ~listed)

    def using(self, rows: QuerySet[Calibration], _name: str, key: int) -> QuerySet[Calibration]:
        return using_master(rows, key)

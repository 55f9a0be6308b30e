from django import template

from ..certificates.charts import history_chart
from ..certificates.layout import blocks

register = template.Library()
register.filter(blocks)
register.filter(history_chart)

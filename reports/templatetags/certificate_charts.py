from django import template

from ..certificates.charts import errors_chart, history_chart

register = template.Library()
register.filter(errors_chart)
register.filter(history_chart)

from django import template

from ..display.charts import contributions_chart, histogram_chart, range_chart

register = template.Library()
register.filter(contributions_chart)
register.filter(range_chart)
register.filter(histogram_chart)

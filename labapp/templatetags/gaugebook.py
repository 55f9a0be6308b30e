from django import template
from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

register = template.Library()


@register.filter
def symbols(text: str) -> SafeString:
    """Escape a sentence, and give ν_eff and u_c their subscripts."""
    return mark_safe(escape(text).replace("ν_eff", "ν<sub>eff</sub>").replace(" u_c", " <i>u</i><sub>c</sub>"))

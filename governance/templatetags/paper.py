import re

from django import template
from django.utils.html import format_html, format_html_join

register = template.Library()
NUMBER = re.compile(r"(?<!\S)(\d{1,4}[A-Z]?/\S{4,28})(?!\S)")


@register.filter
def unbroken(text: str) -> str:
    """Keeps a document number or a date on one line. All of the text stays escaped."""
    pieces = NUMBER.split(text)
    marked = (
        format_html('<span class="whole">{}</span>', each) if index % 2 else each
        for index, each in enumerate(pieces)
    )
    return format_html_join("", "{}", ([each] for each in marked))

import re
from collections.abc import Sequence
from html import escape

from django import template
from django.utils.html import format_html, format_html_join
from django.utils.safestring import mark_safe

from governance.rules.layout import printed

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


@register.filter
def cells(row: Sequence[str], styles: Sequence[str]) -> str:
    """One row of a table. A template's loop over thousands of cells takes ten times as long."""
    html = (
        f'<td class="{style}">{escape(printed(text))}</td>' for text, style in zip(row, styles, strict=True)
    )
    return mark_safe("".join(html).replace("\n", "<br>"))

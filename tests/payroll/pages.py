"""Sending forms and reading files, for the tests of screens."""

from io import BytesIO

import pdfplumber
from django.urls import reverse
from python_calamine import CalamineWorkbook


def url(name, *args):
    return reverse(f"payroll:{name}", args=[getattr(each, "pk", each) for each in args])


def post(client, address, **data):
    response = client.post(address, data)
    assert response.status_code == 302, response.context["form"].errors
    return client.get(response.url)


def typed(form):
    """What a browser sends for an untouched form."""
    return {
        field.name: field.value()
        for field in form
        if field.value() is not None and field.value() is not False
    }


def cells(response, sheet=0):
    return CalamineWorkbook.from_filelike(BytesIO(response.content)).get_sheet_by_index(sheet).to_python()


def pdf_text(content):
    with pdfplumber.open(BytesIO(content)) as pdf:
        return [page.extract_text() for page in pdf.pages]

import logging
import sys

import pytest
from django.db import IntegrityError, transaction
from django.test import RequestFactory
from django.urls import resolve

from config.logs import PrivateFormatter
from tests.factories import make_person


def line(message, *values, name="common.jobs", **extra):
    record = logging.LogRecord(name, logging.ERROR, "", 0, message, values, sys.exc_info())
    record.__dict__.update(extra)
    return PrivateFormatter().format(record)


def pay(name, salary):
    try:
        raise KeyError(name)
    except KeyError as error:
        raise ValueError(f"{name} earns {salary}") from error


def test_an_exception_gives_its_type_and_place_but_not_its_message():
    name, salary = "Trần Thị Mơ", 950
    try:
        pay(name, salary)
    except ValueError as error:
        text = line("Job %s failed: %s", 7, error)
    assert "Job 7 failed: ValueError" in text
    assert "builtins.KeyError" in text
    assert "in pay" in text
    assert name not in text
    assert "earns 950" not in text


def test_a_database_error_does_not_quote_the_row(company):
    code = "NV-MO"
    make_person(company, code)
    try:
        with transaction.atomic():
            make_person(company, code)
    except IntegrityError:
        text = line("Failed")
    assert "IntegrityError" in text
    assert code not in text


@pytest.mark.parametrize(
    "figure", ["15000000", "15.000.000", "15,000,000", "001090012345", "001 090 012 345"]
)
def test_figures_in_a_message_are_masked(figure):
    assert line("Saw %s in job 12", figure).endswith("Saw [figure] in job 12")


def test_a_request_is_logged_by_its_route_and_never_by_its_address():
    request = RequestFactory().get("/jobs/41/")
    request.resolver_match = resolve(request.path)
    assert line("Forbidden: %s", request.path, name="django.request", request=request).endswith(
        "/jobs/<int:pk>/"
    )
    assert line("Not Found: /calendar/secret.ics", name="django.request").endswith("Not Found: [address]")

"""Runs and policies for tests."""

from datetime import date
from decimal import Decimal

from payroll.models import PayItem, PayPolicy, PayRun, ScaleRow
from payroll.services import policies, runs
from people.models import Title
from tests.governance.factories import issued_document
from timesheets.services import fill_from_schedule, set_marks


def draft_month(company, month, **options):
    """Fills the empty days of the month and of the one before, and computes."""
    for each in (month - 1, month):
        if company.holidays.filter(day__year=each.year).exists():
            fill_from_schedule(actor=None, company=company, month=each)
    return runs.prepare_run(actor=None, company=company, month=month, **options)


def approve(run):
    runs.submit_run(actor=None, run=run)
    return runs.approve_run(actor=None, run=run)


def pay_month(company, month, **options):
    return approve(draft_month(company, month, **options))


def pay_advance(company, month):
    return approve(runs.prepare_run(actor=None, company=company, month=month, kind=PayRun.Kind.ADVANCE))


def set_terms(company, **terms):
    """Changes the defaults in place."""
    PayPolicy.objects.filter(company=company, is_default=True).update(**terms)


def set_scale(company, coefficients):
    """By title name: a coefficient, or (coefficient, salary). It changes the defaults in place."""
    default = company.pay_policies.get(is_default=True)
    for name, value in coefficients.items():
        coefficient, salary = value if isinstance(value, tuple) else (value, 0)
        title = Title.objects.get_or_create(company=company, name=name)[0]
        figures = {"coefficient": Decimal(str(coefficient)), "salary": salary}
        ScaleRow.objects.update_or_create(policy=default, title=title, grade="", defaults=figures)


def new_policy(company, applies_from, signed_on=date(2024, 1, 2), **terms):
    """A version put in force by an issued document."""
    default = company.pay_policies.get(is_default=True)
    version = policies.copy_policy(actor=None, version=default, name="Quy chế trả lương")
    for name, value in terms.items():
        setattr(version, name, value)
    policies.save_policy(actor=None, version=version)
    document = issued_document(company, signed_on=signed_on, applies_from=applies_from)
    return policies.adopt_policy(actor=None, version=version, document=document)


def mark(person, month, symbol, *days):
    set_marks(actor=None, person=person, marks={month.day(day): symbol for day in days})


def make_item(company, name="Phụ cấp điện thoại", **fields):
    return PayItem.objects.create(company=company, name=name, **fields)


def slip(run, person):
    return run.payslips.get(person=person)


def amounts(payslip, kind):
    """By the month that each line belongs to; "" is the payslip's own."""
    found = {}
    for line in payslip.lines:
        if line["kind"] == kind:
            found[line.get("month", "")] = found.get(line.get("month", ""), 0) + line["amount"]
    return found

"""Employees' questions about their payslips."""

from django.db.models import Exists, OuterRef, QuerySet

from payroll.models import PayQuery, Payslip
from payroll.selectors.runs import HEAVY
from people.models import Company


def company_queries(company: Company) -> QuerySet[PayQuery]:
    # With a join, SQLite would start from every payslip of the company.
    asked = PayQuery.objects.filter(
        Exists(Payslip.objects.filter(pk=OuterRef("payslip"), run__company=company))
    )
    heavy = (f"payslip__run__{name}" for name in HEAVY)
    return asked.select_related("payslip__run").defer("payslip__workings", *heavy)

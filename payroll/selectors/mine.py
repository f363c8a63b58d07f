"""What an employee sees of their own pay."""

from collections.abc import Collection, Sequence

from django.db.models import QuerySet

from payroll.models import PayRun, Payslip
from payroll.rules.payslip import Totals


def own_payslips(person_ids: Collection[int]) -> QuerySet[Payslip]:
    """Approved ones, newest first. An advance of nothing is left out."""
    payslips = Payslip.objects.filter(person__in=person_ids, run__status=PayRun.Status.APPROVED)
    payslips = payslips.exclude(run__kind=PayRun.Kind.ADVANCE, payable=0).select_related("run__company")
    heavy = ("lines", "workings", "run__stamps", "run__citations", "run__notices", "run__edits")
    return payslips.defer(*heavy).order_by("-pay_date", "-pk")


def year_so_far(payslips: Sequence[Payslip]) -> Totals:
    return Totals(*(sum(getattr(each, name) for each in payslips) for name in Totals.__slots__))

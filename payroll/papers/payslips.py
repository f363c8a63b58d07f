"""Printed payslips."""

from collections.abc import Iterable

from django.utils import translation

from common.pdf import render_pdf
from payroll.models import PayRun, Payslip
from payroll.selectors.payslips import sections
from payroll.selectors.runs import days_paid


def payslips_pdf(run: PayRun, payslips: Iterable[Payslip]) -> bytes:
    with translation.override("vi"):
        pages = []
        for payslip in payslips:
            payslip.run = run
            pages.append(
                (payslip, days_paid(payslip), [section for section in sections(payslip) if not section.aside])
            )
        context = {"run": run, "title": str(run), "company": run.heading or run.company, "pages": pages}
        return render_pdf("pdf/payroll/payslips.html", context)


def payslip_pdf(payslip: Payslip) -> bytes:
    return payslips_pdf(payslip.run, [payslip])

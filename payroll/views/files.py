"""A run's files. Each download is logged."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from common.access import PAY_READERS
from common.rules.messages import N_, Refusal
from common.views import Download, FormPage
from payroll.papers.files import file_name
from payroll.papers.sheet import PayrollSheet
from payroll.selectors.corrections import posted_rows
from payroll.services import printing
from payroll.views.base import (
    OfRun,
)
from payroll.workbooks import bank, books, corrections

# A longer sheet takes too long for a page, and is printed as a job.
QUICK_SHEET_ROWS = 150


class RunFile(OfRun, Download):
    roles = PAY_READERS
    audited = True


class SheetXlsx(RunFile):
    def get_file(self) -> tuple[str, bytes]:
        return file_name(self.record, "bang-luong", "xlsx"), PayrollSheet(self.record).xlsx()


class SheetPdf(RunFile):
    def get_file(self) -> tuple[str, bytes]:
        if self.record.people > QUICK_SHEET_ROWS:
            raise Refusal(
                N_(
                    "This sheet is long. Take it in Excel, or once approved make its PDF under “Print the payslips”."
                )
            )
        return file_name(self.record, "bang-luong", "pdf"), PayrollSheet(self.record).pdf()


class BankList(RunFile):
    def get_file(self) -> tuple[str, bytes]:
        return file_name(self.record, "chi-luong", "xlsx"), bank.bank_workbook(self.record)


class JournalXlsx(RunFile):
    def get_file(self) -> tuple[str, bytes]:
        return file_name(self.record, "but-toan", "xlsx"), books.journal_workbook(self.record)


class InsuranceXlsx(RunFile):
    def get_file(self) -> tuple[str, bytes]:
        return file_name(self.record, "bao-hiem", "xlsx"), books.insurance_workbook(self.record)


class CorrectionsXlsx(RunFile):
    def get_file(self) -> tuple[str, bytes]:
        payslips = self.record.payslips.filter(adjusts=True).defer("workings").order_by("code")
        rows = posted_rows(self.record, payslips.iterator())
        return file_name(self.record, "chenh-lech-luong", "xlsx"), corrections.workbook(rows)


class Print(OfRun, FormPage):
    roles = printing.PRINTERS
    template_name = "payroll/print.html"
    title = _("Print the payslips")
    intro = _(
        "The payslips are made in the background, a hundred to a file. You can leave this page and come back."
    )
    submit_label = _("Make the payslips")
    done_message = ""

    def get_context(self) -> dict[str, Any]:
        jobs = list(printing.print_jobs(self.actor, self.record))
        return {
            "jobs": jobs,
            "working": any(job.status != job.Status.DONE and not job.can_retry for job in jobs),
        }

    def submit(self, form: Any) -> str:
        start = printing.print_sheet if "sheet" in self.request.POST else printing.print_payslips
        start(actor=self.actor, run=self.record)
        return self.link("print")

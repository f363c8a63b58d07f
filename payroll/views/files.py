"""A run's files. Each download is logged."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from common.access import PAY_READERS
from common.models import Job
from common.views import FormPage
from common.wording import phrase
from payroll.papers.files import file_name
from payroll.papers.sheet import PayrollSheet
from payroll.selectors import runs as selectors
from payroll.services import printing
from payroll.tasks import SHEET_JOB, WORKBOOK_JOB
from payroll.views.base import (
    LongDownload,
    OfRun,
)
from payroll.workbooks.runs import RUN_WORKBOOKS

# A longer sheet takes too long for a page, and is printed as a job.
QUICK_SHEET_ROWS = 80


class RunFile(OfRun, LongDownload):
    roles = PAY_READERS
    audited = True
    stem: str

    def start(self) -> Job | None:
        if self.record.people < selectors.BACKGROUND_FROM:
            return None
        name = file_name(self.record, self.stem, "xlsx")
        return self.start_job(WORKBOOK_JOB, name, run=self.record, stem=self.stem)

    def get_file(self) -> tuple[str, bytes]:
        return file_name(self.record, self.stem, "xlsx"), RUN_WORKBOOKS[self.stem](self.record)


class SheetXlsx(RunFile):
    stem = "bang-luong"


class BankList(RunFile):
    stem = "chi-luong"

    def start(self) -> Job | None:
        """A draft has no list, and is refused at once."""
        return super().start() if self.record.is_approved else None


class InsuranceXlsx(RunFile):
    stem = "bao-hiem"


class CorrectionsXlsx(RunFile):
    stem = "chenh-lech-luong"


class JournalXlsx(RunFile):
    stem = "but-toan"

    def start(self) -> None:
        """It has a few rows whatever the headcount."""


class SheetPdf(RunFile):
    def start(self) -> Job | None:
        if self.record.people <= QUICK_SHEET_ROWS:
            return None
        return self.start_job(SHEET_JOB, phrase(_("{run}: payroll sheet"), run=self.record), run=self.record)

    def get_file(self) -> tuple[str, bytes]:
        return file_name(self.record, "bang-luong", "pdf"), PayrollSheet(self.record).pdf()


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
        printing.print_payslips(actor=self.actor, run=self.record)
        return self.link("print")

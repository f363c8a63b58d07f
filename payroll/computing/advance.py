from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from common.rules.dates import Month
from common.rules.steps import step
from payroll.computing.draft import Draft, Progress
from payroll.computing.history import runs_before
from payroll.computing.records import Records
from payroll.computing.rows import PayslipRow
from payroll.models import PayRun
from payroll.rules.lines import Line
from payroll.rules.month import advance
from payroll.rules.policy import pay_dates
from people.models import Company


class AdvanceDraft(Draft):
    """`edits` holds the amounts changed by hand, by person: [amount, reason]."""

    def __init__(
        self,
        company: Company,
        month: Month,
        pay_date: date | None,
        edits: Mapping[str, Sequence[Any]],
        progress: Progress | None,
    ) -> None:
        super().__init__(company, month, progress)
        if PayRun.objects.filter(
            company=company, kind=PayRun.Kind.MONTH, status=PayRun.Status.APPROVED, month__gte=month.first_day
        ).exists():
            runs_before(company, month)  # It refuses, and says why.
        self.records = records = Records(company, month, month)
        self.pay_date = pay_date or pay_dates(month, records.calendars.office, records.policy(month)).first
        frame = records.frame(month, self.pay_date, records.basis())
        self.note_review_date(frame.law["review_by"])
        day = min(max(self.pay_date, frame.first), frame.last)
        self.lines: dict[int, Line] = {}
        for pk, person in records.person_months(frame, with_hours=False):
            if line := advance(frame, person, day):
                if edit := edits.get(str(pk)):
                    line.amount, line.steps = (
                        edit[0],
                        [*line.steps, step("payroll.advance_edited", edit[0], reason=edit[1])],
                    )
                self.lines[pk] = line

    def payslips(self) -> Iterator[PayslipRow]:
        for pk, line in self.lines.items():
            yield self.payslip(pk, [line], payable=line.amount)

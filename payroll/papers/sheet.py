"""The payroll sheet, laid out as form 01-LĐTL. It is a voucher, so it is always in Vietnamese."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from common.pdf import render_pdf
from common.rules import display
from common.rules.money import rounded
from common.rules.words import amount_in_words
from common.sheets.writer import Sheet, write_workbook
from payroll.models import PayRun, Payslip
from payroll.papers.files import joined
from payroll.rules.lines import TIME_PAY, ZERO, Line
from payroll.selectors.policies import books
from payroll.selectors.runs import sheet_heading

NAME_COLUMNS = ["STT", "Mã NV", "Họ và tên"]
MONTH_COLUMNS = [
    *("Bậc lương", "Hệ số", "Lương thời gian: số công", "Lương thời gian: số tiền"),
    *("Nghỉ hưởng lương: số công", "Nghỉ hưởng lương: số tiền", "Phụ cấp, thu nhập khác", "Tổng số"),
    *("Tạm ứng kỳ I", "Khấu trừ: bảo hiểm", "Khấu trừ: khác", "Khấu trừ: thuế TNCN", "Khấu trừ: cộng"),
    "Kỳ II được lĩnh",
]
ADVANCE_COLUMNS = ["Phòng ban", "Chức danh", "Số tiền tạm ứng"]
# The first column that is added up.
FIRST_FIGURE = 5
# Laying out a table takes memory for every row, so a long sheet is rendered in parts.
ROWS_A_PART = 250


def month_figures(payslip: Payslip) -> list[Any]:
    """Total − first instalment − deductions = second instalment. What is carried counts among the other deductions."""
    time_pay, leave_pay, days, leave_days = 0, 0, ZERO, ZERO
    for line in (Line.read(entry) for entry in payslip.lines if entry["kind"] in TIME_PAY):
        away = min(max(line.leave_days / line.days, ZERO), Decimal(1)) if line.days else ZERO
        leave = line.leave_days if 0 < away < 1 else line.days * away
        part = rounded(line.amount * Fraction(leave) / Fraction(line.days)) if leave else 0
        time_pay, leave_pay = time_pay + line.amount - part, leave_pay + part
        days, leave_days = days + line.days - leave, leave_days + leave
    other = payslip.union_dues + payslip.other_deductions + payslip.brought_forward - payslip.carried_forward
    deductions = [payslip.employee_insurance, other, payslip.income_tax]
    return [
        *(payslip.grade, Decimal(payslip.coefficient) if payslip.coefficient else None),
        *(days, time_pay, leave_days, leave_pay, payslip.gross - time_pay - leave_pay, payslip.gross),
        *(payslip.advance, *deductions, sum(deductions), payslip.payable),
    ]


class PayrollSheet:
    def __init__(self, run: PayRun) -> None:
        self.run = run
        self.heading = run.heading or sheet_heading(run)
        self.form = "" if run.is_advance else f"Mẫu số {books(run.company).sheet_form}"
        self.title = "BẢNG TẠM ỨNG LƯƠNG KỲ I" if run.is_advance else "BẢNG THANH TOÁN TIỀN LƯƠNG"
        self.subtitle = (
            f"Tháng {display.month(run.month)}{'' if run.is_approved else ' (bản nháp, chưa duyệt)'}"
        )
        self.header = [*NAME_COLUMNS, *(ADVANCE_COLUMNS if run.is_advance else MONTH_COLUMNS), "Ký nhận"]
        payslips = run.payslips.order_by("department", "code").defer("workings").iterator()
        self.rows: list[list[Any]] = [
            [number, each.code, each.full_name, *self._figures(each), ""]
            for number, each in enumerate(payslips, 1)
        ]
        sums = [sum(row[column] for row in self.rows) for column in range(FIRST_FIGURE, len(self.header) - 1)]
        self.total = ["", "", "Cộng", "", "", *sums, ""]
        self.words = f"Tổng số tiền (viết bằng chữ): {amount_in_words(run.payable)}."
        names = (self.heading[key] for key in ("preparer", "accountant", "director"))
        self.signers = list(zip(("Người lập biểu", "Kế toán trưởng", "Giám đốc"), names, strict=True))

    def _figures(self, payslip: Payslip) -> list[Any]:
        return (
            [payslip.department, payslip.title, payslip.payable]
            if self.run.is_advance
            else month_figures(payslip)
        )

    def xlsx(self) -> bytes:
        gap = [""] * ((len(self.header) - 3) // 3 - 1)
        capacities, names = (
            [cell for each in row for cell in (each, *gap)] for row in zip(*self.signers, strict=True)
        )
        sheet = Sheet(
            f"Luong {self.run.period}",
            self.header,
            self.rows,
            heading=[text for text in (self.heading["name"], self.form, self.title, self.subtitle) if text],
            totals=[self.total],
            footer=[[self.words], [], ["", "", *capacities], [], [], [], ["", "", *names]],
        )
        return write_workbook([sheet])

    def pdf(self, progress: Callable[[int, int], None] | None = None) -> bytes:
        return joined(self._parts(progress))

    def _parts(self, progress: Callable[[int, int], None] | None) -> Iterator[bytes]:
        for start in range(0, len(self.rows), ROWS_A_PART):
            context = {
                "sheet": self,
                "title": self.title,
                "company": self.heading,
                "signers": self.signers,
                "rows": [_printed(row) for row in self.rows[start : start + ROWS_A_PART]],
                "total": _printed(self.total),
                "first": start == 0,
                "last": start + ROWS_A_PART >= len(self.rows),
            }
            yield render_pdf("pdf/payroll/sheet.html", context)
            if progress:
                progress(min(start + ROWS_A_PART, len(self.rows)), len(self.rows))


def _printed(row: Sequence[Any]) -> list[tuple[str, bool]]:
    """Each cell's text, and whether it is a figure."""
    return [
        (cell, False) if isinstance(cell, str) else (display.number(cell) if cell else "", True)
        for cell in row
    ]

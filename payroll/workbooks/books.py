"""A run's journal and its insurance by person."""

from django.utils.translation import gettext

from common.sheets.writer import Sheet, write_workbook
from payroll.models import PayRun
from payroll.selectors.books import contributions, fund_totals, journal


def journal_workbook(run: PayRun) -> bytes:
    entries = journal(run)
    header = [
        gettext("Date"),
        gettext("Description of the entry"),
        gettext("Debit account"),
        gettext("Credit account"),
        gettext("Amount"),
    ]
    rows = [[run.pay_date, each.text, each.debit, each.credit, each.amount] for each in entries]
    total = ["", gettext("Total"), "", "", sum(each.amount for each in entries)]
    return write_workbook([Sheet(gettext("Journal entries"), header, rows, _heading(run), [total])])


def insurance_workbook(run: PayRun) -> bytes:
    found = contributions(run)
    names, sums = zip(*fund_totals(run), strict=True)
    header = [
        gettext("Staff code"),
        gettext("Full name"),
        gettext("Month"),
        gettext("Insured salary"),
        *names,
        gettext("Total"),
    ]
    rows = [
        [
            each.code,
            each.name,
            f"{each.month[5:]}/{each.month[:4]}",
            each.insured_salary,
            *each.amounts,
            sum(each.amounts),
        ]
        for each in found
    ]
    total = ["", gettext("Total"), "", sum(each.insured_salary or 0 for each in found), *sums, sum(sums)]
    return write_workbook([Sheet(gettext("Insurance summary"), header, rows, _heading(run), [total])])


def _heading(run: PayRun) -> list[str]:
    return [run.company.name, f"{run} ({run.get_status_display()})"]

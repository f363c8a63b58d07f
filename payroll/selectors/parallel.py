"""The comparison is made each time it is read, so computing the run again shows at once what is left."""

from dataclasses import dataclass

from payroll.models import ParallelSheet, PayRun, Payslip
from payroll.rules.parallel import BY_KEY, Figure, Pair, pairs


@dataclass(frozen=True)
class Compared:
    code: str
    name: str
    payslip_id: int | None
    in_sheet: bool
    pairs: list[Pair]


def sheet_for(run: PayRun) -> ParallelSheet | None:
    return ParallelSheet.objects.filter(company=run.company_id, month=run.month).first()


def figures_of(sheet: ParallelSheet) -> list[Figure]:
    return [BY_KEY[key] for key in sheet.columns]


def compare(run: PayRun, sheet: ParallelSheet, only: Payslip | None = None) -> list[Compared]:
    """Everyone in the run or in the sheet, by staff code."""
    figures = figures_of(sheet)
    fields = {figure.key if figure.stored else "lines" for figure in figures}
    payslips = run.payslips.filter(pk=only.pk) if only else run.payslips.all()
    ours = {each["person"]: each for each in payslips.values("pk", "person", "code", "full_name", *fields)}
    # Someone unknown at the upload may have been added since.
    by_code = {each["code"].casefold(): person for person, each in ours.items()}
    found = []
    for row in sheet.rows:
        payslip = ours.pop(row["person"] or by_code.get(row["code"].casefold()), None)
        if payslip or not only:
            compared = pairs(figures, row["figures"], payslip)
            found.append(
                Compared(row["code"], row["name"], payslip["pk"] if payslip else None, True, compared)
            )
    for payslip in ours.values():
        found.append(
            Compared(payslip["code"], payslip["full_name"], payslip["pk"], False, pairs(figures, {}, payslip))
        )
    return sorted(found, key=lambda each: each.code)

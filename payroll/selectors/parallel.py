"""The comparison is made each time it is read, so computing the run again shows at once what is left."""

from collections.abc import Iterator
from operator import add
from typing import NamedTuple

from payroll.models import ParallelSheet, PayRun, Payslip
from payroll.rules.parallel import BY_KEY, Amount, Figure, Pair, our_amounts, their_amounts


class Compared(NamedTuple):
    code: str
    name: str
    payslip_id: int | None
    in_sheet: bool
    figures: list[Figure]
    # One amount for each figure. Someone missing on a side has zeros there.
    theirs: list[Amount]
    ours: list[Amount]

    @property
    def pairs(self) -> list[Pair]:
        return list(map(Pair, self.figures, self.theirs, self.ours))


class Summary(NamedTuple):
    people: int
    totals: list[Pair]
    differences: list[tuple[Compared, Pair]]


def sheet_for(run: PayRun) -> ParallelSheet | None:
    return ParallelSheet.objects.filter(company=run.company_id, month=run.month).defer("rows").first()


def figures_of(sheet: ParallelSheet) -> list[Figure]:
    return [BY_KEY[key] for key in sheet.columns]


def compare(run: PayRun, sheet: ParallelSheet, only: Payslip | None = None) -> Iterator[Compared]:
    """Everyone in the run or in the sheet, one at a time."""
    figures = figures_of(sheet)
    zeros: list[Amount] = [0] * len(figures)
    rows = ParallelSheet.objects.values_list("rows", flat=True).filter(pk=sheet.pk).first() or []
    # Someone unknown at the upload may have been added since, and is then found by code.
    places = {row["person"] or row["code"].casefold(): place for place, row in enumerate(rows)}
    fields = {figure.key if figure.stored else "lines" for figure in figures}
    payslips = run.payslips.filter(pk=only.pk) if only else run.payslips.all()
    for payslip in payslips.values("pk", "person", "code", "full_name", *fields).iterator():
        ours = our_amounts(figures, payslip)
        place = places.pop(payslip["person"], None)
        if place is None and (place := places.pop(payslip["code"].casefold(), None)) is None:
            yield Compared(payslip["code"], payslip["full_name"], payslip["pk"], False, figures, zeros, ours)
            continue
        row, rows[place] = rows[place], None
        theirs = their_amounts(figures, row["figures"])
        yield Compared(row["code"], row["name"], payslip["pk"], True, figures, theirs, ours)
    for row in () if only else filter(None, rows):
        theirs = their_amounts(figures, row["figures"])
        yield Compared(row["code"], row["name"], None, True, figures, theirs, zeros)


def summarise(run: PayRun, sheet: ParallelSheet, tolerance: int) -> Summary:
    """The differences are by staff code."""
    figures, people, unequal = figures_of(sheet), 0, []
    theirs: list[Amount] = [0] * len(figures)
    ours = theirs
    for each in compare(run, sheet):
        people += 1
        theirs, ours = list(map(add, theirs, each.theirs)), list(map(add, ours, each.ours))
        if each.theirs != each.ours:
            unequal.append(each)
    unequal.sort(key=lambda each: each.code)
    differences = [(each, pair) for each in unequal for pair in each.pairs if pair.differs(tolerance)]
    return Summary(people, list(map(Pair, figures, theirs, ours)), differences)

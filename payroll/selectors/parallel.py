"""The comparison is made each time it is read, so computing the run again shows at once what is left."""

from collections.abc import Sequence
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
    """All that a page keeps. Everyone's rows would stay with its view until the next search for cycles, and slow it."""

    people: int
    totals: list[Pair]
    differences: list[tuple[Compared, Pair]]


def sheet_for(run: PayRun) -> ParallelSheet | None:
    return ParallelSheet.objects.filter(company=run.company_id, month=run.month).defer("rows").first()


def figures_of(sheet: ParallelSheet) -> list[Figure]:
    return [BY_KEY[key] for key in sheet.columns]


def compare(run: PayRun, sheet: ParallelSheet, only: Payslip | None = None) -> list[Compared]:
    """Everyone in the run or in the sheet."""
    figures = figures_of(sheet)
    fields = {figure.key if figure.stored else "lines" for figure in figures}
    payslips = run.payslips.filter(pk=only.pk) if only else run.payslips.all()
    ours = {each["person"]: each for each in payslips.values("pk", "person", "code", "full_name", *fields)}
    # Someone unknown at the upload may have been added since.
    by_code = {each["code"].casefold(): person for person, each in ours.items()}
    zeros: list[Amount] = [0] * len(figures)
    found = []
    for row in ParallelSheet.objects.values_list("rows", flat=True).filter(pk=sheet.pk).first() or ():
        payslip = ours.pop(row["person"] or by_code.get(row["code"].casefold()), None)
        if payslip or not only:
            pk, amounts = (payslip["pk"], our_amounts(figures, payslip)) if payslip else (None, zeros)
            theirs = their_amounts(figures, row["figures"])
            found.append(Compared(row["code"], row["name"], pk, True, figures, theirs, amounts))
    for each in ours.values():
        amounts = our_amounts(figures, each)
        found.append(Compared(each["code"], each["full_name"], each["pk"], False, figures, zeros, amounts))
    return found


def summarise(people: Sequence[Compared], tolerance: int) -> Summary:
    return Summary(len(people), totals(people), differing(people, tolerance))


def totals(people: Sequence[Compared]) -> list[Pair]:
    theirs = map(sum, zip(*(each.theirs for each in people), strict=True))
    ours = map(sum, zip(*(each.ours for each in people), strict=True))
    return list(map(Pair, people[0].figures, theirs, ours)) if people else []


def differing(people: Sequence[Compared], tolerance: int) -> list[tuple[Compared, Pair]]:
    unequal = sorted((each for each in people if each.theirs != each.ours), key=lambda each: each.code)
    return [(each, pair) for each in unequal for pair in each.pairs if pair.differs(tolerance)]

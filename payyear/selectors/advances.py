"""What has been paid for a year so far. A line counts in the year that it was earned."""

from collections import Counter
from dataclasses import dataclass, field

from common.rules.dates import Month
from common.rules.steps import Step, step
from payroll.rules.lines import WAGES, Kind
from payroll.selectors.lines import approved_lines
from payyear.models import Body, Distribution, DistributionLine, PayYear, Status
from payyear.rules.posts import EXECUTIVES
from people.models import Contract

OFFICER_SOURCE = "year:officer:"


@dataclass
class Advances:
    # By (person, body): through runs, and before the first run.
    officers: Counter[tuple[int, str]] = field(default_factory=Counter)
    opening: Counter[tuple[int, str]] = field(default_factory=Counter)
    # By person: contract wages, and performance pay given in advance.
    staff: Counter[int] = field(default_factory=Counter)
    opening_staff: int = 0
    wages: int = 0
    by_month: Counter[Month] = field(default_factory=Counter)

    @property
    def staff_total(self) -> int:
        return self.opening_staff + self.staff.total()

    def of_officers(self, body: str) -> dict[int, int]:
        keys = sorted(self.officers.keys() | self.opening.keys())
        return {key[0]: self.officers[key] + self.opening[key] for key in keys if key[1] == body}

    def working(self, person: int, body: str) -> Step:
        runs, opening = self.officers[person, body], self.opening[person, body]
        return step("payyear.advanced", runs + opening, runs=runs, opening=opening)


def advances_of(pay_year: PayYear) -> Advances:
    paid = Advances(opening_staff=pay_year.opening_wages, wages=pay_year.opening_wages)
    for each in pay_year.opening_advances.all():
        paid.opening[each.person_id, each.body] = each.amount
    months = pay_year.months
    contracts = Contract.objects.filter(person__company=pay_year.company).during(
        pay_year.first_day, pay_year.last_day
    )
    employed = contracts.exclude(kind=Contract.Kind.PIECE_WORK).values("person")
    # Piece work is no labour contract, and is not paid from the wage fund.
    outside = set(contracts.exclude(person__in=employed).values_list("person", flat=True))
    for line in approved_lines(pay_year.company, months[0], months[-1], kinds=(*WAGES, Kind.OFFICER)):
        if line.kind != Kind.OFFICER:
            if line.person_id in outside:
                continue
            paid.staff[line.person_id] += line.amount
            paid.wages += line.amount
        elif line.source.startswith(OFFICER_SOURCE):
            executive = line.source.removeprefix(OFFICER_SOURCE) in EXECUTIVES
            paid.officers[line.person_id, Body.BOARD if executive else Body.SHAREHOLDERS] += line.amount
        else:
            continue
        paid.by_month[line.month] += line.amount
    interim = DistributionLine.objects.filter(
        distribution__pay_year=pay_year,
        distribution__kind=Distribution.Kind.INTERIM,
        distribution__status=Status.APPROVED,
    )
    for person, amount, through in interim.values_list("person", "amount", "distribution__through"):
        paid.staff[person] += amount
        paid.by_month[Month.of(through)] += amount
    return paid

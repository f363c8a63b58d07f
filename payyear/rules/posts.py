"""Which post a person is paid for when appointments combine (B 3.3–3.4)."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction
from itertools import pairwise

from common.rules.dates import ONE_DAY, Month

# Within each body the higher office comes first. The values are those of `people.models.Office`.
BOARD = ("chair", "vice-chair", "board-member")
SUPERVISORS = ("head-supervisor", "supervisor")
EXECUTIVES = ("ceo", "deputy-ceo", "chief-accountant")
PAID_OFFICES = (*BOARD, *SUPERVISORS, *EXECUTIVES)


@dataclass(frozen=True)
class Post:
    """An office held from `start` through `end`: as appointed, or as paid."""

    person: int
    office: str
    start: date
    end: date
    part_time: bool = False
    capital_representative: bool = False
    chair_and_ceo: bool = False
    sole_supervisor: bool = False

    @property
    def executive(self) -> bool:
        return self.office in EXECUTIVES

    @property
    def paid_as(self) -> str:
        return "head-supervisor" if self.sole_supervisor else self.office


def paid_posts(appointments: Iterable[Post]) -> list[Post]:
    """One post for each stretch of days in which a person's pay for an office stays the same."""
    held = list(appointments)
    changes = sorted({day for each in held for day in (each.start, each.end + ONE_DAY)})
    posts: list[Post] = []
    for start, after in pairwise(changes):
        for post in _on_one_day([each for each in held if each.start <= start <= each.end]):
            earlier = next(
                (
                    index
                    for index, each in enumerate(posts)
                    if each.end + ONE_DAY == start and replace(post, start=each.start, end=each.end) == each
                ),
                None,
            )
            if earlier is None:
                posts.append(replace(post, start=start, end=after - ONE_DAY))
            else:
                posts[earlier] = replace(posts[earlier], end=after - ONE_DAY)
    return sorted(posts, key=lambda each: (PAID_OFFICES.index(each.office), each.person, each.start))


def _on_one_day(held: list[Post]) -> Iterable[Post]:
    by_person = defaultdict(list)
    for each in sorted(held, key=lambda each: PAID_OFFICES.index(each.office)):
        by_person[each.person].append(each)
    supervisors = {each.person for each in held if each.office in SUPERVISORS}
    for own in by_person.values():
        seat = next((each for each in own if not each.executive), None)
        job = next((each for each in own if each.executive), None)
        representative = any(each.capital_representative for each in own)
        if seat and job and representative and (seat.office, job.office) == ("chair", "ceo"):
            yield replace(seat, part_time=False, chair_and_ceo=True, capital_representative=False)
            continue
        if job:
            yield replace(job, part_time=False, capital_representative=False)
        if seat:
            yield replace(
                seat,
                part_time=seat.part_time or job is not None,
                capital_representative=False,
                sole_supervisor=seat.office == "supervisor" and len(supervisors) == 1,
            )


def calendar_shares(start: date, end: date) -> dict[Month, Fraction]:
    """The part of each month that a period covers, by calendar days."""
    return {
        month: Fraction((min(end, month.last_day) - max(start, month.first_day)).days + 1, month.last_day.day)
        for month in Month.of(start).through(Month.of(end))
    }

"""The year's paid posts, and what each is advanced."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from common.rules.steps import Step, plain, step
from payyear.models import Body, PayYear, Plan
from payyear.rules import officers
from payyear.rules.officers import Monthly, Standing
from payyear.rules.posts import PAID_OFFICES, Post, calendar_shares, paid_posts
from people.models import Appointment, Person


def posts_of(pay_year: PayYear) -> list[Post]:
    first, last = pay_year.first_day, pay_year.last_day
    held = Appointment.objects.filter(company=pay_year.company_id, title__office__in=PAID_OFFICES)
    return paid_posts(
        Post(
            person=each.person_id,
            office=each.title.office,
            start=max(each.start, first),
            end=min(each.end or last, last),
            part_time=not each.full_time,
            capital_representative=each.capital_representative,
        )
        for each in held.during(first, last).select_related("title")
    )


def holder_key(post: Post) -> str:
    """A plan's decisions follow a person in an office, whatever happens to the dates."""
    return f"{post.person}-{post.office}"


def post_key(post: Post) -> str:
    return f"{holder_key(post)}-{post.start:%m%d}"


def body_of(post: Post) -> Body:
    return Body.BOARD if post.executive else Body.SHAREHOLDERS


def months_of(post: Post) -> Fraction:
    return sum(calendar_shares(post.start, post.end).values(), Fraction(0))


def part_month_reading(post: Post) -> list[Step]:
    whole = all(share == 1 for share in calendar_shares(post.start, post.end).values())
    return [] if whole else [step("payyear.calendar_days")]


@dataclass(frozen=True)
class Planned:
    post: Post
    base: int
    # The base's own working.
    steps: list[Step | Mapping[str, Any]]
    advance: Monthly
    insured_salary: int | None

    def standing(self, decided: Mapping[str, Any] | None = None) -> Standing:
        decided = decided or {}
        return Standing(
            self.base,
            self.post.part_time,
            self.post.chair_and_ceo,
            Decimal(decided.get("time_share", 1)),
            Decimal(decided.get("restructuring_uplift", 0)),
        )


def planned(plan: Plan, post: Post) -> Planned | None:
    """None when the plan has no base for this post."""
    base = plan.bases.get(holder_key(post)) or plan.bases.get(post.paid_as)
    if base is None:
        return None
    steps = [*([step("payyear.sole_supervisor")] if post.sole_supervisor else []), *base["steps"]]
    advance = officers.advance(
        Standing(base["monthly"], post.part_time, post.chair_and_ceo), plan.profit, plan.rules
    )
    insured = plan.decisions.get(holder_key(post), {}).get("insured_salary")
    return Planned(post, base["monthly"], steps, advance, None if post.part_time else insured)


def holders(posts: list[Post]) -> dict[int, Person]:
    return Person.objects.in_bulk({post.person for post in posts})


def row_for(post: Post, person: Person, **figures: Any) -> dict[str, Any]:
    """One officer's row, as a plan or a result stores it."""
    body = body_of(post)
    return plain(
        {
            "key": post_key(post),
            "holder": holder_key(post),
            "person": person.pk,
            "name": person.full_name,
            "office": post.office,
            "part_time": post.part_time,
            "chair_and_ceo": post.chair_and_ceo,
            "start": post.start,
            "end": post.end,
            "body": body,
            "regulation": "staff" if body == Body.BOARD else "board",
            **figures,
        }
    )

"""Who may take part. Each test gives a step whose result is True or False."""

from collections.abc import Iterator, Sequence
from datetime import date

from common.rules.dates import add_months
from common.rules.steps import Step, step
from esop.rules.candidates import Candidate, fact
from esop.rules.terms import DisciplineTest, Post, Terms


def missing_facts(terms: Terms, person: Candidate, posts: Sequence[Post]) -> Iterator[Step]:
    """What a test needs and does not have. Silence is never read as a yes or a no."""
    if not posts or any(post.by_office for post in posts):
        return
    if terms.contracts and not person.contract:
        yield step("esop.missing", column=fact("contract"))
    if posts[0].service_months and not person.start:
        yield step("esop.missing", column=fact("start"))


def tests(terms: Terms, person: Candidate, posts: Sequence[Post], cutoff: date) -> Iterator[Step]:
    """`posts` are those that the person holds, highest first."""
    if not posts:
        yield step("esop.no_post", False)
        return
    yield step("esop.post", True, post=posts[0].label)
    if person.left_on:
        yield step("esop.left", False, day=person.left_on)
    if seat := next((post for post in posts if post.by_office), None):
        yield step("esop.by_office", True, post=seat.label)
    else:
        yield from _subsidiary(terms, person, posts[0])
        yield from _contract_and_service(terms, person, posts[0], cutoff)
    yield from _discipline(terms, person, cutoff)
    if terms.bars_resigning:
        yield (
            step("esop.resigning", False, day=person.resigned_on)
            if person.resigned_on
            else step("esop.staying", True)
        )
    if terms.bars_foreigners and person.foreigner:
        yield step("esop.foreigner", False)


def _subsidiary(terms: Terms, person: Candidate, post: Post) -> Iterator[Step]:
    if person.owned_percent is None:
        return
    if terms.subsidiary_percent is None or post.parent_only:
        yield step("esop.parent_only", False, post=post.label)
    elif terms.bars_subsidiaries_with_programme and person.own_programme:
        yield step("esop.own_programme", False)
    else:
        enough = person.owned_percent >= terms.subsidiary_percent
        yield step("esop.ownership", enough, owned=person.owned_percent, least=terms.subsidiary_percent)


def _contract_and_service(terms: Terms, person: Candidate, post: Post, cutoff: date) -> Iterator[Step]:
    if terms.contracts and person.contract:
        yield step(
            "esop.contract", person.contract in terms.contracts, contract=f"contract-{person.contract}"
        )
    if person.start and post.service_months:
        reached = add_months(person.start, post.service_months)
        strict = terms.service_before_cutoff
        yield step(
            "esop.service_before" if strict else "esop.service",
            reached < cutoff if strict else reached <= cutoff,
            start=person.start,
            months=post.service_months,
            reached=reached,
            cutoff=cutoff,
        )
    elif person.start and person.start > cutoff:
        yield step("esop.joined_later", False, start=person.start, cutoff=cutoff)


def _discipline(terms: Terms, person: Candidate, cutoff: date) -> Iterator[Step]:
    day = person.disciplined_on
    if terms.discipline == DisciplineTest.LOOK_BACK:
        since = add_months(cutoff, -terms.discipline_months)
        if day and since <= day <= cutoff:
            yield step("esop.disciplined", False, day=day, since=since, cutoff=cutoff)
        else:
            yield step("esop.clean_since", True, since=since, cutoff=cutoff)
    elif terms.discipline == DisciplineTest.IN_FORCE:
        # With no end date, it is taken to be still running.
        if day and day <= cutoff <= (person.discipline_until or cutoff):
            yield step("esop.under_discipline", False, day=day, cutoff=cutoff)
        else:
            yield step("esop.clean_on", True, cutoff=cutoff)

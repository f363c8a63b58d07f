"""Who may receive the union's shares: the programme's own tests, on the day of the transfer."""

from copy import copy
from datetime import date

from common.rules.messages import N_, Message
from esop.models import Programme
from esop.rules.eligibility import missing_facts, tests
from esop.selectors.records import Records, proposed_post
from esop.step_wording import sentence
from people.models import Person


def why_not_eligible(programme: Programme, person: Person, day: date, *, excepted: bool) -> list[Message]:
    """The board can make an exception to any test, but not for someone outside the group."""
    on_the_day, terms = copy(programme), programme.terms
    on_the_day.cutoff = day
    records = Records(on_the_day, only=person)
    titles = records.titles_of(person)
    if not titles:
        template = N_("{person} has no contract or post in the group on that day.")
        return [Message(template, {"person": person}, "person")]
    if excepted:
        return []
    proposed = {
        title.pk: proposed_post(terms, title, in_parent=title.company_id == programme.company_id)
        for title in titles
    }
    candidate = records.placed(person, proposed, {})
    posts = sorted(
        (post for post in terms.posts if post.code in candidate.posts), key=lambda post: -post.weight
    )
    failed = [each for each in tests(terms, candidate, posts, day) if each.result is False]
    template = N_("Not eligible. {test}. If the board has made an exception, give its reason.")
    return [
        Message(template, {"test": sentence(each).rstrip(".")}, "person")
        for each in (*failed, *missing_facts(terms, candidate, posts))
    ]

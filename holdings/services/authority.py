"""Who writes to the ledger, and who decides a case or a complaint. Nobody has a say in their own."""

from collections.abc import Iterator

from common import clock
from common.access import Role
from common.rules.messages import N_, Message, Refusal
from esop.rules.terms import Authority, Terms
from governance.models import Body, Document
from governance.rules.findings import Finding
from governance.rules.voting import Choice
from governance.selectors import deciding_motions
from people.models import Company, Office, Person
from people.selectors import holder_of

# Of dividends and closing prices.
RECORDERS = (Role.SECRETARY, Role.ACCOUNTANT)
# Of opening holdings.
IMPORTERS = (Role.SECRETARY, Role.HR_CLERK)


def deciding_bodies(terms: Terms, company: Company, person: Person) -> list[Body]:
    """The usual one first. The board may decide in the chair's place, and must in the chair's own matter."""
    delegated = terms.case_authority == Authority.CHAIR
    if delegated and holder_of(company, Office.CHAIR, clock.today()) != person:
        return [Body.CHAIR, Body.BOARD]
    return [Body.BOARD]


def checked_body(terms: Terms, company: Company, person: Person, body: str, where: str = "body") -> str:
    bodies = deciding_bodies(terms, company, person)
    if body and body not in bodies:
        raise Refusal(N_("This must be decided by: {body}."), field=where, body=bodies[0].label)
    return body or bodies[0]


def own_vote(document: Document, person: Person) -> Iterator[Finding]:
    cast = (Choice.FOR, Choice.AGAINST, Choice.ABSTAIN)
    motions = deciding_motions(document)
    if motions and all(motion.choices.get(str(person.pk)) in cast for motion in motions):
        template = N_("{person} voted on their own matter. Record the vote again, with them standing aside.")
        yield Finding("holdings-own-vote", Message(template, {"person": person.full_name}))

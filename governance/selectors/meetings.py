from datetime import date

from django.db.models import Exists, OuterRef, Q, QuerySet

from common import clock
from governance.models import Document, Meeting, Motion, VotingRules
from people.models import Appointment, Company, Person
from people.models.organisation import BOARD
from people.selectors import in_office


def board_members(company: Company, day: date) -> list[Appointment]:
    """One appointment for each member in office, the chair first. Supervisors have no vote."""
    held = sorted(in_office(company, day, BOARD), key=lambda each: BOARD.index(each.title.office))
    members: dict[int, Appointment] = {}
    for appointment in held:
        members.setdefault(appointment.person_id, appointment)
    return list(members.values())


def voting_rules(company: Company) -> VotingRules:
    return VotingRules.objects.filter(company=company).first() or VotingRules(company=company)


def deciding_motions(document: Document) -> list[Motion]:
    """The votes on this document at the last meeting that took one: several, if it was voted in parts."""
    voted = document.motions.filter(meeting__body=document.body).exclude(outcome="").select_related("meeting")
    motions = list(voted.order_by("meeting__day", "meeting_id", "pk"))
    return [motion for motion in motions if motion.meeting_id == motions[-1].meeting_id]


def vote_passed(document: Document) -> bool:
    """The last vote passed, and was taken on the text as it now stands."""
    motions = deciding_motions(document)
    if not motions or not all(motion.passed for motion in motions):
        return False
    return document.is_issued or {motion.wording_digest for motion in motions} == {document.wording_digest}


def possible_signers(document: Document) -> QuerySet[Person]:
    """Whoever has held a post in the company. The check before issue looks at the day."""
    return Person.objects.filter(
        Q(appointments__company=document.company) | Q(pk=document.signer_id)
    ).distinct()


def without_minutes(company: Company) -> QuerySet[Meeting]:
    """Meetings that are over, with no minutes even in draft."""
    today = clock.today()
    voted = Motion.objects.filter(meeting=OuterRef("pk")).exclude(outcome="")
    return Meeting.objects.filter(Q(day__lt=today) | Exists(voted), company=company, minutes=None)

"""Ten years of a busy register, two lists of the whole staff, and an account for everyone."""

from datetime import date, datetime, time, timedelta
from pathlib import Path
from random import Random

from django.urls import reverse
from django.utils import timezone

from accounts.services.codes import invite_employees
from common import clock
from common.models import User
from common.transactions import service
from demo import parts
from governance import selectors, services
from governance.models import Attendance, Body, Disclosure, Document, Kind, Meeting, Motion, Posting, Revision
from governance.rules.content import Annex, Column, Table
from governance.rules.outlines import enactment
from governance.rules.plain_text import parse
from governance.rules.storage import to_json
from governance.services.drafts import search_text
from people.models import Office
from tests.factories import appoint

DOCUMENTS_A_PERSON = 0.3
MATTERS = ("bổ nhiệm cán bộ", "mua sắm thiết bị", "vay vốn ngân hàng", "khen thưởng", "mở chi nhánh")
KINDS = (Kind.RESOLUTION, Kind.DECISION, Kind.DECISION, Kind.NOTICE, Kind.LETTER, Kind.MINUTES)
ISSUED_LIST, DRAFT_LIST = "Về việc thưởng cổ phiếu năm trước", "Về việc thưởng cổ phiếu năm nay"


@service
def fill(company):
    people = list(company.persons.order_by("code"))
    if not selectors.board_members(company, clock.today()):
        for person, office in zip(people[-5:], [Office.CHAIR, *[Office.BOARD_MEMBER] * 4], strict=True):
            # After the last month that is paid, so that no approved pay changes.
            appoint(person, office, start=clock.today(), full_time=False)
    documents = _register(company, int(len(people) * DOCUMENTS_A_PERSON))
    _meetings(company, [each for each in documents if each.kind == Kind.MINUTES], people[-5:])
    _disclosures(company, [each for each in documents if each.kind == Kind.RESOLUTION])
    listed = {"actor": None, "company": company, "kind": Kind.DECISION, "body": Body.CHAIR, "published": True}
    content = _whole_staff(people)
    services.register_document(
        **listed, number="99/DS", subject=ISSUED_LIST, signed_on=clock.today(), content=content
    )
    services.draft_document(**listed, subject=DRAFT_LIST, content=content, generated=False)
    for serial in range(12):
        subject, content = f"Về việc số {serial}", enactment("Nghị quyết", "Sửa Điều 2 Quyết định số 1/VB.")
        services.draft_document(
            actor=None,
            company=company,
            kind=Kind.RESOLUTION,
            subject=subject,
            content=content,
            generated=False,
        )
    # The first keeps no account, for whoever measures an employee's pages to give them one.
    invite_employees(actor=None, company=company, persons=people[1:])


def pages(company):
    issued, draft = (company.documents.get(subject=subject) for subject in (ISSUED_LIST, DRAFT_LIST))
    short = company.documents.filter(status="draft", kind=Kind.RESOLUTION).first()
    regulation = company.documents.filter(number="0/VB").get()
    account = User.objects.filter(persons__company=company).last()

    def link(name, *records, query=""):
        return reverse(name, args=[each.pk for each in records]) + query

    shared = {
        "governance:document, a regulation": regulation.get_absolute_url(),
        "governance:document, a list of everyone": issued.get_absolute_url(),
        "common:search, documents": link("common:search", query="?q=vay+von"),
    }
    office = {
        "governance:documents, searched": link("governance:documents", query="?q=chi+nhanh+kien+giang"),
        "governance:document, a draft": short.get_absolute_url(),
        "governance:document, a draft list of everyone": draft.get_absolute_url(),
        "governance:details": link("governance:details", short),
        "governance:start_change": link("governance:start_change", regulation),
        "governance:meeting": company.meetings.first().get_absolute_url(),
        "governance:disclosure": company.disclosures.first().get_absolute_url(),
        "governance:add_disclosure": link("governance:add_disclosure"),
        "accounts:accounts, searched": link("accounts:accounts", query="?q=nguyen+lan"),
        "accounts:account": link("accounts:account", account),
        "accounts:add_account": link("accounts:add_account"),
        "accounts:grant": link("accounts:grant"),
    }
    return {"office": shared | office, "employee": shared}


def _register(company, count):
    """Entered as older documents are, with their seals, and one in fifty with a whole regulation."""
    random, documents = Random(3), []
    regulation = parse(
        (Path(parts.__file__).parent / "governance_texts" / "staff_pay.txt").read_text("utf-8")
    )
    for serial in range(count):
        day, matter = date(2016, 1, 4) + timedelta(3650 * serial // count), random.choice(MATTERS)
        annexes = [] if serial % 50 else [Annex("Quy chế nội bộ", regulation, regulation=True)]
        matters = [
            f"Thông qua việc {matter} theo tờ trình số {serial}.",
            *random.sample(_sentences(regulation), 6),
        ]
        document = Document(
            company=company,
            kind=Kind.DECISION if annexes else random.choice(KINDS),
            status=Document.Status.ISSUED,
            subject=f"Về việc {matter} đợt {serial}",
            text=to_json(enactment("Quyết định", *matters, annexes=annexes)),
            number=f"{serial}/VB",
            year=day.year,
            signed_on=day,
            in_force_on=day,
            issuer=company.name,
            signer_name="Phan Văn Trúc",
            published=serial % 5 == 0,
            registered=True,
        )
        document.search_text = search_text(document)
        documents.append(document)
    revisions = [
        Revision(document=each, number=1, effective_on=each.signed_on, details=each.details, text=each.text)
        for each in Document.objects.bulk_create(documents)
    ]
    for revision in revisions:
        revision.hash = revision.expected_hash()
    Revision.objects.bulk_create(revisions)
    return documents


def _sentences(body):
    return [block for item in body for block in getattr(item, "blocks", ()) if isinstance(block, str)]


def _meetings(company, minutes, members):
    meetings = Meeting.objects.bulk_create(
        Meeting(company=company, day=each.signed_on, chair=members[0], minutes=each) for each in minutes
    )
    Attendance.objects.bulk_create(
        Attendance(meeting=meeting, person=each, name=each.full_name, title="Thành viên", manner="in-person")
        for meeting in meetings
        for each in members
    )
    carried = {"outcome": "passed", "votes_for": 5, "denominator": 5}
    choices = {str(each.pk): "for" for each in members}
    Motion.objects.bulk_create(
        Motion(meeting=meeting, title=f"Về việc {matter}", choices=choices, **carried)
        for meeting in meetings
        for matter in MATTERS[:3]
    )


def _disclosures(company, resolutions):
    """The last three are still to be sent."""
    zone = timezone.get_default_timezone()
    disclosures = Disclosure.objects.bulk_create(
        Disclosure(
            company=company, subject=each.subject, arose_at=datetime.combine(each.signed_on, time(9), zone)
        )
        for each in resolutions
    )
    attached = Disclosure.documents.through
    attached.objects.bulk_create(
        attached(disclosure=disclosure, document=document)
        for disclosure, document in zip(disclosures, resolutions, strict=True)
    )
    Posting.objects.bulk_create(
        Posting(
            disclosure=each,
            channel=channel,
            due_at=each.arose_at + timedelta(hours=24),
            sent_at=None if each in disclosures[-3:] else each.arose_at + timedelta(hours=6),
        )
        for each in disclosures
        for channel in Posting.Channel
    )


def _whole_staff(people):
    random = Random(4)
    figures = ("Số cổ phiếu (1)", "Giá mua (2)", "Thành tiền (3) = (1) x (2)")
    columns = [
        "STT",
        "Họ và tên",
        Column("Số CCCD", personal=True),
        *(Column(each, True) for each in figures),
    ]
    shares = [random.randrange(100, 50_000, 100) for _ in people]
    rows = [
        [number, person.full_name, f"{number:012d}", count, 10_000, count * 10_000]
        for number, (person, count) in enumerate(zip(people, shares, strict=True), 1)
    ]
    table = Table(columns, rows, ["", "Tổng cộng", "", sum(shares), "", sum(shares) * 10_000], private=True)
    annex = Annex("Danh sách người được mua", [table], "Phụ lục I", landscape=True)
    return enactment("Quyết định", "Thông qua danh sách tại Phụ lục I.", annexes=[annex])

from common.rules.display import day
from governance.rules.content import Content
from holdings.models import Complaint
from holdings.papers.parts import addressed, articles, bases, honorific, named

VERDICTS = {
    Complaint.Outcome.UPHELD: "Chấp nhận",
    Complaint.Outcome.PARTLY: "Chấp nhận một phần",
    Complaint.Outcome.REJECTED: "Không chấp nhận",
}


def subject(complaint: Complaint) -> str:
    return f"Về việc giải quyết khiếu nại của {honorific(complaint.person)} {complaint.person.full_name}"


def decision(complaint: Complaint) -> Content:
    verdict = (
        f"{VERDICTS[Complaint.Outcome(complaint.outcome)]} khiếu nại ngày {day(complaint.filed_on)} của "
        f"{named(complaint.person)}, liên quan đến chương trình “{complaint.programme.name}”."
    )
    closing = "Quyết định này có hiệu lực kể từ ngày ký và được gửi cho người khiếu nại."
    return Content(
        bases=bases(complaint.programme, complaint.programme.terms.articles.get("complaints", "")),
        body=articles(
            ("Kết quả giải quyết", [verdict]),
            ("Lý do và biện pháp", [line for line in complaint.answer.splitlines() if line.strip()]),
            ("Hiệu lực thi hành", [closing]),
        ),
        recipients=[addressed(complaint.person), "Lưu: VT"],
    )

"""Employees' questions about their payslips."""

from common import audit, clock
from common.access import Role
from common.models import Actor, User
from common.rules.messages import N_, Refusal
from common.transactions import service
from payroll.models import PayQuery, Payslip
from people.access import require_role


@service
def ask(*, actor: User, payslip: Payslip, line: int, question: str) -> PayQuery:
    if payslip.person.user_id != actor.pk or not payslip.run.is_approved:
        raise Refusal(N_("You can only ask about your own approved payslips."))
    if not 0 <= line < len(payslip.lines):
        raise Refusal(N_("Choose a line of this payslip."), field="line")
    if payslip.queries.filter(line=line, answered_at=None).exists():
        raise Refusal(N_("Your last question about this line is still waiting for its answer."), field="line")
    query = PayQuery.objects.create(payslip=payslip, line=line, question=question)
    audit.record(actor=actor, company=payslip.run.company, action=N_("Asked about a payslip"), subject=query)
    return query


@service
def answer(*, actor: Actor, query: PayQuery, text: str) -> PayQuery:
    company = query.payslip.run.company
    require_role(actor, company, Role.HR_CLERK)
    query.refresh_from_db()
    if query.answered_at:
        raise Refusal(N_("This question has already been answered."))
    query.answer, query.answered_by, query.answered_at = text, actor, clock.now()
    query.save()
    audit.record(
        actor=actor, company=company, action=N_("Answered a question about a payslip"), subject=query
    )
    return query

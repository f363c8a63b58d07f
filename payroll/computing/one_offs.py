"""What is paid or taken once: the clerk's entries, leavers' final pay, and the higher apps' amounts."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from django.db.models import Sum

from common.rules.dates import Month
from common.rules.steps import step
from governance.models import Document
from governance.selectors import citation
from payroll import hooks
from payroll.computing.records import Records, stored_citations
from payroll.models import LeavingTerms, OneOff, PayItem, PayRun, Posting
from payroll.rules.allowances import exempt_up_to
from payroll.rules.inputs import Frame, Terms
from payroll.rules.leaving import leaving_allowance, untaken_leave
from payroll.rules.lines import Kind, Line
from payroll.rules.payslip import Claim
from people.selectors import Calendars


class OneOffs:
    def __init__(self, records: Records, frame: Frame, pay_date: date, runs: Sequence[PayRun]) -> None:
        self.records, self.frame, self.pay_date = records, frame, pay_date
        # A company's first run also takes what was entered for a month that was never run.
        self.since = frame.first if runs else date.min
        earlier = Posting.objects.filter(run__in=[run.pk for run in runs] or [0])
        rows = earlier.values_list("person", "kind", "source").annotate(Sum("amount"))
        self.posted = {(person, kind, source): amount for person, kind, source, amount in rows}

    def lines(self, earned: Mapping[int, Sequence[Line]]) -> Iterator[tuple[int, Line]]:
        """`earned` holds each person's lines so far. The caller adds each new line before asking for the next."""
        yield from self._entered(earned)
        for pk, line in (*self._final_pay(), *self._payments()):
            if line.amount and (pk, line.kind, line.source) not in self.posted:
                yield pk, line

    def claims(self) -> dict[int, list[tuple[date, Claim]]]:
        """By person, each with the last day on which it may be taken."""
        found = defaultdict(list)
        for provider in hooks.recoveries:
            for each in provider(self.records.company, self.frame.month, self.pay_date):
                owed = each.amount - self.posted.get((each.person_id, Kind.RECOVERY, each.source), 0)
                if owed > 0:
                    claim = Claim(_sourced(Kind.RECOVERY, owed, each), each.cap)
                    found[each.person_id].append((each.last_day or date.max, claim))
        return found

    def _entered(self, earned: Mapping[int, Sequence[Line]]) -> Iterator[tuple[int, Line]]:
        entries = OneOff.objects.filter(
            company=self.records.company, month__range=(self.since, self.frame.first)
        )
        items = {item.pk: item for item in PayItem.objects.filter(company=self.records.company)}
        documents = Document.objects.filter(pk__in=entries.values("document"))
        cited = {each.pk: stored_citations({"decision": citation(each)}) for each in documents}
        lunches = {f"item:{pk}" for pk, item in items.items() if item.tax == PayItem.Tax.LUNCH}
        for entry in entries:
            item = items[entry.item_id]
            line = Line(
                Kind.ONE_OFF_DEDUCTION if item.deduction else Kind.ONE_OFF,
                entry.amount,
                [step("payroll.one_off", entry.amount, note=entry.note or item.name)],
                source=f"item:{item.pk}",
                label=item.name,
                account=item.account,
                citations=cited.get(entry.document_id or 0),
            )
            if item.tax == PayItem.Tax.LUNCH:
                own = [each for each in earned.get(entry.person_id, ()) if not each.month]
                used = sum(each.exempt for each in own if each.kind == Kind.LUNCH or each.source in lunches)
                exempt_up_to(line, self.frame.lunch_cap - used)
            elif item.tax != PayItem.Tax.TAXED:
                exempt_up_to(line, item.cap if item.tax == PayItem.Tax.CAPPED else entry.amount)
            yield entry.person_id, line

    def _final_pay(self) -> Iterator[tuple[int, Line]]:
        for terms in LeavingTerms.objects.filter(company=self.records.company, last_day__lte=self.frame.last):
            contracts = self.records.contracts.get(terms.person_id, [])
            # A departure that was withdrawn or moved leaves its terms unpaid.
            if any(each.end == terms.last_day for each in contracts):
                for line in final_pay_lines(self.records.calendars, terms, contracts):
                    yield terms.person_id, line

    def _payments(self) -> Iterator[tuple[int, Line]]:
        for provider in hooks.payments:
            for each in provider(self.records.company, self.frame.month, self.pay_date):
                line = _sourced(Kind.PAYMENT, each.amount, each)
                line.account = each.account
                yield each.person_id, line


def final_pay_lines(calendars: Calendars, terms: LeavingTerms, contracts: Sequence[Terms]) -> list[Line]:
    lines = []
    if terms.untaken_leave:
        month = Month.of(terms.last_day) - 1
        before = [each for each in contracts if each.start <= month.last_day]
        if not before:
            month, before = month + 1, [each for each in contracts if each.start <= terms.last_day]
        calendar = calendars.by_schedule[before[-1].schedule_id]
        standard = calendar.standard_days(month).days or calendar.standard_days(month + 1).days
        salary = before[-1].salary + before[-1].fixed_allowance
        lines.append(untaken_leave(days=terms.untaken_leave, salary=salary, standard_days=standard))
    if terms.allowance:
        result = leaving_allowance(
            kind=terms.allowance,
            average_wage=terms.average_wage,
            service_months=terms.service_months,
            covered_months=terms.covered_months,
        )
        lines.append(Line(Kind.LEAVING, result.pay, result.steps, exempt=result.pay))
    for line in lines:
        line.source = terms.source
    return lines


def _sourced(kind: Kind, amount: int, each: hooks.Sourced) -> Line:
    return Line(
        kind,
        amount,
        each.steps,
        source=each.source,
        label=each.label,
        citations=stored_citations(each.citations),
    )

"""Payroll's lists: entries for the open month, questions, leavers, tax authorisations and a parallel run."""

from decimal import Decimal
from random import Random

from common import clock
from payroll.models import (
    ExtraDuty,
    InsuranceAgreement,
    ItemGrant,
    OneOff,
    PayItem,
    PayQuery,
    PayRun,
    StoppageAgreement,
    TaxYearEntry,
)
from payroll.selectors import leavers
from payroll.selectors.lines import approved_runs
from payroll.services.entries import confirm_final_pay
from payroll.services.parallel import store_sheet
from payroll.views.base import link
from people.models import PersonEvent
from people.services.events import record_event
from tests.bench.company import HISTORY, MONTH, TODAY

COMPARED = ("gross", "employee_insurance", "income_tax", "payable")


def fill(company):
    random, people = Random(5), list(company.persons.order_by("code"))

    def one_in(count):
        return random.sample(people[1:], max(1, len(people) // count))

    with clock.at(TODAY):
        _entries(company, one_in, random)
        _questions(company, people[0], one_in(20))
        _leavers(one_in(100), random)
        _parallel_run(company, random)
        TaxYearEntry.objects.bulk_create(
            TaxYearEntry(company=company, person=each, year=HISTORY[0].year, authorised=True)
            for each in one_in(2)
        )


def _entries(company, one_in, random):
    bonus = PayItem.objects.get(company=company, name="Thưởng")
    phone = PayItem.objects.create(company=company, name="Phụ cấp điện thoại", tax="capped", cap=300_000)
    dated = {"company": company, "start": MONTH.first_day}
    OneOff.objects.bulk_create(
        OneOff(
            company=company,
            person=each,
            item=bonus,
            month=MONTH.first_day,
            amount=random.randint(5, 50) * 100_000,
        )
        for each in one_in(2)
    )
    ItemGrant.objects.bulk_create(
        ItemGrant(person=each, item=phone, amount=400_000, **dated) for each in one_in(10)
    )
    ExtraDuty.objects.bulk_create(
        ExtraDuty(person=each, duty="An toàn viên", ratio=Decimal("0.2"), reference="01/QĐ", **dated)
        for each in one_in(50)
    )
    StoppageAgreement.objects.bulk_create(
        StoppageAgreement(person=each, percent=70, **dated) for each in one_in(200)
    )
    InsuranceAgreement.objects.bulk_create(InsuranceAgreement(person=each, **dated) for each in one_in(200))


def _questions(company, first, others):
    answered = {"answer": "Thuế tính theo biểu lũy tiến.", "answered_at": clock.now()}
    payslips = approved_runs(company).first().payslips.filter(person__in=[first, *others]).order_by("code")
    PayQuery.objects.bulk_create(
        PayQuery(payslip_id=pk, line=0, question="Vì sao thuế tăng?", **({} if place % 10 == 1 else answered))
        for place, pk in enumerate(payslips.values_list("pk", flat=True))
    )


def _leavers(people, random):
    """They leave after the open month, so its headcount stands."""
    for place, person in enumerate(people):
        day = (MONTH + 1).day(random.randint(2, 27))
        if person.contracts.filter(end=None, start__lte=day).exists():
            record_event(
                actor=None, event=PersonEvent(person=person, kind=PersonEvent.Kind.RESIGNED, day=day)
            )
            if place % 2:
                confirm_final_pay(actor=None, terms=leavers.propose(person, day).terms)


def _parallel_run(company, random):
    """One person in twenty differs."""
    run, rows = approved_runs(company).first(), []
    for person, code, name, *amounts in run.payslips.values_list("person", "code", "full_name", *COMPARED):
        slip = 1000 if random.randrange(20) == 0 else 0
        figures = {key: amount + slip for key, amount in zip(COMPARED, amounts, strict=True)}
        rows.append({"person": person, "code": code, "name": name, "figures": figures})
    store_sheet(actor=None, company=company, month=run.period, columns=list(COMPARED), rows=rows)


def pages(company):
    paid, year = approved_runs(company).first(), HISTORY[0].year
    latest = company.pay_runs.filter(kind=PayRun.Kind.MONTH).first()
    payslip = paid.payslips.order_by("code").first()
    lists = ("grants", "duties", "stoppages", "agreements", "leavers", "items", "queries", "debts", "pending")
    office = {
        **{
            name: link(name)
            for name in (*lists, "statutory", "books", "calculator", "tax_year", "add_one_off")
        },
        **{name: link(name, latest) for name in ("changes", "run_corrections", "journal")},
        "run, searched": link("run", latest) + "?q=nguyen+lan",
        "run, sorted": link("run", latest) + "?sort=-net&page=2",
        "parallel": link("parallel", paid),
        "parallel_payslip": link("parallel_payslip", payslip),
        "payslip": link("payslip", payslip),
        "tax_person": link("tax_person", year, payslip.person_id),
        "pending_person": link("pending_person", payslip.person_id, paid.period),
        "final_pay": link("final_pay", leavers.last_contracts(company).first()),
    }
    employee = {name: link(name, payslip) for name in ("payslip", "ask")}
    return {
        who: {f"payroll:{name}": url for name, url in links.items()}
        for who, links in (("office", office), ("employee", employee))
    }

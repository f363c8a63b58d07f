"""Two years of pay: both instalments each month, two regulations, and what happens to people meanwhile."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any

from common import clock
from common.access import Role
from common.rules.dates import Month
from common.rules.messages import Refusal
from demo.group import Group
from demo.parts.governance import staff_pay_regulation
from demo.story import Scene
from payroll.models import ExtraDuty, ItemGrant, OneOff, PayItem, PayPolicy, PayRun, ScaleRow, TaxYearEntry
from payroll.rules.policy import DEFER, Policy, pay_dates
from payroll.selectors import leavers
from payroll.selectors.policies import policy_for
from payroll.services import entries, policies, queries, runs
from payroll.services.parallel import store_sheet
from people.calculators import public_calendar
from people.models import Company, Contract, Person, PersonEvent
from people.services.events import record_event
from people.services.persons import save_contract, save_person
from timesheets.services import fill_from_schedule

LAST_RUN = Month(2026, 11)
FIRST_RUNS = {"parent": Month(2025, 1), "logistics": Month(2025, 1), "cable": Month(2026, 10)}
# Title: (lowest salary in the scale, in millions; coefficient).
SCALE = {
    "Chủ tịch HĐQT": (48, "0"),
    "Tổng Giám đốc": (35, "0"),
    "Phó Tổng Giám đốc": (30, "0"),
    "Kế toán trưởng": (23, "0"),
    "Trưởng phòng": (21, "3"),
    "Quản đốc": (20, "2.6"),
    "Thư ký HĐQT": (20, "2.4"),
    "Phó phòng": (18, "2.4"),
    "Kỹ sư": (15, "1.8"),
    "Chuyên viên": (13, "1.6"),
    "Tổ trưởng": (12, "1.5"),
    "Lái xe": (10, "1.2"),
    "Thủ kho": (9, "1.2"),
    "Nhân viên": (7, "1.1"),
    "Công nhân": (7, "1"),
    "Nhân viên bảo vệ": (6, "0.9"),
}


def scenes() -> list[Scene]:
    return [
        Scene(date(2024, 12, 23), _first_policies),
        Scene(date(2025, 3, 3), _allowances),
        Scene(date(2025, 9, 15), _joiner, 5),
        Scene(date(2026, 1, 20), _new_year_awards),
        Scene(date(2026, 3, 10), partial(_raise, "TL019", date(2026, 3, 16), 13_800_000), 5),
        Scene(date(2026, 3, 20), _authorisations),
        Scene(date(2026, 4, 3), _new_regulation),
        Scene(date(2026, 8, 11), partial(_raise, "TL020", date(2026, 6, 1), 12_600_000), 5),
        Scene(date(2026, 8, 3), partial(_question, answered=True)),
        Scene(date(2026, 9, 18), _leaver, 5),
        Scene(date(2026, 10, 28), _parallel_run),
        Scene(date(2026, 11, 20), _new_bank_account),
        Scene(date(2026, 12, 17), partial(_raise, "TL028", date(2026, 10, 1), 10_500_000), 5),
        Scene(date(2026, 12, 18), partial(_question, answered=False)),
        *(scene for name, first in FIRST_RUNS.items() for scene in _months(name, first)),
    ]


def _months(name: str, first: Month) -> Iterator[Scene]:
    for month in first.through(LAST_RUN + 1):
        dates = pay_dates(month, public_calendar(), Policy())
        waiting = name == "cable" and month >= LAST_RUN
        if month <= LAST_RUN or not waiting:
            yield Scene(dates.first, partial(_advance, name, month), 60)
        if month <= LAST_RUN:
            yield Scene(min(month.day(26), dates.second), partial(_prepare, name, month), 60)
            if not waiting:
                yield Scene(dates.second, partial(_approve, name, month), 61)


def _advance(name: str, month: Month, group: Group) -> None:
    clerk = group.users[Role.HR_CLERK]
    run = runs.prepare_run(actor=clerk, company=getattr(group, name), month=month, kind=PayRun.Kind.ADVANCE)
    runs.submit_run(actor=clerk, run=run)
    runs.approve_run(actor=group.users[Role.PAY_APPROVER], run=run)
    # The accountant has the parent's last advance still to record.
    if month <= LAST_RUN or name != "parent":
        _pay(group, run)


def _prepare(name: str, month: Month, group: Group) -> PayRun:
    clerk, company = group.users[Role.HR_CLERK], getattr(group, name)
    for contract in leavers.unconfirmed(company, month.last_day):
        assert contract.end
        entries.confirm_final_pay(actor=clerk, terms=leavers.propose(contract.person, contract.end).terms)
    try:
        run = runs.prepare_run(actor=clerk, company=company, month=month)
    except Refusal:
        for each in (month - 1, month):
            fill_from_schedule(actor=clerk, company=company, month=each)
        run = runs.prepare_run(actor=clerk, company=company, month=month)
    return runs.submit_run(actor=clerk, run=run)


def _approve(name: str, month: Month, group: Group) -> None:
    approver = group.users[Role.PAY_APPROVER]
    run = getattr(group, name).pay_runs.get(month=month.first_day, kind=PayRun.Kind.MONTH)
    try:
        runs.approve_run(actor=approver, run=run)
    except Refusal:
        runs.return_run(actor=approver, run=run, reason="Số liệu đã thay đổi sau ngày lập, đề nghị tính lại.")
        run = runs.approve_run(actor=approver, run=_prepare(name, month, group))
    _pay(group, run)


def _pay(group: Group, run: PayRun) -> None:
    reference = f"UNC {run.month:%y%m}-{1 if run.is_advance else 2}"
    runs.record_payment(
        actor=group.users[Role.ACCOUNTANT], run=run, paid_on=clock.today(), reference=reference
    )


def _first_policies(group: Group) -> None:
    clerk = group.users[Role.HR_CLERK]
    for company in (group.parent, group.cable, group.logistics):
        rows = [
            ScaleRow(
                title=title,
                salary=SCALE[title.name][0] * 1_000_000,
                coefficient=Decimal(SCALE[title.name][1]),
            )
            for title in company.titles.filter(name__in=SCALE, contracts__isnull=False).distinct()
        ]
        rows.sort(key=lambda row: list(SCALE).index(row.title.name))
        policies.save_scale_rows(actor=clerk, version=company.pay_policies.get(), rows=rows)
    start = date(2025, 1, 1)
    _adopt(
        group,
        group.parent,
        "Quy chế trả lương năm 2024",
        applies_from=start,
        tail=DEFER,
        lunch_per_day=30_000,
    )
    _adopt(group, group.logistics, "Quy chế trả lương năm 2024", applies_from=start)


def _new_regulation(group: Group) -> None:
    """It follows its document's date, so July's correction carries it back to January 2025."""
    _adopt(group, group.parent, "Quy chế trả lương năm 2026", lunch_per_day=33_000)


def _adopt(group: Group, company: Company, name: str, **terms: Any) -> PayPolicy:
    clerk, today = group.users[Role.HR_CLERK], clock.today()
    version = policies.copy_policy(actor=clerk, version=policy_for(company, Month.of(today)), name=name)
    for term, value in terms.items():
        setattr(version, term, value)
    policies.save_policy(actor=clerk, version=version)
    document = staff_pay_regulation(company, today)
    return policies.adopt_policy(actor=group.users[Role.PAY_APPROVER], version=version, document=document)


def _allowances(group: Group) -> None:
    clerk, company, today = group.users[Role.HR_CLERK], group.parent, date(2025, 3, 1)
    phone = PayItem(company=company, name="Phụ cấp điện thoại", tax=PayItem.Tax.CAPPED, cap=300_000)
    entries.save_item(actor=clerk, item=phone)
    sales = company.departments.get(name="Kinh doanh")
    for entry in (
        ItemGrant(company=company, item=phone, department=sales, amount=300_000, start=today),
        ItemGrant(company=company, item=phone, person=group.people["TL016"], amount=500_000, start=today),
        ExtraDuty(
            company=company,
            person=group.people["TL025"],
            duty="Chấm công và an toàn viên của xưởng",
            ratio=Decimal("0.2"),
            reference="QĐ 04/2025/QĐ-TGĐ",
            start=today,
        ),
    ):
        entries.save_entry(actor=clerk, entry=entry)


def _new_year_awards(group: Group) -> None:
    item = PayItem.objects.get(company=group.parent, name="Thưởng")
    for code, amount in (("TL023", 5_000_000), ("TL029", 2_000_000)):
        award = OneOff(
            company=group.parent, person=group.people[code], item=item, month=date(2026, 1, 1), amount=amount
        )
        award.note = "Sáng kiến giảm phế phẩm năm 2025"
        entries.save_one_off(actor=group.users[Role.HR_CLERK], entry=award)


def _joiner(group: Group) -> None:
    clerk = group.users[Role.HR_CLERK]
    person = Person(
        company=group.parent, code="TL035", full_name="Ngụy Thị Hoài Thu", birth_date=date(2002, 4, 9)
    )
    person.id_number, person.bank_name, person.bank_account = (
        "000002778812",
        "Ngân hàng Sen Vàng",
        "009907351188",
    )
    group.people[person.code] = save_person(actor=clerk, person=person)
    like = group.people["TL015"].contracts.get()
    contract = Contract(person=person, start=clock.today(), number="TL035/HĐLĐ", salary=10_200_000)
    contract.department, contract.title, contract.schedule = like.department, like.title, like.schedule
    contract.probation_until = date(2025, 11, 13)
    save_contract(actor=clerk, contract=contract)


def _raise(code: str, start: date, salary: int, group: Group) -> None:
    contract = Contract.objects.filter(person=group.people[code]).on(start).get()
    contract.pk, contract.start, contract.salary, contract.number = None, start, salary, f"{code}/PLHĐ-01"
    contract._state.adding = True
    save_contract(actor=group.users[Role.HR_CLERK], contract=contract, reason="Nâng lương theo kỳ xét")


def _leaver(group: Group) -> None:
    event = PersonEvent(person=group.people["TL032"], kind=PersonEvent.Kind.RESIGNED, day=clock.today())
    record_event(actor=group.users[Role.HR_CLERK], event=event)


def _parallel_run(group: Group) -> None:
    """In its first month here the cable company still kept its Excel sheet, which took too little insurance from one person."""
    month, columns = FIRST_RUNS["cable"], ["gross", "employee_insurance", "income_tax", "payable"]
    run = group.cable.pay_runs.get(month=month.first_day, kind=PayRun.Kind.MONTH)
    payslips = run.payslips.filter(employee_insurance__gt=0).order_by("income_tax", "code")
    mistaken, rows = payslips[0], []
    for payslip in run.payslips.order_by("code"):
        figures = {key: getattr(payslip, key) for key in columns}
        if payslip == mistaken:
            forgotten = payslip.insured_salary // 100  # The 1% for unemployment.
            figures["employee_insurance"] -= forgotten
            figures["payable"] += forgotten
        rows.append(
            {"person": payslip.person_id, "code": payslip.code, "name": payslip.full_name, "figures": figures}
        )
    store_sheet(
        actor=group.users[Role.ACCOUNTANT], company=group.cable, month=month, columns=columns, rows=rows
    )


def _new_bank_account(group: Group) -> None:
    person = Person.objects.get(pk=group.people["DC009"].pk)
    person.bank_name, person.bank_account = "Ngân hàng Lúa Mới", "007700415926"
    save_person(actor=group.users[Role.HR_CLERK], person=person)


def _authorisations(group: Group) -> None:
    for code in ("TL012", "TL015", "TL016", "TL017", "TL021", "TL023"):
        entry = TaxYearEntry(company=group.parent, person=group.people[code], year=2025, authorised=True)
        entries.save_tax_year_entry(actor=group.users[Role.ACCOUNTANT], entry=entry)


def _question(group: Group, *, answered: bool) -> None:
    payslip = (
        group.people["TL016"]
        .payslips.filter(run__kind=PayRun.Kind.MONTH, run__status="approved")
        .latest("pay_date")
    )
    if answered:
        line = next(
            place for place, each in enumerate(payslip.lines) if each["kind"] == "lunch" and "month" in each
        )
        text = "Vì sao tháng 7 tôi lại nhận tiền ăn ca của năm 2025?"
    else:
        line = next(place for place, each in enumerate(payslip.lines) if each["kind"] == "tax")
        text = "Tôi muốn đăng ký thêm mẹ là người phụ thuộc. Thuế sẽ giảm từ tháng nào?"
    query = queries.ask(actor=group.users[Role.EMPLOYEE], payslip=payslip, line=line, question=text)
    if answered:
        reply = "Quy chế mới được đính chính là áp dụng từ 01/01/2025, nên Công ty trả bù 3.000 đồng cho mỗi ngày công."
        queries.answer(actor=group.users[Role.HR_CLERK], query=query, text=reply)

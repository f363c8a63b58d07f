"""Two companies' 2025, one over its plan and one at a loss, and their running 2026."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any

from common import audit, clock
from common.access import Role
from common.models import User
from demo.group import Group
from demo.parts.governance import officer_pay_regulation, pass_and_issue, staff_pay_regulation
from demo.story import Scene
from governance.models import Document
from governance.services import register_document
from payyear.models import BaseRow, Body, Distribution, FundEntry, PayYear, Plan, Result
from payyear.selectors import funds, plans
from payyear.selectors.recoveries import open_recoveries, outlook
from payyear.services import ledger, pools, proposals, recoveries, settings, settlements, years
from people.models import Company, Office
from people.selectors import in_office

M = 10**6
Pool, Fund, Purpose = Distribution.Kind, FundEntry.Fund, FundEntry.Purpose
# By office, the base in millions: for any plan, then for one that meets the company's thresholds.
BASES = {
    "TLM": {
        Office.CHAIR: (50, 60),
        Office.BOARD_MEMBER: (38, 45),
        Office.HEAD_SUPERVISOR: (36, 42),
        Office.SUPERVISOR: (30, 35),
        Office.CEO: (48, 57),
        Office.DEPUTY_CEO: (40, 48),
        Office.CHIEF_ACCOUNTANT: (36, 43),
    },
    "KBT": {
        Office.CHAIR: (40, 46),
        Office.BOARD_MEMBER: (25, 30),
        Office.CEO: (38, 44),
        Office.CHIEF_ACCOUNTANT: (25, 29),
    },
}
THRESHOLDS = {"TLM": (50_000, 80_000, 8_000), "KBT": (20_000, 30_000, 2_000)}
# In millions: revenue, costs before wages, profit.
ACCOUNTS = {
    ("TLM", 2024): (92_000, 72_400, 10_400),
    ("KBT", 2024): (18_600, 15_150, 820),
    ("TLM", 2025): (101_300, 79_900, 11_760),
    ("KBT", 2025): (16_100, 14_350, -640),
}
PLANS = {
    ("TLM", 2025): (97_500, 76_900, 11_200),
    ("KBT", 2025): (19_800, 16_200, 900),
    ("TLM", 2026): (108_000, 85_600, 12_300),
    ("KBT", 2026): (18_200, 16_080, 240),
}
CAPITAL = {"TLM": 100_000, "KBT": 12_000}
# Last year's staff fund in millions, and its headcount.
LAST_YEAR = {"TLM": (5_700, 26), "KBT": (1_390, 9)}
UNION = "Ban Chấp hành Công đoàn đã họp và nhất trí với phương án."


class Desk:
    """One company's pay-year work, each step by the role's own user."""

    def __init__(self, group: Group, code: str) -> None:
        self.group, self.company = group, Company.objects.get(code=code)
        self.accountant: User = group.users[Role.ACCOUNTANT]
        self.approver: User = group.users[Role.PAY_APPROVER]

    def year(self, year: int) -> PayYear:
        return PayYear.objects.filter(company=self.company).get(year=year)

    def fill_base_table(self) -> None:
        limits = dict(
            zip(
                ("capital", "revenue", "profit"),
                (each * M for each in THRESHOLDS[self.company.code]),
                strict=True,
            )
        )
        for office, (lower, higher) in BASES[self.company.code].items():
            for row in (BaseRow(monthly=lower * M), BaseRow(monthly=higher * M, **limits)):
                row.company, row.office = self.company, office
                audit.save(actor=self.accountant, company=self.company, instance=row)

    def adopt_settings(self) -> None:
        staff, board = (
            find(self.company, clock.today()) for find in (staff_pay_regulation, officer_pay_regulation)
        )
        assert staff
        assert board
        policy = settings.propose_policy(
            actor=self.accountant,
            company=self.company,
            first_year=2025,
            staff_regulation=staff,
            board_regulation=board,
        )
        settings.approve_policy(actor=self.approver, policy=policy)

    def plan(self, year: int) -> None:
        code = self.company.code
        pay_year = years.start_year(actor=self.accountant, company=self.company, year=year)
        inputs = plans.suggested_inputs(pay_year) | _accounts(PLANS[code, year])
        if year == 2025:
            fund, headcount = LAST_YEAR[code]
            inputs |= _accounts(ACCOUNTS[code, 2024], "previous_")
            inputs |= {"previous_fund": fund * M, "previous_headcount": headcount}
        elif code == "KBT":
            # The loss is plain before the accounts are closed.
            inputs |= _accounts(ACCOUNTS[code, 2025], "previous_") | {"previous_fund": 1_250 * M}
        plan = proposals.save_plan(
            actor=self.accountant, pay_year=pay_year, capital=CAPITAL[code] * M, **inputs
        )
        self.approve(plan)
        self.issue(plan, Body.BOARD)

    def revise_plan(self, *, issue: bool) -> None:
        pay_year, why = self.year(2026), "Cập nhật số liệu năm 2025 đã được phê duyệt."
        plan = proposals.save_plan(
            actor=self.accountant, pay_year=pay_year, reason=why, **plans.last_year_figures(pay_year)[0]
        )
        self.approve(plan)
        if issue:
            self.issue(plan, Body.BOARD)

    def approve(self, proposal: Plan | Result) -> None:
        council = in_office(
            self.company,
            clock.today(),
            (Office.CEO, Office.DEPUTY_CEO, Office.UNION_CHAIR, Office.CHIEF_ACCOUNTANT),
        )
        proposals.submit_proposal(
            actor=self.accountant,
            proposal=proposal,
            met_on=clock.today(),
            members="\n".join(map(str, council)),
            opinion="Số liệu phù hợp với quy chế trả lương. Hội đồng lương nhất trí trình phê duyệt.",
        )
        proposals.approve_proposal(actor=self.approver, proposal=proposal)

    def issue(self, proposal: Plan | Result, body: str) -> None:
        pass_and_issue(self.group, proposal.resolutions.get(body=body).document)

    def enter_results(self, reserve: int = 0) -> None:
        accounts = _accounts(ACCOUNTS[self.company.code, 2025])
        result = proposals.save_result(
            actor=self.accountant, pay_year=self.year(2025), reserve=reserve, **accounts
        )
        for row in result.officers:
            # A board in profit usually approves less than the ceiling.
            if result.profit > 0:
                monthly = row["limit"] * 3 // 4 // 100_000 * 100_000
                proposals.set_approved_pay(
                    actor=self.accountant, result=result, key=row["key"], monthly=monthly
                )
        self.approve(result)

    def settle(self, body: str) -> None:
        pay_year = self.year(2025)
        self.issue(pay_year.results.get(), body)
        settlement = settlements.prepare_settlement(actor=self.accountant, pay_year=pay_year, body=body)
        settlements.approve_settlement(actor=self.approver, settlement=settlement)
        for debt in open_recoveries(self.company).filter(line__settlement=settlement):
            monthly = outlook(debt).cap.result // 100_000 * 100_000
            recoveries.agree_deductions(
                actor=self.accountant, recovery=debt, monthly=monthly, agreed_on=clock.today()
            )

    def collect(self, part: Decimal) -> None:
        """That part of what the deductions cannot reach."""
        for index, debt in enumerate(open_recoveries(self.company), 1):
            if amount := int(outlook(debt).plan.cash_due * part):
                receipt = f"PT{clock.today():%m%d}-{index:02d}"
                recoveries.receive_cash(
                    actor=self.accountant, recovery=debt, day=clock.today(), amount=amount, reference=receipt
                )

    def share(self, year: int, kind: str, pool: int, *, approve: bool = True, **details: Any) -> None:
        record = pools.prepare_pool(
            actor=self.accountant, pay_year=self.year(year), kind=kind, pool=pool, **details
        )
        pools.submit_pool(actor=self.accountant, distribution=record)
        if approve:
            pools.approve_pool(actor=self.approver, distribution=record)

    def reward(self) -> None:
        resolution = register_document(
            actor=self.group.users[Role.SECRETARY],
            company=self.company,
            kind=Document.Kind.RESOLUTION,
            body=Document.Body.SHAREHOLDERS,
            number="01A/2026/NQ-ĐHĐCĐ",
            subject="Về việc phân phối lợi nhuận năm 2025",
            signed_on=date(2026, 4, 22),
        )
        record = pools.propose_appropriation(
            actor=self.accountant,
            pay_year=self.year(2025),
            document=resolution,
            profit_left=2_400 * M,
            amount=1_200 * M,
            reward_percent=Decimal(70),
            officers_pool=240 * M,
        )
        pools.approve_appropriation(actor=self.approver, appropriation=record)
        self.share(2025, Pool.STAFF_BONUS, 480 * M, least_days=120, union_opinion=UNION)
        self.share(2025, Pool.OFFICER_BONUS, funds.balances(self.company)[Fund.OFFICERS])

    def open_funds(self) -> None:
        for fund, amount in ((Fund.STAFF, 86 * M), (Fund.WELFARE, 142 * M)):
            entry: dict[str, Any] = {
                "fund": fund,
                "purpose": Purpose.OPENING,
                "amount": amount,
                "note": "Số dư ngày 31/12/2024",
            }
            ledger.pay_in(actor=self.accountant, company=self.company, day=clock.today(), **entry)

    def spend(self, fund: str, purpose: str, amount: int, note: str, code: str = "") -> None:
        ledger.withdraw(
            actor=self.accountant,
            company=self.company,
            fund=fund,
            purpose=purpose,
            amount=amount,
            day=clock.today(),
            note=note,
            person=self.group.people.get(code),
            union_opinion=UNION if fund == Fund.STAFF else "",
        )

    def close(self) -> None:
        years.close_year(actor=self.accountant, pay_year=self.year(2025))


def _accounts(millions: tuple[int, int, int], prefix: str = "") -> dict[str, int]:
    return {
        f"{prefix}{name}": figure * M
        for name, figure in zip(("revenue", "costs", "profit"), millions, strict=True)
    }


def _scene(code: str, day: date, step: Callable[..., None], *args: Any, **kwargs: Any) -> Scene:
    return Scene(day, lambda group: step(Desk(group, code), *args, **kwargs))


def scenes() -> list[Scene]:
    parent, logistics = partial(_scene, "TLM"), partial(_scene, "KBT")
    both = [
        each
        for scene in (parent, logistics)
        for each in (
            scene(date(2024, 12, 27), Desk.fill_base_table),
            scene(date(2024, 12, 27), Desk.adopt_settings),
            scene(date(2025, 1, 8), Desk.plan, 2025),
            scene(date(2026, 1, 8), Desk.plan, 2026),
        )
    ]
    return [
        *both,
        parent(date(2025, 1, 6), Desk.open_funds),
        parent(
            date(2025, 7, 14), Desk.spend, Fund.WELFARE, Purpose.ACTIVITIES, 96 * M, "Nghỉ mát hè năm 2025"
        ),
        parent(date(2026, 3, 16), Desk.enter_results, reserve=200 * M),
        parent(date(2026, 3, 20), Desk.settle, Body.BOARD),
        parent(date(2026, 3, 23), Desk.revise_plan, issue=True),
        parent(date(2026, 4, 22), Desk.settle, Body.SHAREHOLDERS),
        parent(date(2026, 5, 11), Desk.reward),
        parent(date(2026, 5, 18), Desk.share, 2025, Pool.RESERVE, 200 * M),
        parent(date(2026, 7, 6), Desk.adopt_settings),
        parent(date(2026, 7, 7), Desk.close),
        parent(
            date(2026, 7, 13), Desk.spend, Fund.WELFARE, Purpose.ACTIVITIES, 118 * M, "Nghỉ mát hè năm 2026"
        ),
        parent(
            date(2026, 9, 8),
            Desk.spend,
            Fund.STAFF,
            Purpose.ONE_OFF,
            5 * M,
            "Sáng kiến tiết kiệm điện",
            "TL023",
        ),
        parent(
            date(2026, 12, 18),
            Desk.share,
            2026,
            Pool.INTERIM,
            260 * M,
            approve=False,
            through=date(2026, 11, 30),
        ),
        logistics(date(2025, 7, 10), Desk.share, 2025, Pool.INTERIM, 45 * M, through=date(2025, 6, 30)),
        logistics(date(2026, 2, 9), Desk.enter_results),
        logistics(date(2026, 2, 11), Desk.settle, Body.BOARD),
        logistics(date(2026, 3, 18), Desk.settle, Body.SHAREHOLDERS),
        logistics(date(2026, 4, 15), Desk.collect, Decimal("0.5")),
        logistics(date(2026, 6, 26), Desk.collect, Decimal(1)),
        logistics(date(2026, 6, 29), Desk.close),
        logistics(date(2026, 12, 16), Desk.revise_plan, issue=False),
    ]

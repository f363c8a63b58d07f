"""The text of the resolutions on a plan and on results. People's pay is only in private tables."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import Any

from django.utils import translation

from common.rules.display import day, dong, number
from common.rules.words import amount_in_words
from governance.rules.content import Annex, Article, Block, Column, Content, Table, clauses
from governance.selectors import basis, standard_bases
from payyear.models import Body, Plan, Result
from payyear.models.years import GROUP_TOTALS
from payyear.selectors.settings import policy_for
from people.models import Office


def resolution_for(proposal: Plan | Result, body: str) -> tuple[str, Content]:
    """Its subject and its content."""
    year, totals = proposal.pay_year.year, Totals(proposal)
    with translation.override("vi"):
        if isinstance(proposal, Plan):
            about, articles, table = (
                f"kế hoạch lao động và quỹ tiền lương năm {year}",
                *_plan(proposal, totals),
            )
        elif body == Body.BOARD:
            about, articles, table = f"quỹ tiền lương thực hiện năm {year}", *_fund(proposal, totals)
        else:
            about = f"tiền lương, thù lao của Hội đồng quản trị và Ban kiểm soát năm {year}"
            articles, table = _seats(proposal, totals)
    if table.rows:
        title, blocks = articles[-1]
        articles[-1] = (title, ["Mức của từng người quản lý được nêu tại Phụ lục kèm theo.", *blocks])
    revised = f" (điều chỉnh lần {proposal.version - 1})" if proposal.version > 1 else ""
    if revised:
        articles.append(("Lý do điều chỉnh", [proposal.reason]))
    duty = "Tổng Giám đốc, Kế toán trưởng và những người có liên quan chịu trách nhiệm thi hành."
    articles.append(("Hiệu lực", [f"Nghị quyết này có hiệu lực kể từ ngày ký. {duty}"]))
    tables = [each for each in (table, totals.table()) if each.rows]
    annex = Annex(
        "Mức tiền lương, thù lao của từng người", tables, label="Phụ lục", landscape=True, locked=True
    )
    content = Content(
        body=[
            Article(index, title, blocks, locked=True) for index, (title, blocks) in enumerate(articles, 1)
        ],
        bases=_bases(proposal),
        annexes=[annex] if tables else [],
        recipients=[f"Như Điều {len(articles)}", "Ban kiểm soát", "Lưu: VT"],
    )
    return f"Về việc phê duyệt {about}{revised}", content


Articles = list[tuple[str, Sequence[Block]]]


class Totals:
    """Words the totals. One that would give a person's pay away goes to the private annex instead."""

    def __init__(self, proposal: Plan | Result) -> None:
        self.figures, self.personal = proposal.figures, proposal.personal_figures
        self.withheld: list[tuple[str, int]] = []

    def line(self, label: str, *names: str, show: Callable[[int], str] = dong) -> str:
        amount = sum(self.figures[name] for name in names)
        if self.personal.isdisjoint(names):
            return f"{label}: {show(amount)}."
        self.withheld.append((label, amount))
        return f"{label}: nêu tại Phụ lục kèm theo."

    def table(self) -> Table:
        return Table(["Chỉ tiêu", Column("Số tiền (đồng)", figure=True)], self.withheld, private=True)


def _bases(proposal: Plan | Result) -> list[Any]:
    policy = policy_for(proposal.company, proposal.pay_year.year)
    regulations = dict.fromkeys([policy.staff_regulation, policy.board_regulation] if policy else [])
    assert proposal.council_met_on
    council = f"ý kiến của Hội đồng lương tại cuộc họp ngày {day(proposal.council_met_on)}"
    return [*standard_bases(proposal.company), *map(basis, regulations), council]


def _in_words(amount: int) -> str:
    return f"{number(amount)} đồng (Bằng chữ: {amount_in_words(amount)})"


def _profit(amount: int) -> str:
    return f"Lỗ: {dong(-amount)}." if amount < 0 else f"Lợi nhuận: {dong(amount)}."


def _business(proposal: Plan | Result, headcount: int) -> list[str]:
    return [
        f"Tổng doanh thu: {dong(proposal.revenue)}.",
        f"Tổng chi phí chưa có tiền lương: {dong(proposal.costs)}.",
        _profit(proposal.profit),
        f"Lao động bình quân: {number(headcount)} người.",
        f"Năng suất lao động: {dong(proposal.figures['productivity'])} một người một năm.",
    ]


def _wage(proposal: Plan | Result, totals: Totals) -> str:
    why = f" Hội đồng quản trị ấn định mức này vì: {proposal.decided_reason}" if proposal.decided_wage else ""
    return totals.line("Tiền lương bình quân một tháng của người lao động", "wage") + why


def _plan(plan: Plan, totals: Totals) -> tuple[Articles, Table]:
    fund = clauses(
        _wage(plan, totals),
        totals.line("Quỹ tiền lương của người lao động", "staff_fund"),
        totals.line("Quỹ tiền lương của Ban điều hành", "executives"),
        totals.line("Tiền lương, thù lao của Hội đồng quản trị và Ban kiểm soát", "board"),
        totals.line("Tổng quỹ tiền lương kế hoạch", "total", show=_in_words),
    )
    advances = (
        "Người lao động được tạm ứng theo hợp đồng lao động. Người quản lý được tạm ứng theo mức kế hoạch "
        "của chức danh, trong thời gian giữ chức danh đó, và được quyết toán khi có kết quả của năm."
    )
    articles: Articles = [
        ("Chỉ tiêu kế hoạch", clauses(f"Vốn: {dong(plan.capital)}.", *_business(plan, plan.headcount))),
        ("Quỹ tiền lương kế hoạch", fund),
        ("Tạm ứng", [advances]),
    ]
    columns = {
        "base": "Lương cơ bản tháng (đồng)",
        "advance": "Tạm ứng tháng (đồng)",
        "planned": "Cả năm (đồng)",
    }
    return articles, _table(plan, list(Body), columns)


APPROVED = {
    "limit": "Mức tối đa tháng (đồng)",
    "monthly": "Mức duyệt tháng (đồng)",
    "approved": "Cả năm (đồng)",
}


def _fund(result: Result, totals: Totals) -> tuple[Articles, Table]:
    figures = result.figures
    fund = clauses(
        _wage(result, totals),
        totals.line("Quỹ tiền lương của người lao động", "staff_fund"),
        totals.line("Trong đó, phần tăng thêm do vượt kế hoạch lợi nhuận", "uplift"),
        totals.line("Quỹ tiền lương của Ban điều hành", "executives"),
        totals.line(
            "Cộng quỹ của người lao động và Ban điều hành", "staff_fund", "executives", show=_in_words
        ),
        f"Trích dự phòng: {dong(result.reserve)}.",
    )
    articles: Articles = [
        ("Kết quả thực hiện", clauses(*_business(result, figures["headcount"]))),
        ("Quỹ tiền lương thực hiện", fund),
        ("Quyết toán", [_settling(result)]),
    ]
    return articles, _table(result, [Body.BOARD], APPROVED)


def _seats(result: Result, totals: Totals) -> tuple[Articles, Table]:
    pay = [
        f"{_profit(result.profit)} Theo kế hoạch: {_profit(result.plan.profit).lower()}",
        totals.line("Tổng tiền lương, thù lao được duyệt", "board", show=_in_words),
        *(
            ["Công ty mẹ đã cho ý kiến về tiền lương, thù lao của Kiểm soát viên."]
            if result.parent_opinion
            else []
        ),
    ]
    articles: Articles = [("Tiền lương, thù lao", clauses(*pay)), ("Quyết toán", [_settling(result)])]
    return articles, _table(result, [Body.SHAREHOLDERS], APPROVED)


def _settling(result: Result) -> str:
    return (
        "Phần còn thiếu so với số đã tạm ứng được chi trả chậm nhất trong tháng liền sau tháng phê duyệt. "
        f"Phần tạm ứng vượt được thu hồi chậm nhất vào ngày {day(result.rules.last_day(result.pay_year.year))}."
    )


def _table(proposal: Plan | Result, bodies: list[Body], figures: dict[str, str]) -> Table:
    """A private table's total is shown to the secretary, so one person's group has none."""
    rows, (*_monthly, yearly) = [row for row in proposal.officers if row["body"] in bodies], figures
    summed = proposal.personal_figures.isdisjoint(GROUP_TOTALS[body] for body in bodies)
    return Table(
        [
            "Họ và tên",
            "Chức danh",
            "Từ ngày",
            "Đến ngày",
            *(Column(each, figure=True) for each in figures.values()),
        ],
        [
            [row["name"], _post(row), *(date.fromisoformat(row[end]) for end in ("start", "end"))]
            + [row[name] for name in figures]
            for row in rows
        ],
        ["Cộng", "", "", "", "", "", sum(row[yearly] for row in rows)] if summed else [],
        private=True,
    )


def _post(row: dict[str, Any]) -> str:
    extra = (
        " kiêm Tổng Giám đốc" if row["chair_and_ceo"] else " (không chuyên trách)" if row["part_time"] else ""
    )
    return f"{Office(row['office']).label}{extra}"

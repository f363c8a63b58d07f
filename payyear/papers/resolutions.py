"""The text of the resolutions on a plan and on results. Sentences give totals; people's pay is in private tables."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.utils import translation

from common.rules.display import day, dong, number
from common.rules.words import amount_in_words
from governance.rules.content import Annex, Article, Block, Column, Content, Table, clauses
from governance.selectors import basis, standard_bases
from payyear.models import Body, Plan, Result
from payyear.selectors.settings import policy_for
from people.models import Office


def resolution_for(proposal: Plan | Result, body: str) -> tuple[str, Content]:
    """Its subject and its content."""
    year = proposal.pay_year.year
    with translation.override("vi"):
        if isinstance(proposal, Plan):
            about, articles, table = f"kế hoạch lao động và quỹ tiền lương năm {year}", *_plan(proposal)
        elif body == Body.BOARD:
            about, articles, table = f"quỹ tiền lương thực hiện năm {year}", *_fund(proposal)
        else:
            about = f"tiền lương, thù lao của Hội đồng quản trị và Ban kiểm soát năm {year}"
            articles, table = _seats(proposal)
    if table.rows:
        title, blocks = articles[-1]
        articles[-1] = (title, ["Mức của từng người quản lý được nêu tại Phụ lục kèm theo.", *blocks])
    revised = f" (điều chỉnh lần {proposal.version - 1})" if proposal.version > 1 else ""
    if revised:
        articles.append(("Lý do điều chỉnh", [proposal.reason]))
    duty = "Tổng Giám đốc, Kế toán trưởng và những người có liên quan chịu trách nhiệm thi hành."
    articles.append(("Hiệu lực", [f"Nghị quyết này có hiệu lực kể từ ngày ký. {duty}"]))
    annex = Annex(
        "Mức tiền lương, thù lao của từng người", [table], label="Phụ lục", landscape=True, locked=True
    )
    content = Content(
        body=[
            Article(index, title, blocks, locked=True) for index, (title, blocks) in enumerate(articles, 1)
        ],
        bases=_bases(proposal),
        annexes=[annex] if table.rows else [],
        recipients=[f"Như Điều {len(articles)}", "Ban kiểm soát", "Lưu: VT"],
    )
    return f"Về việc phê duyệt {about}{revised}", content


Articles = list[tuple[str, Sequence[Block]]]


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


def _wage(proposal: Plan | Result) -> str:
    why = f" Hội đồng quản trị ấn định mức này vì: {proposal.decided_reason}" if proposal.decided_wage else ""
    return f"Tiền lương bình quân của người lao động: {dong(proposal.figures['wage'])} một tháng.{why}"


def _plan(plan: Plan) -> tuple[Articles, Table]:
    figures = plan.figures
    fund = clauses(
        _wage(plan),
        f"Quỹ tiền lương của người lao động: {dong(figures['staff_fund'])}.",
        f"Quỹ tiền lương của Ban điều hành: {dong(figures['executives'])}.",
        f"Tiền lương, thù lao của Hội đồng quản trị và Ban kiểm soát: {dong(figures['board'])}.",
        f"Tổng quỹ tiền lương kế hoạch: {_in_words(figures['total'])}.",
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
    return articles, _table(plan.officers, columns)


APPROVED = {
    "limit": "Mức tối đa tháng (đồng)",
    "monthly": "Mức duyệt tháng (đồng)",
    "approved": "Cả năm (đồng)",
}


def _fund(result: Result) -> tuple[Articles, Table]:
    figures = result.figures
    fund = clauses(
        _wage(result),
        f"Quỹ tiền lương của người lao động: {dong(figures['staff_fund'])}, "
        f"trong đó phần tăng thêm do vượt kế hoạch lợi nhuận là {dong(figures['uplift'])}.",
        f"Quỹ tiền lương của Ban điều hành: {dong(figures['executives'])}.",
        f"Cộng hai quỹ: {_in_words(figures['staff_fund'] + figures['executives'])}.",
        f"Trích dự phòng: {dong(result.reserve)}.",
    )
    articles: Articles = [
        ("Kết quả thực hiện", clauses(*_business(result, figures["headcount"]))),
        ("Quỹ tiền lương thực hiện", fund),
        ("Quyết toán", [_settling(result)]),
    ]
    return articles, _table([row for row in result.officers if row["body"] == Body.BOARD], APPROVED)


def _seats(result: Result) -> tuple[Articles, Table]:
    pay = [
        f"{_profit(result.profit)} Theo kế hoạch: {_profit(result.plan.profit).lower()}",
        f"Tổng tiền lương, thù lao được duyệt: {_in_words(result.figures['board'])}.",
        *(
            ["Công ty mẹ đã cho ý kiến về tiền lương, thù lao của Kiểm soát viên."]
            if result.parent_opinion
            else []
        ),
    ]
    articles: Articles = [("Tiền lương, thù lao", clauses(*pay)), ("Quyết toán", [_settling(result)])]
    return articles, _table([row for row in result.officers if row["body"] == Body.SHAREHOLDERS], APPROVED)


def _settling(result: Result) -> str:
    return (
        "Phần còn thiếu so với số đã tạm ứng được chi trả chậm nhất trong tháng liền sau tháng phê duyệt. "
        f"Phần tạm ứng vượt được thu hồi chậm nhất vào ngày {day(result.rules.last_day(result.pay_year.year))}."
    )


def _table(rows: list[dict[str, Any]], figures: dict[str, str]) -> Table:
    *_monthly, yearly = figures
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
        ["Cộng", "", "", "", "", "", sum(row[yearly] for row in rows)],
        private=True,
    )


def _post(row: dict[str, Any]) -> str:
    extra = (
        " kiêm Tổng Giám đốc" if row["chair_and_ceo"] else " (không chuyên trách)" if row["part_time"] else ""
    )
    return f"{Office(row['office']).label}{extra}"

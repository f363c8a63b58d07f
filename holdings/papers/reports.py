"""The report of a month's or a year's buy-backs. It is public, so it names no holder."""

from collections.abc import Sequence
from datetime import date

from common import clock
from common.rules.display import day, month, number
from governance.rules.content import Block, Column, Content, Table
from governance.rules.instruments import SECURITIES_DECREE
from holdings.papers.parts import money
from holdings.selectors.buy_backs import Deal
from people.models import Company


def subject(first: date, *, monthly: bool) -> str:
    period = f"tháng {month(first)}" if monthly else f"năm {first.year}"
    return f"Về kết quả mua lại cổ phiếu của người lao động trong {period}"


def buy_backs(
    company: Company, first: date, last: date, bought: Sequence[Deal], sold: Sequence[Deal], *, monthly: bool
) -> Content:
    shares, amount = sum(deal.shares for deal in bought), sum(deal.amount for deal in bought)
    body: list[Block] = [
        f"Từ ngày {day(first)} đến ngày {day(min(last, clock.today()))}, {company.name} đã hoàn tất mua lại "
        f"{number(shares)} cổ phiếu theo quy chế phát hành cổ phiếu cho người lao động, với tổng số tiền {money(amount)}."
    ]
    if bought:
        body.append(_table(bought))
    if sold:
        body += ["Trong cùng kỳ, Công ty đã bán ra số cổ phiếu mua lại như sau:", _table(sold)]
    exchange = [f"Sở Giao dịch Chứng khoán ({company.exchange})"] if company.exchange else []
    return Content(
        bases=[SECURITIES_DECREE],
        addressees=["Ủy ban Chứng khoán Nhà nước", *exchange]
        if monthly
        else ["Đại hội đồng cổ đông thường niên"],
        body=body,
        recipients=["Như trên", "Lưu: VT"],
    )


def _table(listed: Sequence[Deal]) -> Table:
    figures = [Column("Số cổ phiếu", figure=True), Column("Số tiền (đồng)", figure=True)]
    rows = [
        [
            each.day,
            each.programme.name,
            each.document.number if each.document else "",
            deal.shares,
            deal.amount,
        ]
        for deal in listed
        for each in [deal.posting]
    ]
    total = ["Tổng cộng", "", "", sum(deal.shares for deal in listed), sum(deal.amount for deal in listed)]
    return Table(["Ngày hoàn tất", "Chương trình", "Văn bản", *figures], rows, total)

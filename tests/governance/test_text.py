import pytest

from common.rules.messages import Refusal
from governance.rules import plain_text, privacy
from governance.rules.content import Annex, Article, Chapter, Column, Content, Table
from governance.rules.storage import from_json, to_json
from tests.governance.factories import regulation_content

PASTED = """- Căn cứ Luật Doanh nghiệp;
Căn cứ Điều lệ Công ty.
CHƯƠNG I
QUY ĐỊNH CHUNG
ĐIỀU 1: Phạm vi
1.\tQuy chế này áp dụng cho
toàn Công ty.
a) Trụ sở;
Điều 5 Luật Doanh nghiệp được áp dụng.
Chương 2. Chi tiết
Điều 2. Mức chi theo bảng sau:
STT\tHọ tên\tSố CCCD\tSố tiền
1\tLê An\t001090123456\t1.500.000
\tTổng cộng\t\t1.500.000
PHỤ LỤC I
Mẫu đơn
Kính gửi Công ty
"""


def test_a_pasted_regulation_is_recognised():
    content = plain_text.parse_pasted(PASTED)
    columns = ["STT", "Họ tên", Column("Số CCCD", personal=True), Column("Số tiền", figure=True)]
    table = Table(columns, [["1", "Lê An", "001090123456", "1.500.000"]], ["", "Tổng cộng", "", "1.500.000"])
    first = [
        "1. Quy chế này áp dụng cho toàn Công ty.",
        "a) Trụ sở;",
        "Điều 5 Luật Doanh nghiệp được áp dụng.",
    ]
    assert content == Content(
        [
            Chapter("I", "QUY ĐỊNH CHUNG"),
            Article(1, "Phạm vi", first),
            Chapter("2", "Chi tiết"),
            Article(2, "", ["Mức chi theo bảng sau:", table]),
        ],
        ["Luật Doanh nghiệp", "Điều lệ Công ty"],
        [Annex("Mẫu đơn", ["Kính gửi Công ty"], "Phụ lục I")],
    )


def test_content_survives_the_editor_and_storage():
    content = regulation_content()
    assert from_json(to_json(content)) == content
    for body in [*content.parts().values(), [Table(["A", "B"], [["x | y", "hai\ndòng"]])]]:
        assert plain_text.parse(plain_text.to_text(body)) == list(body)


def test_a_locked_article_cannot_be_changed_removed_or_shadowed():
    body = [Article(1, "Giá", ["10.000 đồng."], locked=True), Article(2, "Khác", ["Cũ."])]
    text = plain_text.to_text(body)
    assert plain_text.edit(body, text.replace("Cũ", "Mới")) == [body[0], Article(2, "Khác", ["Mới."])]
    for changed in (text.replace("10.000", "1.000"), "Điều 2. Khác", f"{text}\nĐiều 1. Giá khác"):
        with pytest.raises(Refusal, match="Article 1"):
            plain_text.edit(body, changed)


def test_renumbering_carries_references_but_not_those_to_the_law():
    body = plain_text.parse(
        "Điều 1. Xem Điều 2; theo Điều 2 Luật Chứng khoán.\nĐiều 1a. Chèn.\nĐiều 2. Cuối."
    )
    expected = "Điều 1. Xem Điều 3; theo Điều 2 Luật Chứng khoán.\n\nĐiều 2. Chèn.\n\nĐiều 3. Cuối."
    assert plain_text.to_text(plain_text.renumbered(body)) == expected


def test_a_private_annex_keeps_only_its_totals():
    annex = Annex("Lương", ["Ông An nhận 5.", Table(["Tên", "Tiền"], [["An", 5]], ["Tổng", 5])], private=True)
    [shown] = privacy.totals_only(Content(annexes=[annex])).annexes[0].body
    assert (shown.rows, shown.total) == ((), ("Tổng", "5"))

"""Each check with a text that trips it and one that does not."""

from dataclasses import replace
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from common.rules.messages import Refusal
from common.rules.words import amount_in_words
from governance import hooks, selectors, services
from governance.rules.checks import Cited, Draft, check_text
from governance.rules.checks.figures import read_words
from governance.rules.checks.passages import HEAD
from governance.rules.content import Annex, Article, Basis, Column, Content, Table
from governance.rules.paper import Paper
from governance.rules.plain_text import parse
from governance.services import editing
from tests.governance.factories import make_draft, pass_vote

DAY = date(2026, 4, 3)
OLD = Content(parse("Điều 1. Một.\nĐiều 2. Hai."))
REGISTER = [
    Cited(1, "08/NQ-HĐQT.2024", date(2024, 5, 24), None, lambda: OLD),
    Cited(2, "02/QĐ", date(2020, 1, 2), DAY, lambda: OLD),
    Cited(3, "03/QĐ", date(2020, 1, 2), date(2026, 4, 4), lambda: OLD),
    Cited(4, "04/QĐ", date(2026, 4, 4), None, lambda: OLD),
]
FIRST = "Điều 1. Tiền lương\n1. Lương tháng gồm:\na) Lương vị trí.\n2. Phụ cấp.\nĐiều 2. Khác\n"


def found(content, on_record="", **details):
    content = Content(parse(FIRST + content)) if isinstance(content, str) else content
    paper = Paper(
        "decision",
        "board",
        "",
        "Về việc thử",
        DAY,
        DAY,
        None,
        "",
        "",
        "",
        "",
        "",
        "",
        "Tô Văn Thiện",
        "",
        content,
    )
    return check_text(Draft(replace(paper, **details), DAY, REGISTER, on_record, True, ["024 0000 1800"]))


def codes(content, **details):
    return [finding.code for finding in found(content, **details)]


@pytest.mark.parametrize(
    ("code", "faulty", "sound"),
    [
        ("reference", "Theo Điều 3.", "Theo Điều 1."),
        ("reference", "Theo khoản 3 Điều 1.", "Theo khoản 2 Điều 1."),
        ("reference", "Theo Điều 1.3.", "Theo Điều 1.2."),
        ("reference", "Theo điểm a khoản 2 Điều 1.", "Theo điểm a khoản 1 Điều 1."),
        ("reference", "1. Theo khoản 2 Điều này.", "1. Theo khoản 1 Điều này."),
        ("reference", "Theo Điều 1 (Kỷ luật).", "Theo Điều 1 (Tiền lương)."),
        ("reference", "Theo Điều 157 Quyết định này.", "Theo Điều 157, Điều 158 Luật Doanh nghiệp."),
        (
            "reference",
            "Theo Điều 3 Nghị quyết số 08/NQ-HĐQT.2024.",
            "Theo Điều 2 Nghị quyết số 08/NQ-HĐQT.2024.",
        ),
        ("article-order", "Điều 2. Lặp.", "Điều 2a. Chèn thêm."),
        ("article-order", "Điều 4. Nhảy số.", "Điều 3. Tiếp theo."),
        ("count", "Quyết định này gồm 3 điều.", "Quyết định này gồm 2 điều, có 3 điều kiện."),
        ("count", "Quy chế gồm 2 chương, 2 điều.", "Chương I. Một\nQuy chế gồm 1 chương và 2 điều."),
        ("signer-spelling", "Giao ông Tô Văn Thiên.", "Giao ông TÔ VĂN THIỆN."),
        ("impossible-date", "Từ ngày 29/02/2026.", "Từ ngày 29/02/2024."),
        ("impossible-date", "Từ ngày 31 tháng 4 năm 2026.", "Từ ngày 30 tháng 4 năm 2026."),
        (
            "cited-date",
            "Luật số 59/2020/QH14 ngày 17/7/2020.",
            "Luật số 59/2020/QH14 ngày 17 tháng 6 năm 2020.",
        ),
        (
            "cited-date",
            "Nghị quyết số 08/NQ-HĐQT.2024 ngày 25/05/2024.",
            "Nghị quyết số 08/NQ-HĐQT.2024 ngày 24/05/2024.",
        ),
        (
            "words",
            "Chi 1.500.000 đồng (bằng chữ: một triệu đồng).",
            "Chi 1.500.000 đồng (Bằng chữ: Một triệu, năm trăm ngàn đồng chẵn).",
        ),
        ("words", "Trong 05 (sáu) ngày.", "Trong 24 (hai mươi tư) giờ, tại 12 (trụ sở)."),
        (
            "words",
            "Tổng: 105 cổ phiếu.\nBằng chữ: một trăm năm mươi.",
            "Tổng: 105 cổ phiếu.\nBằng chữ: một trăm lẻ năm.",
        ),
        ("blank", "Giao ông …… thực hiện.", "Gồm bút, giấy… và mực."),
        ("blank", "Giao ông [họ tên].", "Giao ông [[Lê Văn An]]."),
        ("personal-data", "Số căn cước 001090123456.", "Số căn cước [[001090123456]], gọi 02400001800."),
        (
            "total",
            "| Tên | Số |\n| An | 1.200 |\n| Ba | 300 |\n| Tổng | 1.400 |",
            "| Tên | Số |\n| An | 1.200 |\n| Ba | 300 |\n| Tổng | 1.500 |",
        ),
        (
            "formula",
            "| Số (1) | Giá (2) | Tiền (3) = (1) x (2) |\n| 3 | 1,5 | 6 |",
            "| Số (1) | Giá (2) | Tiền (3) = (1) x (2) |\n| 3 | 1,5 | 5 |",
        ),
    ],
)
def test_text(code, faulty, sound):
    assert codes(faulty) == [code]
    assert codes(sound) == []


def test_a_finding_names_its_place():
    content = Content(
        ["Xong."], annexes=[Annex("Quy chế A", parse("Điều 1. Hạn\n1. Một.\n2. Ngày 30/02/2026."))]
    )
    [finding] = found(content)
    assert (finding.place, finding.anchor, finding.error) == ("Quy chế A, Điều 1, khoản 2", "a1-dieu-1", True)


def test_a_regulation_says_from_when_it_applies():
    def decision(text):
        return Content([text], annexes=[Annex("Quy chế", parse(FIRST), regulation=True)])

    earlier = date(2025, 1, 1)
    assert codes(decision("Ban hành.")) == ["applies-from"]
    assert codes(decision("Quy chế áp dụng từ ngày ký.")) == []
    assert codes(decision("Ban hành."), applies_from=earlier) == ["applies-from"]
    assert codes(decision("Áp dụng từ ngày 01 tháng 01 năm 2025."), applies_from=earlier) == []


def test_own_dates_are_in_order():
    assert codes("", signed_on=date(2026, 4, 4), in_force_on=None) == ["date-order"]
    assert codes("", in_force_on=date(2026, 4, 2)) == ["date-order"]
    assert codes("", in_force_on=date(2026, 5, 1)) == []


@pytest.mark.parametrize(
    ("basis", "expected"),
    [
        (Basis("Quyết định", 2), ["basis-repealed"]),
        (Basis("Quyết định", 3), []),
        (Basis("Quyết định", 4), ["basis-later"]),
        (Basis("Công văn ngày 04/04/2026"), ["basis-later"]),
        (Basis("Công văn ngày 03/04/2026"), []),
    ],
)
def test_bases(basis, expected):
    assert codes(Content(["Xong."], [basis])) == expected


def test_the_signer_is_spelt_as_on_record():
    assert codes("", on_record="Tô Văn Thiên") == ["signer-spelling"]
    assert codes("", on_record="Tô Văn Thiện") == []


def test_a_form_may_have_blanks_but_not_be_empty():
    assert codes(Content(["Xong."], annexes=[Annex("Mẫu", ["Họ tên: ……"], form=True)])) == []
    assert codes(Content(["Xong."], annexes=[Annex("Mẫu", [], form=True)])) == ["empty"]


def test_a_column_of_personal_data_is_marked():
    assert codes(Content([Table(["Địa chỉ"], [["Huế"]])])) == ["personal-data"]
    assert codes(Content([Table([Column("Địa chỉ", personal=True)], [["Huế"]])])) == []


@given(st.integers(0, 10**15))
def test_words_read_back(amount):
    assert read_words(amount_in_words(amount)) == amount


def open_codes(document):
    return [finding.code for finding in selectors.open_findings(document)]


def test_the_signer_holds_the_office_that_day(company, board):
    draft = make_draft(company, kind="decision", body="chair")
    board[0].appointments.update(end=DAY)
    assert open_codes(draft) == []
    board[0].appointments.update(end=date(2026, 4, 2))
    assert open_codes(draft) == ["signer"]
    assert open_codes(make_draft(company, kind="decision", body="ceo")) == ["signer"]


def test_a_warning_is_accepted_with_a_reason_and_an_error_never(company, board, no_pdf):
    draft = make_draft(company, Content([Article(2, "", ["Chi ngày 31/04/2026."])]), "decision", body="chair")
    error, warning = selectors.findings(draft)
    for finding, reason in ((error, "Kệ"), (warning, " ")):
        with pytest.raises(Refusal):
            editing.accept_warning(actor=None, document=draft, key=finding.key, reason=reason)
    editing.edit_part(actor=None, document=draft, key="", text="Điều 2. Chi ngay.")
    with pytest.raises(Refusal, match="Article 1 was expected"):
        services.issue_document(actor=None, document=draft)
    editing.accept_warning(actor=None, document=draft, key=warning.key, reason="Nối tiếp văn bản trước")
    assert services.issue_document(actor=None, document=draft).is_issued


@pytest.mark.parametrize("generated", [False, True])
def test_a_text_changed_after_its_vote_is_flagged(company, board, generated):
    draft = make_draft(company, generated=generated)
    pass_vote(draft)
    assert open_codes(draft) == []
    services.redraft_document(actor=None, document=draft, content=Content(["Mở hai chi nhánh."]))
    assert [(each.code, each.error) for each in selectors.findings(draft)] == [("vote-outdated", generated)]


def test_another_app_can_add_a_check(company, board, monkeypatch):
    monkeypatch.setattr(hooks, "checks", [lambda document: [HEAD.error("list", "Off its formula.")]])
    assert open_codes(make_draft(company, kind="decision", body="chair")) == ["list"]


def test_personal_data_cannot_hide_in_the_subject():
    assert codes("", subject="Về ông [[Lê An]]") == ["personal-data"]

"""The PDFs, read back."""

import unicodedata
from dataclasses import replace
from datetime import date
from io import BytesIO

import pdfplumber
import pytest
from pypdf import PdfReader

from governance.papers import long_lists, render_paper
from governance.rules.content import Annex, Article, Chapter, Column, Content, Table
from governance.rules.paper import Paper
from tests.governance.factories import pdf_text

MM = 72 / 25.4
TONES = ("", "\u0300", "\u0301", "\u0303", "\u0309", "\u0323")
LETTERS = [unicodedata.normalize("NFC", vowel + tone) for vowel in "aăâeêioôơuưy" for tone in TONES] + ["đ"]
ALPHABET = " ".join(LETTERS + [letter.upper() for letter in LETTERS])
DAY = date(2026, 2, 5)


def paper(content, **details):
    signer = ("TM.", "Hội đồng quản trị", "Chủ tịch", "Phan Văn Trúc", "")
    head = ("resolution", "board", "06/NQ", "Về việc thử", DAY, DAY, None, "Tập đoàn A", "Công ty B", "Huế")
    return replace(Paper(*head, *signer, content), **details)


@pytest.fixture(scope="module")
def pdf():
    rows = [[number, f"Người {number}", 1000] for number in range(1, 31)]
    table = Table(["STT", "Họ và tên", Column("Số cổ phiếu", figure=True)], rows, ["", "Tổng cộng", 30_000])
    annex = Annex("Danh sách", [table], "Phụ lục I", landscape=True)
    body = [Article(1, "", [ALPHABET]), *(Article(number, "Tên điều", [ALPHABET]) for number in range(2, 7))]
    return render_paper(paper(Content(body, ["Luật A", "Luật B"], [annex], ["Lưu: VT"])))


@pytest.fixture(scope="module")
def pages(pdf):
    with pdfplumber.open(BytesIO(pdf)) as opened:
        yield opened.pages


def test_pages_are_a4_and_the_list_is_landscape(pages):
    assert [(round(page.width / MM), round(page.height / MM)) for page in pages] == [(210, 297)] * 2 + [
        (297, 210)
    ] * 2


def test_margins(pages):
    letters = [letter for letter in pages[0].chars if letter["text"].strip()]
    assert 29.5 <= min(each["x0"] for each in letters) / MM <= 35
    assert 14.5 <= 210 - max(each["x1"] for each in letters) / MM <= 20
    assert 19.5 <= min(each["top"] for each in letters) / MM <= 25
    assert 297 - max(each["bottom"] for each in letters) / MM >= 19.5


def test_only_the_bundled_font_is_used_and_it_is_embedded(pdf):
    fonts = [
        font.get_object()
        for page in PdfReader(BytesIO(pdf)).pages
        for font in page["/Resources"]["/Font"].values()
    ]
    assert fonts
    for font in fonts:
        assert "Bundled-Serif" in font["/BaseFont"]
        assert "/FontFile2" in font["/DescendantFonts"][0].get_object()["/FontDescriptor"]


def test_every_vietnamese_letter_reads_back(pages):
    assert set(ALPHABET) <= {letter["text"] for letter in pages[0].chars}


def test_the_head_and_the_bases_follow_the_decree(pdf):
    text = pdf_text(pdf)
    for expected in (
        "TẬP ĐOÀN A",
        "Số: 06/NQ",
        "Huế, ngày 05 tháng 02 năm 2026",
        "Căn cứ Luật A; Căn cứ Luật B.",
        "TM. HỘI ĐỒNG QUẢN TRỊ",
    ):
        assert expected in text


def test_each_part_is_paged_on_its_own_with_no_number_on_its_first_page(pages):
    assert [page.crop((0, 0, page.width, 19 * MM)).extract_text() for page in pages] == ["", "2", "", "2"]
    assert "Kèm theo Nghị quyết số 06/NQ" in pages[2].extract_text()


def test_a_tables_header_repeats(pages):
    assert all("STT Họ và tên Số cổ phiếu" in page.extract_text() for page in pages[2:])


@pytest.mark.parametrize(("count", "as_table"), [(20, False), (23, False), (22, True)])
def test_the_signature_is_never_alone_on_a_page(count, as_table):
    """At these lengths the text fits on one page and the signature does not."""
    lines = [f"Dòng {number}." for number in range(count)]
    body = [Table(["Nội dung"], [[line] for line in lines])] if as_table else lines
    pages = [page.extract_text() for page in PdfReader(BytesIO(render_paper(paper(Content(body))))).pages]
    assert len(pages) == 2
    assert all(text in pages[1] for text in ("CHỦ TỊCH", "Phan Văn Trúc", lines[-1]))
    assert lines[-3] in pages[0]


def test_markup_in_any_field_stays_text_and_nothing_is_fetched(monkeypatch):
    from weasyprint import urls

    asked, fetch = [], urls.fetch
    monkeypatch.setattr(
        "weasyprint.images.fetch", lambda fetcher, url: asked.append(url) or fetch(fetcher, url)
    )
    markup = "<img src=x.png>"
    table = Table([markup], [[markup]], [markup])
    annex = Annex(markup, [markup], markup)
    content = Content(
        [Chapter("I", markup), Article(1, markup, [markup, table])], [markup], [annex], [markup], [markup]
    )
    names = (
        "number",
        "subject",
        "parent_body",
        "issuer",
        "place",
        "signer_for",
        "signer_title",
        "signer_name",
    )
    text = pdf_text(render_paper(paper(content, **dict.fromkeys(names, markup)), stamp=markup))
    # Twelve in the text and eight around it; the issuer twice more, the number once more, the stamp on two pages.
    assert text.replace(" ", "").lower().count("<imgsrc=x.png>") == 12 + 8 + 2 + 1 + 2
    assert asked == []


@pytest.mark.parametrize("tall_row", [None, 20], ids=["plain", "a row taller than a page"])
def test_a_list_printed_in_pieces_reads_as_one_printed_whole(monkeypatch, tall_row):
    rows = [[n, "\n".join(["dòng"] * 45) if n == tall_row else f"Người thứ {n}"] for n in range(1, 61)]
    listed = Annex("Danh sách", [Table(["STT", "Họ và tên"], rows, ["", "Tổng"])], landscape=True)
    whole, heard = paper(Content(["Mở đầu."], annexes=[listed, Annex("Mẫu", ["Hết."])])), []

    def pages():
        pdf = PdfReader(BytesIO(render_paper(whole, stamp="Nháp", progress=lambda *each: heard.append(each))))
        return [page.extract_text().split() for page in pdf.pages], [each.title for each in pdf.outline]

    expected = pages()
    monkeypatch.setattr(long_lists, "ROWS_A_PIECE", 30)
    assert pages() == expected
    assert 0 < heard[1][0] < 30
    assert heard[-1] == (60, 60)

"""Figures against their words, their totals and their formulas."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction

from common.rules.messages import N_
from common.rules.text import normal_form
from common.rules.words import DIGITS
from governance.rules.checks.passages import Draft
from governance.rules.findings import Finding

FIGURE = r"-?\d{1,3}(?:\.\d{3})+(?:,\d{1,18})?|-?\d{1,18}(?:,\d{1,18})?"
IN_WORDS = re.compile(r"bằng chữ:? ([^).;]+)", re.I)
BRACKETED = re.compile(rf"(?<![\w.,/])({FIGURE})(?:\s(?:đồng|đ|VND|cổ phiếu|cổ phần))? \(([^()\d:]+)\)")
UNIT_WORDS = {"đồng", "cổ", "phiếu", "phần", "chẵn", "việt", "nam"}
VALUES = {
    **{word: value for value, word in enumerate(DIGITS)},
    "mốt": 1,
    "tư": 4,
    "lăm": 5,
    "nhăm": 5,
    "bẩy": 7,
}
SCALES = {"nghìn": 10**3, "ngàn": 10**3, "triệu": 10**6}
FORMULA = re.compile(r"\((\w)\)\s*=\s*(\(\w\)(?:\s*[-+x×*]\s*\(\w\))+)\s*$")


def read_figure(text: str) -> Fraction | None:
    """1.234,5 as Vietnamese writes it, with or without a unit."""
    bare = re.sub(r"\s*(đồng|đ|%)$", "", text.strip())
    return Fraction(bare.replace(".", "").replace(",", ".")) if re.fullmatch(FIGURE, bare) else None


def read_words(text: str) -> int | None:
    """Northern and southern forms alike. None unless all of it is a number and its unit."""
    words = re.findall(r"\w+", normal_form(text))
    while words and words[-1] in UNIT_WORDS:
        words.pop()
    billions = total = group = digit = 0
    for word in words:
        if word in VALUES:
            digit = VALUES[word]
        elif word in ("trăm", "mươi", "mười"):
            group, digit = group + {"trăm": digit * 100, "mươi": digit * 10, "mười": 10}[word], 0
        elif word in SCALES:
            total, group, digit = total + (group + digit) * SCALES[word], 0, 0
        elif word in ("tỷ", "tỉ"):
            billions, total, group, digit = (billions + total + group + digit) * 10**9, 0, 0, 0
        elif word not in ("linh", "lẻ"):
            return None
    return billions + total + group + digit if words else None


def figures_against_words(draft: Draft) -> Iterator[Finding]:
    template, previous = N_("The words “{words}” do not match the figure beside them."), ""
    for place, text in draft.sentences:
        pairs = [([figure], words) for figure, words in BRACKETED.findall(text)]
        for match in IN_WORDS.finditer(text):
            figures = re.findall(FIGURE, text[: match.start()]) or re.findall(FIGURE, previous)
            pairs.append((figures, match[1]))
        for figures, words in pairs:
            value = read_words(words)
            if figures and value is not None and Fraction(value) not in [*map(read_figure, figures)]:
                yield place.error("words", template, words=words.strip())
        previous = text


def totals(draft: Draft) -> Iterator[Finding]:
    for place, table in draft.tables:
        for index, column in enumerate(table.columns):
            stated = read_figure(table.total[index]) if table.total and table.rows and column.figure else None
            cells = _figures([row[index] or "0" for row in table.rows]) if stated is not None else None
            if cells and sum(cells) != stated:
                template = N_(
                    "The total of “{column}” is {stated:number}, but its rows add up to {sum:number}."
                )
                yield place.error("total", template, column=column.title, stated=stated, sum=sum(cells))


def row_formulas(draft: Draft) -> Iterator[Finding]:
    """A heading such as "Thành tiền (3) = (1) x (2)" is worked out for each row, to within rounding."""
    for place, table in draft.tables:
        marks = [re.search(r"\((\w)\)", column.title) for column in table.columns]
        columns = {mark[1]: index for index, mark in enumerate(marks) if mark}
        for index, column in enumerate(table.columns):
            formula = FORMULA.search(column.title)
            terms = re.findall(r"([-+x×*]?)\s*\((\w)\)", formula[2]) if formula else []
            if not terms or any(name not in columns for _sign, name in terms):
                continue
            for number, row in enumerate(table.rows, 1):
                values = _figures([row[index], *(row[columns[name]] for _sign, name in terms)])
                places = len(row[index].partition(",")[2])
                if values and abs(_work_out(terms, values[1:]) - values[0]) >= Fraction(1, 10**places):
                    template = N_("Row {row} does not follow the formula of “{column}”.")
                    yield place.warning("formula", template, row=number, column=column.title)


def _figures(cells: Sequence[str]) -> list[Fraction] | None:
    values = [read_figure(cell) for cell in cells]
    if None in values:
        return None
    return [value or Fraction(0) for value in values]


def _work_out(terms: Sequence[tuple[str, str]], values: Sequence[Fraction]) -> Fraction:
    products: list[Fraction] = []
    for (sign, _name), value in zip(terms, values, strict=True):
        if sign in ("", "+", "-"):
            products.append(-value if sign == "-" else value)
        else:
            products[-1] *= value
    return sum(products, Fraction(0))

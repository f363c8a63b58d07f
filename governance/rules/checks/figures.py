"""Figures against their words, their totals and their formulas."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from operator import itemgetter, mul

from common.rules.messages import N_
from common.rules.text import normal_form
from common.rules.words import DIGITS
from governance.rules.checks.passages import Draft
from governance.rules.findings import Finding

FIGURE = r"-?\d{1,3}(?:\.\d{3})+(?:,\d{1,18})?|-?\d{1,18}(?:,\d{1,18})?"
WITH_UNIT = re.compile(rf"({FIGURE})\s*(?:đồng|đ|%)?")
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
# More rows than this that break one formula are reported together.
MOST_ROWS_NAMED = 10
Figure = int | Fraction


def read_figure(text: str) -> Figure | None:
    """1.234,5 as Vietnamese writes it, with or without a unit."""
    if not (match := WITH_UNIT.fullmatch(text.strip())):
        return None
    digits = match[1].replace(".", "")
    return Fraction(digits.replace(",", ".")) if "," in digits else int(digits)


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
            if figures and value is not None and value not in [*map(read_figure, figures)]:
                yield place.error("words", template, words=words.strip())
        previous = text


def totals(draft: Draft) -> Iterator[Finding]:
    for place, table in draft.tables:
        for index, column in enumerate(table.columns):
            stated = read_figure(table.total[index]) if table.total and table.rows and column.figure else None
            if stated is None:
                continue
            counts = Counter(filter(None, table.column(index)))
            if (values := _figures(counts)) is None:
                continue
            if (added := sum(map(mul, values, counts.values()))) != stated:
                template = N_(
                    "The total of “{column}” is {stated:number}, but its rows add up to {sum:number}."
                )
                yield place.error("total", template, column=column.title, stated=stated, sum=added)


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
            cells = [*map(itemgetter(index, *(columns[name] for _sign, name in terms)), table.rows)]
            wrong = {each for each in set(cells) if _breaks(terms, each)}
            rows = [number for number, each in enumerate(cells, 1) if each in wrong]
            if len(rows) > MOST_ROWS_NAMED:
                template = N_("{count:number} rows, from row {row}, do not follow the formula of “{column}”.")
                yield place.warning("formula", template, count=len(rows), row=rows[0], column=column.title)
                continue
            for number in rows:
                template = N_("Row {row} does not follow the formula of “{column}”.")
                yield place.warning("formula", template, row=number, column=column.title)


def _figures(cells: Iterable[str]) -> list[Figure] | None:
    values = [read_figure(cell) for cell in cells]
    return None if None in values else [value or 0 for value in values]


def _breaks(terms: Sequence[tuple[str, str]], cells: Sequence[str]) -> bool:
    """`cells` are the result, then each term's value."""
    if not (values := _figures(cells)):
        return False
    products: list[Figure] = []
    for (sign, _name), value in zip(terms, values[1:], strict=True):
        if sign in ("", "+", "-"):
            products.append(-value if sign == "-" else value)
        else:
            products[-1] *= value
    places = len(re.sub(r"\D", "", cells[0].partition(",")[2]))
    return abs(sum(products) - values[0]) * 10**places >= 1

"""Tells the rows of data from the departments, totals, signatures and legends among them.

In doubt a row is data: reading it wrongly ends in a message, and skipping it would not.
"""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from common.rules.text import folded, normal_form
from common.sheets.cells import DASHES, shown
from common.sheets.grid import Grid
from common.sheets.headers import GIVEN_NAME, GUIDE_CELL, Header, header_key, is_person_name
from common.sheets.importer import CODE, NAME, Column, Kind


class Skip(TextChoices):
    EMPTY = "empty", _("Empty, or only a serial number")
    HEADER = "header", _("Column letters or a repeated header")
    GROUP = "group", _("Department or note")
    TOTAL = "total", _("Total line")
    FOOTER = "footer", _("Signatures or legend")
    CHOSEN = "chosen", _("Left out by you")


TOTAL = re.compile(
    r"((tổng|cộng)(?! (giám|hợp|công ty|tác|vụ|đài|kho|thư))|tong cong|tong so|(grand |sub)?total|số dư (đầu|cuối))\b"
    r"|(tong|cong):?$"
)
PLAIN_TOTAL = re.compile(r"(tổng|cộng|tổng cộng|tổng số|tong cong|total):?$")
UNIT = re.compile(r"\(?(d|dong|vnd|cp|co phieu|nguoi|ngay|gio|%|dd/mm/yyyy)(/thang)?\)?")
GROUP = re.compile(
    r"([ivx]+|[a-z]|[0-9]+)[.)/] \w|(phòng|ban|tổ|bộ phận|khối|xưởng|phân xưởng|đội|nhóm|chi nhánh|văn phòng"
    r"|trung tâm|nhà máy|công ty|hội đồng|bo phan|phong ban)\b"
)
FOOTER = re.compile(
    r"\(?(nguoi (lap|cham cong|duyet|kiem|phe duyet)|lap bieu|ky[, ]+(va )?(ghi|ho ten|ten|dong dau)|k[yi] hieu"
    r"|ghi chu|chu thich|chu giai|luu y|(so tien |viet )*bang chu|xac nhan|phe duyet)\b"
    r"|(.{0,30}, )?ngay[ .…0-9]+thang[ .…0-9]+nam"
)
SIGNER = re.compile(r"(tong |pho )?giam doc|ke toan( truong)?$|truong (phong|bo phan)|phu trach|thu truong")
OVERTIME = re.compile(r"(tc|ot|lt|gio)$|(so )?(gio )?(tang ca|lam them|them gio|ngoai gio)")
PARTS_OF_A_DAY = {"1", "0.5", "0,5"}
FIGURE = re.compile(r"-?[0-9][0-9., ]*(đ|₫)?|-")
FAMILY_NAMES = re.compile(
    r"(nguyen|tran|le|pham|hoang|huynh|phan|vu|vo|dang|bui|do|ho|ngo|duong|ly|dinh|dao|doan|mai|trinh|truong"
    r"|luong|lam|ha|cao|ta|luu|chu|thai|quach|tong|vuong|phung) \w+"
)
# Each try adds up a whole column.
MOST_SUMS = 5


@dataclass
class Body:
    # Row indexes, from 0.
    records: list[int] = field(default_factory=list)
    # A person's row, and the row of overtime hours under it.
    hours: dict[int, int] = field(default_factory=dict)
    # The first of those that carries no label to say so.
    unlabelled_hours: int | None = None
    skipped: dict[int, Skip] = field(default_factory=dict)


class Sorter:
    def __init__(self, grid: Grid, header: Header, columns: Mapping[str, Column]) -> None:
        self.grid, self.header = grid, header
        positions = header.positions
        self.read = {index: columns[key] for key, index in positions.items()}
        self.about_people = any(
            is_person_name(column) or column.header == CODE.header for column in self.read.values()
        )
        self.code = positions.get(CODE.key) if self.about_people else None
        names = (CODE.key, NAME.key, GIVEN_NAME.key)
        self.required = [index for index, column in self.read.items() if column.required]
        self.identity = (
            [positions[key] for key in names if key in positions]
            if self.about_people
            else self.required or list(self.read)
        )
        self.others = [index for index in self.read if index not in self.identity] + header.day_columns
        self.serial = next((each.index for each in header.headings if each.is_serial and not each.key), None)
        self.labels = {each.index: {header_key(part) for part in each.parts} for each in header.headings}
        self.sums_tried = 0

    def sort(self, *, keep: Collection[int] = (), leave: Collection[int] = ()) -> Body:
        """`keep` and `leave` are the user's corrections, as row numbers."""
        body = Body()
        in_footer = False
        for row in range(self.header.end, len(self.grid.rows)):
            if row + 1 in leave:
                body.skipped[row] = Skip.CHOSEN
            elif not self.grid.rows[row]:
                body.skipped[row] = Skip.EMPTY
            elif self.header.day_columns and self._holds_hours(row, body):
                body.hours[row - 1] = row
            elif row + 1 not in keep and (reason := self._reason(row, body, in_footer)):
                body.skipped[row] = reason
                in_footer = reason == Skip.FOOTER or (in_footer and reason != Skip.HEADER)
            else:
                body.records.append(row)
                in_footer = False
        return body

    def stranded_row(self) -> int | None:
        """A row of data above the header: the first of two tables would be taken for a letterhead."""
        for row in range(self.header.top):
            texts = self._texts(row)
            if self._has_code(row) and len(texts) > 2 and all(index in texts for index in self.identity):
                return row
        return None

    def _text(self, row: int, column: int | None) -> str:
        return "" if column is None else shown(self.grid.cell(row, column))

    def _texts(self, row: int) -> dict[int, str]:
        return {
            index: text
            for index, cell in enumerate(self.grid.rows[row])
            if cell != "" and (text := shown(cell))
        }

    def _has_code(self, row: int) -> bool:
        code = self._text(row, self.code)
        if len(code) < 2 or " " in code or code[0] in "(-" or not re.search(r"[0-9]", code):
            return False
        # A total may count its people in the column of codes.
        return not code.isdecimal() or not any(
            PLAIN_TOTAL.match(normal_form(self._text(row, index))) for index in (*self.identity, self.serial)
        )

    def _reason(self, row: int, body: Body, in_footer: bool) -> Skip | None:
        if self._has_code(row):
            return None
        texts = self._texts(row)
        who = [texts[index] for index in self.identity if index in texts]
        what = {index: texts[index] for index in self.others if index in texts}
        # Formulas copied below the last person show 0 or a dash.
        if all(text in ("0", *DASHES) for text in (*who, *what.values())):
            words = any(
                index != self.serial and len(text) > 1 and not FIGURE.fullmatch(text)
                for index, text in texts.items()
            )
            if not words:
                return Skip.EMPTY
            who, what = [], {}
        if self._repeats_header(texts, first=not body.records):
            return Skip.HEADER
        if self._is_total(texts):
            return Skip.TOTAL
        if self._has_data(texts, who, what):
            only_figures = self.about_people and len(who) == 1 and all(map(FIGURE.fullmatch, what.values()))
            return Skip.GROUP if only_figures and GROUP.match(normal_form(who[0])) else None
        if texts and (in_footer or self._starts_footer(texts, who)):
            return Skip.FOOTER
        if not who and not what:
            return Skip.GROUP
        if not who and self._adds_up(what, body):
            return Skip.TOTAL
        return Skip.GROUP if self._is_note(texts, who, what) else None

    def _repeats_header(self, texts: dict[int, str], *, first: bool) -> bool:
        named = [index for index in self.read if index in texts]
        if named and all(header_key(texts[index]) in self.labels[index] for index in named):
            return len(named) > 1 or len(self.read) == 1
        if self.header.day_row is not None and not named and len(texts) > 4:
            rows = range(self.header.top, self.header.end)
            return any(all(self._text(row, index) == text for index, text in texts.items()) for row in rows)
        if first and texts and all(text in DASHES or UNIT.fullmatch(folded(text)) for text in texts.values()):
            return True
        if not first or not texts or not all(map(GUIDE_CELL.fullmatch, texts.values())):
            return False
        # A B C 1 2 3, (1) (2) (3), or (*) under the columns that must be filled.
        marks = [text.partition("=")[0].strip("()- ") for text in texts.values()]
        figures = [int(mark) for mark in marks if mark.isdecimal()]
        counts_up = figures == list(range(figures[0], figures[0] + len(figures))) if figures else True
        return set(marks) == {"*"} or (len(set(marks)) == len(marks) > 1 and counts_up)

    def _is_total(self, texts: dict[int, str]) -> bool:
        words = [
            index for index, text in texts.items() if not FIGURE.fullmatch(text) and index != self.serial
        ]
        label = texts[words[0]] if words else texts.get(self.serial, "") if self.serial is not None else ""
        if not TOTAL.match(normal_form(label)):
            return False
        # "Tổng" may also start the name of a department, a title, or the text of a transfer.
        others = [index for index in words[1:] if index in self.read]
        if PLAIN_TOTAL.match(normal_form(label)):
            return not any(FAMILY_NAMES.match(folded(texts[index])) for index in others)
        return not others and (self.about_people or not all(index in texts for index in self.identity))

    def _has_data(self, texts: dict[int, str], who: list[str], what: dict[int, str]) -> bool:
        if not who:
            return False
        marks = sum(len(what[index]) <= 5 for index in self.header.day_columns if index in what)
        figures = any(
            column.kind != Kind.TEXT and re.match(r"[-(']?[0-9#]", texts.get(index, ""))
            for index, column in self.read.items()
        )
        all_text = not self.about_people and all(column.kind == Kind.TEXT for column in self.read.values())
        enough_marks = 1 if any(FAMILY_NAMES.match(folded(text)) for text in who) else 5
        return figures or marks >= enough_marks or (all_text and len(who) == len(self.identity))

    def _starts_footer(self, texts: dict[int, str], who: list[str]) -> bool:
        plain = [folded(text) for text in texts.values()]
        if any(FAMILY_NAMES.match(folded(text)) and not FOOTER.match(folded(text)) for text in who):
            return False
        return any(map(FOOTER.match, plain[:2])) or (
            self.about_people
            and len(plain) > 1
            and all(SIGNER.match(text) or FOOTER.match(text) for text in plain)
        )

    def _adds_up(self, what: dict[int, str], body: Body) -> bool:
        """A total with no label."""

        def figure(text: str) -> int:
            return int(re.sub(r"[^0-9]", "", text)[:30] or 0)

        amounts = [index for index in what if index in self.read and self.read[index].kind == Kind.WHOLE]
        self.sums_tried += 1
        return (
            len(body.records) > 1
            and len(amounts) == len(what)
            and self.sums_tried <= MOST_SUMS
            and all(
                figure(what[index]) == sum(figure(self._text(row, index)) for row in body.records)
                for index in amounts
            )
        )

    def _is_note(self, texts: dict[int, str], who: list[str], what: dict[int, str]) -> bool:
        if not who:
            return all(" " in text and not FIGURE.fullmatch(text) for text in what.values())
        # "I" or "A" numbers a department, and may stand in the column of codes.
        words = [text for text in who if not re.fullmatch(r"([IVX]+|[A-Z])\.?", text)]
        if what or len(words) != 1:
            return not what and not words
        if not self.about_people:
            return any(index not in texts for index in self.required) and " " in words[0]
        if GROUP.match(normal_form(words[0])):
            return True
        numbered = self.serial is not None and texts.get(self.serial, "").isdecimal()
        lone_code = self.code in texts and " " not in words[0]
        return not (numbered or lone_code or FAMILY_NAMES.match(folded(words[0])))

    def _holds_hours(self, row: int, body: Body) -> bool:
        if not body.records or body.records[-1] != row - 1:
            return False
        who = {index: text for index in self.identity if (text := self._text(row, index))}
        named = {index: text for index, text in who.items() if not OVERTIME.match(folded(text))}
        if any(text != self._text(row - 1, index) for index, text in named.items()):
            return False
        texts = self._texts(row)
        hours = [texts[index] for index in self.header.day_columns if index in texts]
        beside = {index: text for index, text in texts.items() if index < self.header.day_columns[0]}
        if any(OVERTIME.match(folded(text)) for text in beside.values()):
            return True
        if not hours or not all(re.fullmatch(r"[0-9]{1,2}([.,][0-9]+)? ?[hg]?", text) for text in hours):
            return False
        # Any other label, such as "Chiều" or "Ca đêm", makes it something else.
        if any(index != self.serial and text != self._text(row - 1, index) for index, text in beside.items()):
            return False
        # Halves under halves are a morning and an afternoon.
        above = {self._text(row - 1, index) for index in self.header.day_columns}
        if set(hours) <= PARTS_OF_A_DAY and (named or above & PARTS_OF_A_DAY):
            return False
        # With no label, it is hours only in a sheet that gives each person two rows.
        paired_above = len(body.records) == 1 or body.records[-2] == row - 3
        follows = any(self._text(row + 1, index) for index in self.identity) and (
            self._has_code(row + 1) or self.code is None
        )
        if (paired_above or follows) and body.unlabelled_hours is None:
            body.unlabelled_hours = row
        return paired_above or follows

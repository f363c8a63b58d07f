"""The kinds of document. A new one is a line here: see "Extending" in docs/governance.md."""

from enum import StrEnum
from typing import Self


class Kind(StrEnum):
    # The name that is printed, the sign in a number, and the name on an English screen.
    vietnamese: str
    sign: str
    english: str
    # From the board or the shareholders, it needs their vote.
    binding: bool
    # Printed above the articles, where the body enacts them.
    enacts: str

    def __new__(
        cls, code: str, vietnamese: str, sign: str, english: str, binding: bool = False, enacts: str = ""
    ) -> Self:
        kind = str.__new__(cls, code)
        kind._value_, kind.vietnamese, kind.sign, kind.english = code, vietnamese, sign, english
        kind.binding, kind.enacts = binding, enacts
        return kind

    RESOLUTION = "resolution", "Nghị quyết", "NQ", "Resolution", True, "Quyết nghị"
    DECISION = "decision", "Quyết định", "QĐ", "Decision", True, "Quyết định"
    REGULATION = "regulation", "Quy chế", "QC", "Regulation", True
    CHARTER = "charter", "Điều lệ", "ĐL", "Charter", True
    PROPOSAL = "proposal", "Tờ trình", "TTr", "Proposal"
    MINUTES = "minutes", "Biên bản", "BB", "Minutes"
    BALLOT_COUNT = "ballot-count", "Biên bản kiểm phiếu", "BBKP", "Ballot count"
    REPORT = "report", "Báo cáo", "BC", "Report"
    NOTICE = "notice", "Thông báo", "TB", "Notice"
    LETTER = "letter", "Công văn", "CV", "Official letter"
    DISCLOSURE = "disclosure", "Công bố thông tin", "CBTT", "Disclosure"


KINDS: dict[str, Kind] = {kind.value: kind for kind in Kind}

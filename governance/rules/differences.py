"""What changed between two texts, as the before-and-after table of a correction."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher

from common.rules import display
from governance.rules.checks.dates import states
from governance.rules.content import Annex, Article, Chapter, Column, Item, Table, personal
from governance.rules.layout import printed
from governance.rules.paper import Paper
from governance.rules.plain_text import item_text
from governance.rules.privacy import is_private


@dataclass(frozen=True)
class Difference:
    # The annex that it is in; empty for the main text.
    where: str
    # Empty for an addition.
    before: str
    # Empty for a removal.
    after: str
    private: bool = False


@dataclass(frozen=True)
class _Unit:
    heading: str
    lines: list[str]
    private: bool = False


def differences(old: Paper, new: Paper) -> list[Difference]:
    found = [*_details(old, new), *_compare("", old.content.body, new.content.body)]
    for annex in old.content.annexes:
        kept = new.content.annex(annex.key)
        if kept is None:
            found.append(Difference("", annex.name, ""))
            continue
        if kept.name != annex.name:
            found.append(Difference("", annex.name, kept.name))
        found += _compare(kept.name, annex.body, kept.body, private=annex.private or kept.private)
    return found + [Difference("", "", f"Bổ sung {annex.name}.") for annex in added_annexes(old, new)]


def added_annexes(old: Paper, new: Paper) -> list[Annex]:
    return [annex for annex in new.content.annexes if not old.content.annex(annex.key)]


def correction_table(by_document: Mapping[str, Sequence[Difference]]) -> Table:
    """The same change in several documents takes one row."""
    names: dict[Difference, list[str]] = {}
    for reference, found in by_document.items():
        for each in found:
            names.setdefault(each, []).append(
                f"{each.where}, kèm theo {reference}" if each.where else reference
            )
    rows = [
        [number, ";\n".join(documents), each.before or "—", each.after or "Bãi bỏ."]
        for number, (each, documents) in enumerate(names.items(), 1)
    ]
    titles = ("STT", "Văn bản", "Nội dung trước khi sửa", "Nội dung sau khi sửa")
    return Table([*map(Column, titles)], rows, private=any(each.private for each in names), quoted=True)


def marked_words(before: str, after: str) -> tuple[list[tuple[str, bool]], list[tuple[str, bool]]]:
    """Each side in runs of words, with whether the run changed."""
    old, new = (re.findall(r"\w+\s*|\W\s*", printed(text)) for text in (before, after))
    runs = SequenceMatcher(
        None, [*map(str.strip, old)], [*map(str.strip, new)], autojunk=len(old) > 2000
    ).get_opcodes()
    return (
        [("".join(old[start:end]), tag != "equal") for tag, start, end, _, _ in runs if end > start],
        [("".join(new[start:end]), tag != "equal") for tag, _, _, start, end in runs if end > start],
    )


def _details(old: Paper, new: Paper) -> Iterator[Difference]:
    def lines(paper: Paper) -> dict[str, list[str]]:
        signer = [paper.signer_capacity, paper.signer_for, paper.signer_title, paper.signer_name]
        return {
            "Trích yếu:": [paper.subject],
            "Địa danh:": [paper.place],
            "Kính gửi:": list(paper.content.addressees),
            "Căn cứ:": [basis.text for basis in paper.content.bases],
            "Nơi nhận:": list(paper.content.recipients),
            "Người ký:": [" ".join(filter(None, signer))],
        }

    for (heading, before), after in zip(lines(old).items(), lines(new).values(), strict=True):
        if before != after:
            yield _changed("", _Unit(heading, before), _Unit(heading, after))
    for heading, name in (("Có hiệu lực từ", "in_force_on"), ("Áp dụng từ", "applies_from")):
        was, now = getattr(old, name), getattr(new, name)
        # A date that the corrected text now states already has its row.
        if was != now and not (now and states(new, now) and not states(old, now)):
            was_text, now_text = (f"{heading} ngày {display.day(day)}." if day else "" for day in (was, now))
            yield Difference("", was_text, now_text)


def _compare(
    where: str, old: Sequence[Item], new: Sequence[Item], *, private: bool = False
) -> Iterator[Difference]:
    before, after = _units(old, private), _units(new, private)
    for key in {**after, **before}:
        if before.get(key) != after.get(key):
            yield _changed(where, before.get(key), after.get(key))


def _changed(where: str, old: _Unit | None, new: _Unit | None) -> Difference:
    """Under the heading, only the paragraphs or rows that differ."""
    before, after = old.lines if old else [], new.lines if new else []
    runs = [
        run for run in SequenceMatcher(None, before, after, autojunk=False).get_opcodes() if run[0] != "equal"
    ]
    gone = [line for _, start, end, _, _ in runs for line in before[start:end]]
    come = [line for _, _, _, start, end in runs for line in after[start:end]]
    retitled = bool(old and new and old.heading != new.heading)

    def side(unit: _Unit | None, lines: list[str], other: list[str]) -> str:
        if not unit or (other and not lines and not retitled):
            return ""
        return "\n".join(filter(None, [unit.heading, *lines]))

    private = any(unit.private for unit in (old, new) if unit)
    return Difference(where, side(old, gone, come), side(new, come, gone), private)


def _units(body: Sequence[Item], private: bool) -> dict[str, _Unit]:
    units: dict[str, _Unit] = {}
    for item in body:
        key, heading, blocks = "", "", []
        if isinstance(item, Chapter):
            key, heading = f"chapter {item.number}", item_text(item)
        elif isinstance(item, Article):
            key, heading, blocks = (
                f"article {item.number}",
                f"Điều {item.number}. {item.title}".strip(),
                [*item.blocks],
            )
        else:
            blocks = [item]
        unit = units.get(key, _Unit(heading, [], private))
        listed = any(isinstance(block, Table) and is_private(block) for block in blocks)
        units[key] = _Unit(
            heading, unit.lines + [line for block in blocks for line in _lines(block)], unit.private or listed
        )
    return units


def _lines(block: str | Table) -> list[str]:
    if isinstance(block, str):
        return [block]
    rows = [[column.title for column in block.columns], *block.rows, *([block.total] if block.total else [])]
    return [
        " | ".join(
            personal(printed(cell)) if column.personal else cell
            for cell, column in zip(row, block.columns, strict=True)
        )
        for row in rows
    ]

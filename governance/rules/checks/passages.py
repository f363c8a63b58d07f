"""A draft cut into passages, each knowing where it stands."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from common.rules.messages import Message
from governance.rules.content import Article, Chapter, Content, Table, anchor
from governance.rules.findings import Finding
from governance.rules.layout import CLAUSE
from governance.rules.paper import Paper


@dataclass(frozen=True)
class Cited:
    """An issued document of the register."""

    id: int
    number: str
    signed_on: date
    repealed_on: date | None
    # Read only when an article of it is cited.
    content: Callable[[], Content]


@dataclass(frozen=True)
class Place:
    name: str
    part: str = ""
    article: Article | None = None

    def error(self, code: str, template: str, /, **values: Any) -> Finding:
        return Finding(code, Message(template, values), True, self.name, self._anchor)

    def warning(self, code: str, template: str, /, **values: Any) -> Finding:
        return Finding(code, Message(template, values), False, self.name, self._anchor)

    @property
    def _anchor(self) -> str:
        return anchor(self.part, self.article.number if self.article else "")


HEAD, BASES = Place(""), Place("Căn cứ")


@dataclass(frozen=True)
class Draft:
    # Its `signed_on` and `in_force_on` are filled in, with today where the draft leaves them open.
    paper: Paper
    today: date
    register: Sequence[Cited] = ()
    # The signer's name in the people records.
    signer_on_record: str = ""
    # It will be read outside the office.
    public: bool = False
    # The company's own phone and e-mail, which are nobody's personal data.
    company_contacts: Sequence[str] = ()

    @property
    def signed_on(self) -> date:
        return self.paper.signed_on or self.today

    @cached_property
    def sentences(self) -> list[tuple[Place, str]]:
        content = self.paper.content
        found = [(Place("Trích yếu"), self.paper.subject), *((BASES, basis.text) for basis in content.bases)]
        found += [(Place("Kính gửi"), text) for text in content.addressees]
        found += [(Place(annex.name, annex.key), annex.title) for annex in content.annexes]
        found += [(place, block) for place, block in self._blocks() if isinstance(block, str)]
        return found + [(Place("Nơi nhận"), text) for text in content.recipients]

    @cached_property
    def tables(self) -> list[tuple[Place, Table]]:
        return [(place, block) for place, block in self._blocks() if isinstance(block, Table)]

    @cached_property
    def passages(self) -> list[tuple[Place, str]]:
        """Sentences and table rows. A table of corrections quotes faults on purpose, so it is left out."""
        own = [(place, table) for place, table in self.tables if not table.quoted]
        return self.sentences + [(place, " | ".join(row)) for place, table in own for row in table.rows]

    def place(self, part: str, article: Article | None = None, clause: str = "") -> Place:
        annex = self.paper.content.annex(part)
        names = [annex.label or annex.title] if annex else []
        names += [f"Điều {article.number}"] if article else []
        names += [f"khoản {clause}"] if clause else []
        return Place(", ".join(names) or "Nội dung", part, article)

    def _blocks(self) -> Iterator[tuple[Place, str | Table]]:
        for part, body in self.paper.content.parts().items():
            for item in body:
                if not isinstance(item, Article):
                    yield self.place(part), item.title if isinstance(item, Chapter) else item
                    continue
                clause = ""
                for block in (item.title, *item.blocks):
                    if isinstance(block, str) and (match := CLAUSE.match(block)):
                        clause = match[1] or match[2]
                    yield self.place(part, item, clause), block

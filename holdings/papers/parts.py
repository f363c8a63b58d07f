"""Wording that the documents share."""

import re
from dataclasses import replace

from common.rules.display import number
from common.rules.words import amount_in_words
from esop.models import Programme
from governance.rules.content import Article, Basis, Block, personal
from governance.selectors import basis, standard_bases
from people.models import Person

# Twelve digits. The first three are a province's code, which is under 100 and never 000.
PERSONAL_NUMBER = re.compile(r"0(?!00)[0-9]{2}(?P<code>[0-3])(?P<year>[0-9]{2})[0-9]{6}")


def money(amount: int) -> str:
    return f"{number(amount)} đồng (bằng chữ: {amount_in_words(amount)})"


def honorific(person: Person) -> str:
    """The records hold no gender, but a personal identification number does: its fourth digit is odd for a woman.

    That digit also gives the century, and the next two the year. It is trusted only if they fit the date of birth.
    """
    found = PERSONAL_NUMBER.fullmatch(person.id_number)
    if found and person.birth_date and not person.foreigner:
        century, woman = divmod(int(found["code"]), 2)
        if 1900 + 100 * century + int(found["year"]) == person.birth_date.year:
            return "bà" if woman else "ông"
    return "ông/bà"


def addressed(person: Person) -> str:
    return f"{honorific(person).capitalize()} {person.full_name}"


def named(person: Person) -> str:
    identity = f", số định danh {personal(person.id_number)}" if person.id_number else ""
    return f"{honorific(person)} {person.full_name} (mã nhân viên {person.code}{identity}), thuộc {person.company.name}"


def bases(programme: Programme, article: str) -> list[Basis]:
    """`article` is the regulation's, such as "9" or "8.2", if it is known."""
    regulation = Basis(f"Quy chế chương trình {programme.name}")
    if document := programme.regulation:
        regulation = basis(document)
        if article:
            whole, _dot, clause = article.partition(".")
            place = f"khoản {clause} Điều {whole}" if clause else f"Điều {whole}"
            attached = "Quy chế ban hành kèm theo " if document.content.regulation else ""
            regulation = replace(regulation, text=f"{place} {attached}{regulation.text}")
    return [*standard_bases(programme.company), regulation]


def articles(*parts: tuple[str, list[Block]]) -> list[Article]:
    """Locked, since the ledger is written from the same figures."""
    present = [(title, blocks) for title, blocks in parts if blocks]
    return [Article(index, title, blocks, locked=True) for index, (title, blocks) in enumerate(present, 1)]

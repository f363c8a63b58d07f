"""Wording that the documents share."""

from common.rules.display import number
from common.rules.words import amount_in_words
from esop.models import Programme
from governance.rules.content import Article, Basis, Block, personal
from governance.selectors import basis, standard_bases
from people.models import Person


def money(amount: int) -> str:
    return f"{number(amount)} đồng (bằng chữ: {amount_in_words(amount)})"


def named(person: Person) -> str:
    identity = f", số định danh {personal(person.id_number)}" if person.id_number else ""
    return f"ông/bà {person.full_name} (mã nhân viên {person.code}{identity}), thuộc {person.company.name}"


def bases(programme: Programme) -> list[Basis]:
    regulation = (
        basis(programme.regulation)
        if programme.regulation
        else Basis(f"Quy chế chương trình {programme.name}")
    )
    return [*standard_bases(programme.company), regulation]


def articles(*parts: tuple[str, list[Block]]) -> list[Article]:
    """Locked, since the ledger is written from the same figures."""
    present = [(title, blocks) for title, blocks in parts if blocks]
    return [Article(index, title, blocks, locked=True) for index, (title, blocks) in enumerate(present, 1)]

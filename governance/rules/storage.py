"""Content as JSON."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from governance.rules.content import Annex, Article, Basis, Chapter, Column, Content, Item, Table


def to_json(content: Content) -> dict[str, Any]:
    return {
        "body": [_item_to_json(item) for item in content.body],
        "bases": [asdict(basis) for basis in content.bases],
        "annexes": [{**vars(annex), "body": [*map(_item_to_json, annex.body)]} for annex in content.annexes],
        "recipients": list(content.recipients),
        "addressees": list(content.addressees),
        "english_title": content.english_title,
    }


def from_json(stored: Mapping[str, Any]) -> Content:
    return Content(
        body=[_item(item) for item in stored.get("body", ())],
        bases=[Basis(**basis) for basis in stored.get("bases", ())],
        annexes=[
            Annex(**{**each, "body": [*map(_item, each["body"])]}) for each in stored.get("annexes", ())
        ],
        recipients=stored.get("recipients", ()),
        addressees=stored.get("addressees", ()),
        english_title=stored.get("english_title", ""),
    )


def _item_to_json(item: Item) -> Any:
    if isinstance(item, Table):
        return {
            "is": "table",
            "columns": [asdict(column) for column in item.columns],
            "rows": [list(row) for row in item.rows],
            "total": list(item.total),
            "private": item.private,
            "quoted": item.quoted,
        }
    if isinstance(item, Article):
        return {"is": "article", **vars(item), "blocks": [*map(_item_to_json, item.blocks)]}
    return {"is": "chapter", **vars(item)} if isinstance(item, Chapter) else str(item)


def _item(stored: Any) -> Any:
    if isinstance(stored, str):
        return stored
    if stored["is"] == "table":
        columns = [Column(**column) for column in stored["columns"]]
        return Table(columns, stored["rows"], stored["total"], stored["private"], stored.get("quoted", False))
    if stored["is"] == "article":
        return Article(stored["number"], stored["title"], [*map(_item, stored["blocks"])], stored["locked"])
    return Chapter(stored["number"], stored["title"])

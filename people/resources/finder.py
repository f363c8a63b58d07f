from collections import defaultdict
from collections.abc import Iterable

from common.rules.messages import N_, Message
from common.rules.text import folded, normal_form
from common.sheets.importer import Fault, Plan, Row
from people.models import Person


class PersonFinder:
    """Turns a row's `code` and `name` into a person, or adds to the plan a fault that says why not."""

    def __init__(self, persons: Iterable[Person], plan: Plan, *, once_each: bool = True) -> None:
        self.plan = plan
        self.once_each = once_each
        self.first_rows: dict[int, int] = {}
        self.by_code: dict[str, list[Person]] = defaultdict(list)
        self.by_name: dict[str, list[Person]] = defaultdict(list)
        for person in persons:
            self.by_code[normal_form(person.code)].append(person)
            self.by_name[normal_form(person.full_name)].append(person)

    def find(self, row: Row) -> Person | None:
        code, name = row.get("code", ""), row.get("name", "")
        matches = self.by_code.get(normal_form(code), []) if code else self.by_name.get(normal_form(name), [])
        named = [person for person in matches if not name or folded(person.full_name) == folded(name)]
        where, values = "code" if code else "name", {"code": code, "name": name}
        if not matches:
            template = N_("Nobody here has the code or name “{value}”. Add the person first, or correct it.")
            values = {"value": code or name}
        elif not named:
            template = N_("The code {code} belongs to {known}, but this row says {name}.")
            where, values = "name", {**values, "known": matches[0].full_name}
        elif len(named) > 1:
            template = N_("Several people match this row: {people}. Give both the staff code and the name.")
            values = {"people": ", ".join(map(str, named))}
        elif self.once_each and self.first_rows.setdefault(named[0].pk, row.number) != row.number:
            template = N_("{person} is already on row {first}. Keep one of the two rows.")
            values = {"person": str(named[0]), "first": self.first_rows[named[0].pk]}
        else:
            return named[0]
        self.plan.faults.append(Fault(row, where, Message(template, values)))
        return None

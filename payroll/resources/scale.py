"""A policy's salary scale and coefficients."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import Decimal

from django import forms
from django.utils.translation import gettext_lazy as _

from common.access import Viewer
from common.rules import display
from common.rules.messages import N_, Message, Refusal
from common.rules.text import normal_form
from common.sheets.importer import (
    Change,
    Column,
    Fault,
    Importer,
    Kind,
    Line,
    Plan,
    Row,
    register_importer,
)
from payroll.models import PayPolicy, ScaleRow
from payroll.rules.lines import LARGEST
from payroll.services import policies
from people.models import Company


@register_importer
class ScaleImporter(Importer):
    name = "salary-scale"
    title = _("Salary scale and coefficients")
    roles = policies.EDITORS
    columns = (
        Column("title", "Chức danh", synonyms=("Chức vụ", "Vị trí"), required=True, max_length=150),
        Column("grade", "Bậc lương", synonyms=("Bậc",), max_length=20),
        Column("salary", "Mức lương", Kind.WHOLE, synonyms=("Lương",)),
        Column("coefficient", "Hệ số", Kind.NUMBER, synonyms=("Hệ số trách nhiệm",)),
    )

    @classmethod
    def option_fields(cls, company: Company, viewer: Viewer | None) -> dict[str, forms.Field]:
        versions = company.pay_policies.filter(document=None)
        return {"policy": forms.ModelChoiceField(versions, label=_("Pay policy"), initial=versions.first())}

    @property
    def version(self) -> PayPolicy:
        return self.options.get("policy") or self.company.pay_policies.get(is_default=True)

    def choices(self) -> Mapping[str, Collection[str]]:
        return {"title": list(self.company.titles.values_list("name", flat=True))}

    def template_rows(self) -> Iterable[Row]:
        for number, row in enumerate(self.version.scale.select_related("title"), 2):
            yield Row(
                number,
                {
                    "title": row.title.name,
                    "grade": row.grade,
                    "salary": row.salary,
                    "coefficient": row.coefficient,
                },
            )

    def plan(self, rows: Sequence[Row]) -> Plan:
        if not policies.is_editable(self.version):
            raise Refusal(
                N_("This version can no longer be changed. Make a new version from it."), field="policy"
            )
        plan, seen, assumed = Plan(work=[]), set(), []
        titles = {normal_form(each.name): each for each in self.company.titles.all()}
        stored = {(each.title_id, each.grade): each for each in self.version.scale.all()}
        for row in rows:
            title, grade = titles.get(normal_form(row.values["title"])), row.get("grade", "")
            if title is None:
                template = N_("The company has no job title “{value}”. Add it first, or correct it.")
                plan.faults.append(Fault(row, "title", Message(template, {"value": row.values["title"]})))
                continue
            entry = stored.get((title.pk, grade)) or ScaleRow(title=title, grade=grade)
            before = entry.salary, entry.coefficient
            entry.salary, entry.coefficient = (
                row.get("salary", entry.salary),
                row.get("coefficient", entry.coefficient),
            )
            if (title.pk, grade) in seen:
                plan.faults.append(
                    Fault(row, "title", Message(N_("The scale already has this title and grade.")))
                )
            elif not 0 <= entry.salary < LARGEST:
                plan.faults.append(Fault(row, "salary", Message(N_("This salary cannot be used."))))
            elif not 0 <= entry.coefficient < 10_000 or entry.coefficient % Decimal("0.001"):
                plan.faults.append(
                    Fault(
                        row,
                        "coefficient",
                        Message(N_("A coefficient is from 0 to 9.999, with at most three decimals.")),
                    )
                )
            else:
                entry.coefficient = entry.coefficient.quantize(Decimal("0.001"))
                change = (
                    Change.ADD
                    if not entry.pk
                    else Change.SAME
                    if before == (entry.salary, entry.coefficient)
                    else Change.UPDATE
                )
                plan.lines.append(
                    Line(
                        row,
                        change,
                        str(entry),
                        f"{display.dong(entry.salary)}; {display.number(entry.coefficient)}",
                    )
                )
                plan.work += [entry] if change != Change.SAME else []
            seen.add((title.pk, grade))
            if not entry.pk and row.get("coefficient") is None:
                assumed.append(str(entry))
        if assumed:
            template = N_("These rows have no coefficient, so they get 1: {rows}.")
            plan.notices.append(Message(template, {"rows": ", ".join(assumed)}))
        return plan

    def apply(self, plan: Plan) -> None:
        policies.save_scale_rows(actor=self.actor, version=self.version, rows=plan.work)

    def done_url(self) -> str:
        return self.version.get_absolute_url()

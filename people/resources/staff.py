"""The staff sheet: its columns, its template, and its import."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from django import forms
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from common.access import Role, Viewer
from common.forms import DayField
from common.sheets.importer import CODE, NAME, Column, Importer, Kind, Plan, Row, register_importer
from people.models import Company
from people.resources.staff_plan import KIND_NAMES, StaffPlanner, StaffRecord, staff_records
from people.services.staff import apply_staff_changes

COLUMNS = (
    replace(CODE, required=True),
    replace(NAME, required=True),
    Column("department", "Phòng ban", synonyms=("Bộ phận", "Phòng", "Đơn vị", "Phòng/Ban"), max_length=150),
    Column("title", "Chức danh", synonyms=("Chức vụ", "Vị trí", "Vị trí công việc"), max_length=150),
    Column(
        "start", "Ngày vào làm", Kind.DATE, ("Ngày vào", "Ngày vào công ty", "Ngày nhận việc", "Ngày bắt đầu")
    ),
    Column("end", "Ngày nghỉ việc", Kind.DATE, ("Ngày thôi việc",)),
    Column(
        "salary", "Lương hợp đồng", Kind.WHOLE, ("Lương cơ bản", "Mức lương", "Lương HĐLĐ", "Lương chính")
    ),
    Column("dependants", "Số người phụ thuộc", Kind.WHOLE, ("Người phụ thuộc", "Số NPT", "NPT")),
    Column("schedule", "Lịch làm việc"),
    Column(
        "bank_account", "Số tài khoản", Kind.DIGITS, ("STK", "Số TK", "Tài khoản ngân hàng"), max_length=34
    ),
    Column("bank_name", "Ngân hàng", max_length=100),
    Column("kind", "Loại hợp đồng", synonyms=("Loại HĐ", "Loại HĐLĐ")),
    Column("fixed_allowance", "Phụ cấp cố định", Kind.WHOLE),
    Column("effective", "Áp dụng từ", Kind.DATE, ("Ngày áp dụng", "Ngày hiệu lực")),
    Column("birth_date", "Ngày sinh", Kind.DATE),
    Column("id_number", "Số CCCD", Kind.DIGITS, ("CCCD", "Số căn cước"), length=12, max_length=20),
    Column("tax_code", "Mã số thuế", Kind.DIGITS, ("MST",), max_length=20),
    Column("insurance_number", "Mã số BHXH", Kind.DIGITS, ("Số sổ BHXH",), length=10, max_length=20),
    Column("phone", "Điện thoại", Kind.DIGITS, ("Số điện thoại", "SĐT"), length=10, max_length=40),
    Column("email", "Email", synonyms=("Thư điện tử",), max_length=254),
    Column("clock_number", "Mã máy chấm công", synonyms=("Mã chấm công",), max_length=20),
    Column("union_member", "Đoàn viên công đoàn", Kind.FLAG, ("Đoàn viên",)),
)


@register_importer
class StaffImporter(Importer):
    name = "staff"
    title = _("Import staff")
    roles = (Role.HR_CLERK,)
    columns = COLUMNS

    @classmethod
    def option_fields(cls, company: Company, viewer: Viewer | None) -> dict[str, forms.Field]:
        help_text = _("Needed only when the file changes the terms of someone who has already been paid.")
        return {"effective": DayField(label=_("Changes apply from"), required=False, help_text=help_text)}

    def choices(self) -> Mapping[str, Collection[str]]:
        schedules = self.company.schedules.values_list("name", flat=True)
        return {"schedule": list(schedules), "kind": list(KIND_NAMES.values())}

    def template_rows(self) -> Iterable[Row]:
        return [Row(number, _values(record)) for number, record in enumerate(staff_records(self.company), 2)]

    def plan(self, rows: Sequence[Row]) -> Plan:
        return StaffPlanner(self.actor, self.company, self.options.get("effective")).plan_rows(rows)

    def apply(self, plan: Plan) -> None:
        apply_staff_changes(actor=self.actor, company=self.company, changes=plan.work)

    def done_url(self) -> str:
        return reverse("people:persons")


def _values(record: StaffRecord) -> dict[str, Any]:
    person, contract = record.person, record.latest
    values = {column.key: getattr(person, column.key, None) for column in COLUMNS}
    values |= {"name": person.full_name, "dependants": len(record.dependants)}
    if contract:
        values |= {
            "department": contract.department.name,
            "title": contract.title.name,
            "schedule": contract.schedule.name,
            "kind": KIND_NAMES[contract.kind],
            "salary": contract.salary,
            "fixed_allowance": contract.fixed_allowance,
            "start": record.joined,
            "end": record.left,
        }
    return values

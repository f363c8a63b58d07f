from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from common.access import Role
from common.rules.messages import Refusal
from common.sheets.services import import_file
from people.models import Appointment, Dependant, Office, Person, PersonEvent
from people.services import companies, events, persons
from tests.factories import appoint, hire, make_user

DAY = date(2026, 4, 18)


@pytest.fixture
def me(company):
    return hire(company, "A1")


@pytest.fixture
def clerk(company, me):
    return make_user(company, Role.HR_CLERK, person=me)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("code", "A9"),
        ("clock_number", "7"),
        ("union_member", True),
        ("foreigner", True),
        ("birth_date", date(1990, 1, 1)),
        ("group_service_from", date(2001, 1, 1)),
    ],
)
def test_a_colleague_changes_the_details_that_ones_pay_depends_on(company, me, clerk, name, value):
    setattr(me, name, value)
    with pytest.raises(Refusal, match="colleague") as refused:
        persons.save_person(actor=clerk, person=me)
    assert refused.value.field == name
    persons.save_person(actor=make_user(company, Role.HR_CLERK), person=me)
    me.phone = "0900000001"
    persons.save_person(actor=clerk, person=me)
    assert Person.objects.values_list(name, "phone").get() == (value, "0900000001")


def test_nobody_records_their_own_post_departure_discipline_or_dependant(company, me, clerk):
    post = appoint(me, Office.DEPUTY_CEO)
    discipline = PersonEvent.objects.create(person=me, kind="discipline", day=DAY)
    chair = Appointment(person=me, company=company, title=company.titles.get(office="chair"), start=DAY)
    for service, given in [
        (persons.save_appointment, {"appointment": chair}),
        (persons.delete_appointment, {"appointment": post}),
        (persons.save_dependant, {"dependant": Dependant(person=me, first_month=DAY)}),
        (persons.delete_person, {"person": me}),
        (events.record_event, {"event": PersonEvent(person=me, kind="job-loss", day=DAY)}),
        (events.withdraw_event, {"event": discipline, "reason": "Xóa"}),
    ]:
        with pytest.raises(Refusal, match="their own pay"):
            service(actor=clerk, **given)
    assert (me.appointments.get(), me.events.get(), me.dependants.count()) == (post, discipline, 0)


def test_nobody_changes_their_own_week_or_office(company, me, clerk):
    contract = me.contracts.get()
    contract.schedule.friday, contract.title.office = Decimal("0.0"), Office.CEO
    for record in (contract.schedule, contract.title):
        with pytest.raises(Refusal, match="a colleague must"):
            companies.save_setting(actor=clerk, record=record)
        companies.save_setting(actor=make_user(company, Role.ADMINISTRATOR), record=record)
        record.name += " mới"
        companies.save_setting(actor=clerk, record=record)
    assert me.contracts.values_list("schedule__friday", "title__name").get() == (0, "Chuyên viên mới")


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("staff", "Mã NV;Họ và tên;Lương hợp đồng\nA1;Trần Thị Mơ;30.000.000"),
        ("staff", "Mã NV;Họ và tên;Ngày nghỉ việc\nA1;Trần Thị Mơ;18/04/2026"),
        ("staff", "Mã NV;Họ và tên;Đoàn viên\nA1;Trần Thị Mơ;x"),
        ("persons", "Mã NV;Họ và tên;Người nước ngoài\nA1;Trần Thị Mơ;x"),
        ("contracts", "Mã NV;Từ ngày;Lương hợp đồng\nA1;01/01/2020;30.000.000"),
        ("appointments", "Mã NV;Chức danh;Từ ngày\nA1;Tổng Giám đốc;01/01/2026"),
        ("schedules", "Tên;Thứ Sáu\nT2-T6;Ngày nghỉ"),
    ],
)
def test_no_file_changes_its_importers_own_terms(company, clerk, name, content):
    with pytest.raises(Refusal, match=r"(?s)2.*colleague"):
        import_file(actor=clerk, company=company, name=name, content=content.encode(), filename="file.csv")


def test_ones_own_page_offers_no_button_that_would_be_refused(company, me, clerk, client_as):
    for person, offered in ((me, False), (hire(company), True)):
        page = client_as(clerk).get(person.get_absolute_url()).text
        assert (reverse("people:add_contract", args=[person.pk]) in page) == offered

from datetime import date

import pytest

from common.access import Role
from common.rules.dates import Month
from common.rules.messages import Refusal
from common.sheets.services import import_file
from common.wording import say
from people import hooks, selectors
from people.models import Contract, Person
from tests.examples import SAMPLES
from tests.factories import make_user

HEADER = "Mã NV,Họ và tên,Phòng ban,Chức danh,Ngày vào làm,Ngày nghỉ việc,Lương hợp đồng,Số người phụ thuộc,Áp dụng từ"
FIRST = "A1,Lê Thị Mơ,Kho,Thủ kho,03/04/2020,,10.000.000,1,"


def load(company, *lines, actor=None):
    content = "\n".join([HEADER, *lines]).encode()
    return import_file(
        actor=actor, company=company, name="staff", content=content, filename="nv.csv", options={}
    )


def terms():
    return list(Contract.objects.values_list("start", "end", "salary"))


@pytest.fixture
def paid_to_march(monkeypatch):
    monkeypatch.setattr(hooks, "paid_through", [lambda company: date(2026, 3, 31)])


def test_the_sample_is_stored_once_however_often_it_is_imported(company):
    content = (SAMPLES / "staff.csv").read_bytes()
    for _ in range(2):
        import_file(
            actor=None, company=company, name="staff", content=content, filename="staff.csv", options={}
        )
    guard = Person.objects.get(code="NV00018")
    contract = guard.contracts.get()
    assert (Person.objects.count(), Contract.objects.count(), company.departments.count()) == (24, 24, 4)
    assert (contract.schedule.name, contract.end, contract.salary) == ("T2-T7", date(2026, 4, 18), 7_400_000)
    assert (guard.bank_account, guard.events.get().kind) == ("008886809823", "left")
    assert sum(selectors.dependant_counts(company, Month(2026, 4)).values()) == 8


def test_a_typo_is_corrected_in_place_before_anything_is_paid(company):
    load(company, FIRST)
    load(company, FIRST.replace("10.000.000,1", "11.000.000,0"))
    assert terms() == [(date(2020, 4, 3), None, 11_000_000)]
    assert selectors.dependant_counts(company, Month(2026, 4)) == {}


def test_a_change_after_pay_needs_its_date_and_keeps_the_past(company, paid_to_march):
    load(company, FIRST)
    raised = FIRST.replace("10.000.000,1", "12.000.000,2")
    with pytest.raises(Refusal) as refusal:
        load(company, raised)
    assert "Áp dụng từ" in say(refusal.value)
    for _ in range(2):
        load(company, raised + "16/04/2026")
    assert terms() == [
        (date(2020, 4, 3), date(2026, 4, 15), 10_000_000),
        (date(2026, 4, 16), None, 12_000_000),
    ]
    assert [sum(selectors.dependant_counts(company, Month(2026, month)).values()) for month in (3, 4)] == [
        1,
        2,
    ]


def test_a_leaving_date_ends_the_contract_and_a_later_start_hires_again(company):
    load(company, FIRST)
    load(company, FIRST.replace("2020,,", "2020,18/04/2026,"))
    load(company, FIRST.replace("03/04/2020", "01/09/2026"))
    assert terms() == [
        (date(2020, 4, 3), date(2026, 4, 18), 10_000_000),
        (date(2026, 9, 1), None, 10_000_000),
    ]


@pytest.mark.parametrize(
    ("line", "column", "cause"),
    [
        ("A2,Vũ Văn Ba,Kho,Thủ kho,31/02/2020,,9000000,0,", "Ngày vào làm", "31/02/2020"),
        ("A2,Vũ Văn Ba,Kho,Thủ kho,03/04/2020,,chín triệu,0,", "Lương hợp đồng", "chín triệu"),
        ("A2,Vũ Văn Ba,Kho,Thủ kho,03/04/2020,,-9000000,0,", "Lương hợp đồng", "-9.000.000"),
        ("A2,Vũ Văn Ba,Kho,Thủ kho,03/04/2020,01/01/2020,9000000,0,", "Ngày nghỉ việc", "không được trước"),
        ("A2,Vũ Văn Ba,,Thủ kho,03/04/2020,,9000000,0,", "Phòng ban", "cần có"),
        ("a1,Vũ Văn Ba,Kho,Thủ kho,03/04/2020,,9000000,0,", "Mã NV", "dòng 2"),
    ],
)
def test_a_faulty_file_names_its_row_column_and_cause_and_stores_nothing(company, line, column, cause):
    with pytest.raises(Refusal) as refusal:
        load(company, FIRST, line)
    text = say(refusal.value)
    assert "dòng 3" in text.lower()
    assert column in text
    assert cause in text
    assert not Person.objects.exists()
    assert not company.departments.exists()


def test_a_clerk_cannot_raise_their_own_pay_through_a_file(company):
    load(company, FIRST)
    clerk = make_user(company, Role.HR_CLERK, person=Person.objects.get())
    load(company, FIRST, actor=clerk)
    with pytest.raises(Refusal) as refusal:
        load(company, FIRST.replace("10.000.000", "90.000.000"), actor=clerk)
    assert "tự sửa lương" in say(refusal.value)

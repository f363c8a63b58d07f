import pytest

from common.rules.dates import Month
from common.rules.messages import Refusal
from common.sheets.services import import_file
from payroll.models import OneOff
from payroll.selectors.policies import coefficients
from tests.payroll.factories import (
    draft_month,
)

MARCH = Month(2026, 3)


def load(company, name, text, **options):
    return import_file(
        actor=None, company=company, name=name, content=text.encode(), filename="a.csv", options=options
    )


def test_importing_one_offs_twice_changes_nothing_and_a_fault_stores_nothing(company, person):
    good = "Mã NV,Khoản,Số tiền,Lý do\nA1,thưởng,1.500.000,Tết\n"
    with pytest.raises(Refusal, match="Phạt"):
        load(company, "one-offs", good + "A1,Phạt,5,\n", month="03/2026")
    assert not OneOff.objects.exists()
    for _again in range(2):
        load(company, "one-offs", good, month="03/2026")
    assert draft_month(company, MARCH).gross == 23_500_000


def test_importing_the_scale(company, person):
    load(
        company,
        "salary-scale",
        'Chức danh,Mức lương,Hệ số\nchuyên viên,13.000.000,"1,65"\n',
        policy=company.pay_policies.get().pk,
    )
    assert {key: str(value) for key, value in coefficients(company, MARCH.last_day).items()} == {
        person.pk: "1.650"
    }


def test_a_scale_row_with_no_coefficient_is_named(company, person):
    text = "Chức danh,Bậc,Mức lương,Hệ số\nChuyên viên,1,13000000,\nChuyên viên,2,14000000,2\n"
    plan = load(company, "salary-scale", text, policy=company.pay_policies.get().pk).plan
    assert [str(each) for each in plan.notices] == [
        "These rows have no coefficient, so they get 1: Chuyên viên 1."
    ]

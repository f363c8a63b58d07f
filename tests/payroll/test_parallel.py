import re
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from common.access import Role
from common.rules.dates import Month
from common.rules.messages import Refusal
from common.sheets.importer import Change
from common.sheets.services import import_file
from common.sheets.writer import Sheet, write_workbook
from payroll.selectors.parallel import compare, sheet_for, summarise
from tests.factories import hire, make_user
from tests.payroll.factories import draft_month
from timesheets.services import set_marks

APRIL = Month(2026, 4)
HEADER = ["STT", "Mã NV", "Họ và tên", "Ngày công", "Tổng thu nhập", "BHXH (8%)", "Thuế TNCN", "Thực lĩnh"]
# 22.000.000 − 10,5% insurance − 5% of (19.690.000 − 15.500.000).
AGREEING = [20, 22_000_000, 1_760_000, 209_500, 19_480_500]


@pytest.fixture
def run(company):
    hire(company, "A1", "Lê Văn An"), hire(company, "A2", "Lê Thị Bình")
    return draft_month(company, APRIL)


def workbook(*rows, header=HEADER):
    numbered = [[number, *row] for number, row in enumerate(rows, 1)]
    return write_workbook([Sheet("Lương", header, numbered, heading=["BẢNG LƯƠNG THÁNG 04/2026"])])


def upload(company, content):
    options = {"month": APRIL}
    return import_file(
        actor=None,
        company=company,
        name="parallel-run",
        content=content,
        filename="luong.xlsx",
        options=options,
    )


def differences(run):
    people = compare(run, sheet_for(run))
    return {
        (each.code, pair.figure.key): pair.difference
        for each in people
        for pair in each.pairs
        if pair.differs()
    }


def test_only_what_differs_is_listed_and_computing_again_settles_it(company, run):
    one_day_unpaid = [19, 20_900_000, 1_760_000, 154_500, 18_435_500]
    content = workbook(["A1", "Lê Văn An", *AGREEING], ["A2", "Lê Thị Bình", *one_day_unpaid])
    upload(company, content)
    assert differences(run) == {
        ("A2", "paid_days"): 1,
        ("A2", "gross"): 1_100_000,
        ("A2", "income_tax"): 55_000,
        ("A2", "payable"): 1_045_000,
    }
    set_marks(actor=None, person=company.persons.get(code="A2"), marks={APRIL.day(2): "KL"})
    assert differences(draft_month(company, APRIL)) == {}
    assert {line.change for line in upload(company, content).plan.lines} == {Change.SAME}


def test_people_on_one_side_only_are_differences(company, run):
    rows = [["A1", "Lê Văn An", 22_000_000], ["Z9", "Hà Văn Lạ", 5_000_000]]
    upload(company, workbook(*rows, header=[*HEADER[:3], "Tổng lương"]))
    assert differences(run) == {("A2", "gross"): 22_000_000, ("Z9", "gross"): -5_000_000}


def test_someone_added_after_the_upload_is_found_by_code(company, run):
    rows = [
        ["A1", "Lê Văn An", 22_000_000],
        ["A2", "Lê Thị Bình", 22_000_000],
        ["z9", "Hà Văn Lạ", 5_000_000],
    ]
    upload(company, workbook(*rows, header=[*HEADER[:3], "Tổng lương"]))
    hire(company, "Z9", "Hà Văn Lạ")
    again = draft_month(company, APRIL)
    assert differences(again) == {("z9", "gross"): 17_000_000}
    (total,) = summarise(again, sheet_for(again), 0).totals
    assert (total.theirs, total.ours) == (49_000_000, 66_000_000)


def test_unrounded_formulas_and_deductions_below_zero_are_read(company, run):
    figures = [20, Decimal("21999999.6"), -1_760_000, -209_500, Decimal("19480500.4")]
    upload(company, workbook(["A1", "Lê Văn An", *figures], ["A2", "Lê Thị Bình", *figures]))
    assert differences(run) == {}


def test_our_own_payroll_sheet_agrees_with_its_run(company, run, client_as):
    hire(company, "A3", department=company.departments.create(name="Kho vận"))
    run, clerk = draft_month(company, APRIL), client_as(make_user(company, Role.HR_CLERK))
    upload(company, clerk.get(reverse("payroll:sheet_xlsx", args=[run.pk])).content)
    assert {"gross", "employee_insurance", "income_tax", "payable"} <= set(sheet_for(run).columns)
    assert differences(run) == {}


def test_sheets_that_cannot_be_compared(company):
    hire(company, "A1", "Lê Văn An")
    with pytest.raises(Refusal, match="Run the month first"):
        upload(company, workbook(["A1", "Lê Văn An", *AGREEING]))
    run = draft_month(company, APRIL)
    for content, cause in [
        (workbook(["A1", "Lê Văn An", 1], header=[*HEADER[:3], "Cột lạ"]), "No column of amounts"),
        (workbook(["A1", "Người Khác", *AGREEING]), "belongs to Lê Văn An"),
        (workbook(*[["A1", "Lê Văn An", *AGREEING]] * 2), "already on row"),
    ]:
        with pytest.raises(Refusal, match=cause):
            upload(company, content)
    assert sheet_for(run) is None


def test_from_the_run_to_the_working_of_a_difference(company, run, client_as):
    accountant, page = (
        client_as(make_user(company, Role.ACCOUNTANT)),
        reverse("payroll:parallel", args=[run.pk]),
    )
    assert page in accountant.get(run.get_absolute_url()).text
    content = workbook(
        ["A1", "Lê Văn An", *AGREEING], ["A2", "Lê Thị Bình", 20, 22_000_000, 1_760_000, 209_000, 19_481_000]
    )
    form = {"file": SimpleUploadedFile("luong.xlsx", content), "month": "04/2026"}
    review = accountant.post(reverse("sheets:upload", args=["parallel-run"]), form, follow=True)
    assert "Lê Thị Bình" in review.text
    upload(company, content)
    assert [
        accountant.get(page, {"tolerance": most}).context["differing"] for most in ("", "499", "500")
    ] == [1, 1, 0]
    person = re.search(r"/payroll/payslips/\d+/parallel/", accountant.get(page).text)[0]
    working = accountant.get(person)
    assert working.context["first"].figure.key == "income_tax"
    assert "15.500.000" in working.text
    for user in (
        make_user(company, Role.SECRETARY),
        make_user(company, person=company.persons.get(code="A2")),
    ):
        assert [client_as(user).get(url).status_code for url in (page, person)] == [403, 403]
    accountant.post(reverse("payroll:remove_parallel", args=[run.pk]))
    assert sheet_for(run) is None

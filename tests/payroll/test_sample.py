import csv
import json
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from common.rules.dates import Month
from payroll.models import PayRun, Payslip
from tests.examples import SAMPLES, check_example, examples

APRIL = Month(2026, 4)


@examples("pay_dates", "gross_to_net", "annual_tax", "overtime", "leaving_allowance")
def test_examples(rule, case):
    check_example(rule, case)


def command(*args):
    output = StringIO()
    call_command(*args, stdout=output, stderr=StringIO())
    return output.getvalue()


@pytest.fixture
def staffed(db):
    command("create_company", "SX", "--name", "Sông Xanh")
    command("import_sheet", "staff", SAMPLES / "staff.csv", "--company", "SX")


def test_the_sample_month_comes_out_to_the_dong(staffed):
    command(
        "import_sheet",
        "timesheet",
        SAMPLES / "timesheet-2026-04.csv",
        "--company",
        "SX",
        "--month",
        "2026-04",
    )
    expected = json.loads((SAMPLES / "payslips-2026-04.expected.json").read_text())
    for _again in range(2):
        printed = json.loads(
            command("run_payroll", "--company", "SX", "--month", "2026-04", "--format", "json")
        )
        assert [{key: each[key] for key in expected[0]} for each in printed] == expected
    assert (PayRun.objects.count(), Payslip.objects.count()) == (1, 24)


def test_with_no_timesheet_each_person_is_named_and_nothing_is_stored(staffed):
    with pytest.raises(CommandError) as error:
        command("run_payroll", "--company", "SX", "--month", "2026-04")
    assert error.value.returncode == 2
    codes = [
        row["Mã NV"] for row in csv.DictReader((SAMPLES / "staff.csv").read_text("utf-8-sig").splitlines())
    ]
    assert all(code in line for code, line in zip(codes, str(error.value).splitlines(), strict=True))
    assert not PayRun.objects.exists()

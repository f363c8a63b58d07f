import pytest

from common.rules.messages import Refusal
from common.sheets.services import import_file


def load(company, name, content):
    import_file(actor=None, company=company, name=name, content=content.encode(), filename="file.csv")


@pytest.mark.parametrize("account", ["641.0", "6.41E+02", "n/a"])
def test_a_cost_account_must_be_an_account_number(company, account):
    load(company, "departments", "Tên;Tài khoản chi phí\nKho;642.1")
    with pytest.raises(Refusal, match="row 2, column B"):
        load(company, "departments", f"Tên;Tài khoản chi phí\nKho;{account}")
    assert company.departments.get().cost_account == "642.1"


def test_a_sheet_never_changes_the_companys_code(company):
    load(company, "company", "Mã công ty;Tên công ty\nsx;Công ty Mới")
    company.refresh_from_db()
    assert (company.code, company.name) == ("SX", "Công ty Mới")

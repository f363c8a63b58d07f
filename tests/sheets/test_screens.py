import zipfile
from datetime import date
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from common.access import Role
from common.models import AuditEntry, Job
from common.rules.messages import Refusal
from common.sheets import services, views
from common.sheets.models import UPLOAD_LIFETIME, Upload
from tests.factories import hire, make_company, make_user
from tests.sheets.files import SAMPLES, cells_of, csv_file, sample_rows, workbook, xlsx_file
from timesheets.selectors import marks_by_person

STAFF = sample_rows("staff.csv")


@pytest.fixture
def clerk(company, client_as):
    return client_as(make_user(company, Role.HR_CLERK))


def upload_url(name="staff"):
    return reverse("sheets:upload", args=[name])


def send(client, content, name="staff", **options):
    return client.post(
        upload_url(name), {"file": SimpleUploadedFile("a.xlsx", content), **options}, follow=True
    )


def answer(client, page, **data):
    return client.post(page.context["record"].get_absolute_url(), data, follow=True)


def confirm(client, page, **data):
    return answer(client, page, confirm=page.context["preview"].fingerprint, **data)


def test_a_file_is_previewed_then_stored_and_then_gone(company, clerk):
    page = send(clerk, (SAMPLES / "as-saved" / "staff-semicolons-dotted-amounts.csv").read_bytes())
    assert "Sẽ thêm: 24" in page.text
    assert not company.persons.exists()
    assert "Thêm: 24" in confirm(clerk, page).text
    assert company.persons.count() == 24
    assert not Upload.objects.exists()
    assert AuditEntry.objects.first().after["add"] == 24
    assert confirm(clerk, page).status_code == 404


def test_a_pasted_range(company, clerk):
    page = clerk.post(upload_url(), {"pasted": csv_file(STAFF[:3], "\t").decode()}, follow=True)
    confirm(clerk, page)
    assert company.persons.get(code="NV00001").bank_account == "001131383004"


def test_the_form_asks_for_a_file_and_refuses_a_huge_one(clerk):
    assert "file" in clerk.post(upload_url()).context["form"].errors
    assert "20 MB" in str(send(clerk, bytes(20 * 2**20 + 1)).context["form"].errors)
    assert "không phải bảng tính" in send(clerk, b"%PDF-1.7").text


def test_a_large_file_is_stored_by_a_job(company, clerk, monkeypatch, django_capture_on_commit_callbacks):
    monkeypatch.setattr(views, "ROWS_WORTH_A_JOB", 10)
    page = send(clerk, csv_file(STAFF))
    assert 'name="large"' in page.text
    with django_capture_on_commit_callbacks(execute=True):
        confirm(clerk, page, large="")
    assert (Job.objects.get().status, company.persons.count(), Upload.objects.count()) == ("done", 24, 0)


def test_a_mapping_is_remembered_for_this_company_alone(company, clerk):
    content = csv_file([["Số thẻ", *STAFF[0][1:]], STAFF[1]])
    page = send(clerk, content)
    assert 'name="confirm"' not in page.text
    confirm(clerk, answer(clerk, page, **{"column:sothe": "code", "was:column:sothe": ""}))
    assert "Số thẻ → Mã NV" in send(clerk, content).text
    with pytest.raises(Refusal, match="not found: Mã NV"):
        services.import_file(
            actor=None, company=make_company("KH"), name="staff", content=content, filename="a"
        )


def test_an_unknown_symbol_is_asked_about_once(company, clerk):
    person = hire(company, "A1")
    content = csv_file([["Mã NV", 1, 2, 3], ["A1", "đi", "ĐI", "P"]])
    page = send(clerk, content, "timesheet", month="04/2026")
    assert [each.name for each in page.context["symbols"]] == ["symbol:đi"]
    confirm(clerk, answer(clerk, page, month="04/2026", **{"symbol:đi": "X"}), month="04/2026")
    marks = marks_by_person(company, date(2026, 4, 1), date(2026, 4, 3))[person.pk]
    assert [mark.symbol for mark in marks.values()] == ["X", "X", "P"]
    assert send(clerk, content, "timesheet", month="06/2026").context["faults"] == []


def test_the_sheet_the_month_and_the_encoding_are_corrected_on_the_screen(company, clerk):
    hire(company, "A1", "Nguyễn Văn An")
    rows = [["Th¸ng 4 n¨m 2026"], ["Hä vµ tªn", 1, 2, 3], ["NguyÔn V¨n An", "X"]]
    page = send(clerk, workbook({"A": rows, "B": rows}), "timesheet", month="05/2026")
    assert "Nguyễn Văn An" in page.text
    page = answer(clerk, page, month="05/2026", encoding="tcvn3")
    assert "A, B" in page.text
    page = answer(clerk, page, month="05/2026", encoding="tcvn3", sheet="B")
    assert "04/2026" in page.context["faults"][0]["text"]
    page = answer(clerk, page, month="04/2026", encoding="tcvn3", sheet="B")
    assert "01/04/2026 – 03/04/2026" in page.text
    assert page.context["faults"] == []


def test_the_file_comes_back_marked_and_can_be_sent_again(company, clerk):
    rows = [["DANH SÁCH"], *(list(row) for row in STAFF)]
    rows[3][4] = "31/02/2020"
    page = send(clerk, xlsx_file(rows))
    marked = clerk.get(reverse("sheets:marked", args=[page.context["record"].pk])).content
    notes = zipfile.ZipFile(BytesIO(marked)).read("xl/comments1.xml").decode()
    assert notes.count("<comment ") == 1
    assert 'ref="E4"' in notes
    assert cells_of(marked)[1:] == rows[1:]
    page = send(clerk, marked)
    assert [fault["row"] for fault in page.context["faults"]] == [4]
    confirm(clerk, page)
    assert not company.persons.exists()
    confirm(clerk, answer(clerk, page, leave="4"))
    assert company.persons.count() == 23


def test_only_the_preview_that_was_seen_is_stored(company, clerk):
    page = send(clerk, csv_file(STAFF[:3]))
    assert "đã thay đổi" in confirm(clerk, page, leave="2").text
    page = answer(clerk, page, keep="2")
    hire(company, "NV00001", "Đỗ Văn Yến")
    assert "đã thay đổi" in confirm(clerk, page).text
    assert company.persons.count() == 1


def test_the_template_holds_the_companys_people_and_drop_downs(company, clerk):
    hire(company, "007", "Lê Hà")
    content = clerk.post(upload_url("timesheet"), {"template": "", "month": "04/2026"}).content
    assert cells_of(content)[-1][:2] == ["007", "Lê Hà"]
    assert "dataValidation" in zipfile.ZipFile(BytesIO(content)).read("xl/worksheets/sheet1.xml").decode()
    assert ["X"] in cells_of(content, 1)
    assert AuditEntry.objects.first().action == "Exported data"
    assert send(clerk, content, "timesheet", month="04/2026").context["faults"] == []
    assert send(clerk, content, "timesheet", month="05/2026").context["faults"]
    assert set(
        clerk.post(upload_url("timesheet"), {"template": "", "month": "x"}).context["form"].errors
    ) == {"month"}


def test_an_upload_is_its_senders_alone(company, clerk, client_as):
    upload = send(clerk, csv_file(STAFF)).context["record"]
    colleague = client_as(make_user(company, Role.HR_CLERK, Role.ADMINISTRATOR))
    for name in ("sheets:review", "sheets:marked"):
        assert colleague.get(reverse(name, args=[upload.pk])).status_code == 404
    assert colleague.post(upload.get_absolute_url(), {"discard": ""}).status_code == 404


def test_an_upload_does_not_linger(clerk):
    send(clerk, csv_file(STAFF))
    page = send(clerk, csv_file(STAFF))
    assert Upload.objects.count() == 1
    answer(clerk, page, discard="")
    assert not Upload.objects.exists()
    upload = send(clerk, csv_file(STAFF)).context["record"]
    Upload.objects.update(received_at=timezone.now() - UPLOAD_LIFETIME)
    assert clerk.get(upload.get_absolute_url()).status_code == 404
    services.delete_expired_uploads.call()
    assert not Upload.objects.exists()


def test_the_worker_is_asked_to_delete_an_abandoned_upload(clerk, settings):
    settings.TASKS = {"default": {"BACKEND": "django_tasks.backends.dummy.DummyBackend"}}
    upload = send(clerk, csv_file(STAFF)).context["record"]
    (queued,) = services.delete_expired_uploads.get_backend().results
    assert queued.task.run_after == upload.received_at + UPLOAD_LIFETIME


@pytest.mark.parametrize("role", [Role.SECRETARY, Role.ACCOUNTANT, Role.AUDITOR, Role.ADMINISTRATOR])
def test_an_import_admits_only_its_own_roles(company, client_as, role):
    user = make_user(company, role)
    assert client_as(user).get(upload_url()).status_code == 403
    assert client_as(user).post(upload_url(), {"template": ""}).status_code == 403
    with pytest.raises(Refusal, match="do not allow"):
        services.import_file(actor=user, company=company, name="staff", content=csv_file(STAFF), filename="a")

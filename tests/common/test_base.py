from io import BytesIO

import pytest
from django.utils import translation
from pypdf import PdfReader
from python_calamine import CalamineWorkbook
from weasyprint.urls import FatalURLFetchingError

from common import audit
from common.access import Role
from common.guide import guide_files, sections
from common.models import AuditEntry, FrozenRecordError
from common.pdf import html_to_pdf
from common.rules.messages import N_
from common.transactions import write_lock
from people.models import Department
from tests.factories import hire, make_user


def test_an_edit_logs_only_what_changed_and_extends_the_chain(company):
    department = audit.save(actor=None, company=company, instance=Department(company=company, name="Kho"))
    department.cost_account = "627"
    audit.save(actor=None, company=company, instance=department)
    audit.save(actor=None, company=company, instance=department)
    changed, added = audit.history(department)
    assert (changed.before, changed.after) == ({"cost_account": "642"}, {"cost_account": "627"})
    assert (changed.previous_hash, changed.hash) == (added.hash, changed.expected_hash())


def test_an_entry_with_numbers_for_keys_still_matches_its_hash_once_stored(company):
    audit.record(actor=None, company=company, action=N_("Exported data"), after={2: "a", 10: "b"})
    stored = AuditEntry.objects.first()
    assert stored.hash == stored.expected_hash()


def test_a_failed_write_leaves_no_audit_entry(company):
    def fail():
        with write_lock():
            audit.record(actor=None, company=company, action=N_("Exported data"))
            raise ValueError("stop")

    before = AuditEntry.objects.count()
    with pytest.raises(ValueError, match="stop"):
        fail()
    assert AuditEntry.objects.count() == before


def test_the_audit_log_cannot_be_edited(company):
    entry, entries = AuditEntry.objects.first(), AuditEntry.objects.all()
    for change in (entry.save, entry.delete, entries.delete, lambda: entries.update(reason="x")):
        with pytest.raises(FrozenRecordError):
            change()


def test_a_pdf_embeds_the_bundled_font():
    html = '<link rel="stylesheet" href="/static/css/pdf.css"><p>Quỹ lương</p>'
    page = PdfReader(BytesIO(html_to_pdf(html))).pages[0]
    assert page.extract_text() == "Quỹ lương"
    assert [
        "Bundled-Serif" in font.get_object()["/BaseFont"] for font in page["/Resources"]["/Font"].values()
    ] == [True]


def test_a_pdf_reads_no_file_but_the_bundled_ones(tmp_path):
    outside = tmp_path / "outside.css"
    outside.write_text("p { color: red }")
    for address in (outside.as_uri(), f"/static/..{outside}"):
        with pytest.raises(FatalURLFetchingError):
            html_to_pdf(f'<link rel="stylesheet" href="{address}">')


def test_a_list_searches_without_accents_and_exports_text_as_text(company, client_as):
    hire(company, "A1", "Đặng Thị Ánh")
    hire(company, "A2", "=1+1 Ánh")
    hire(company, "A3", "Lê Văn Bình")
    response = client_as(make_user(company, Role.HR_CLERK)).get("/people/?q=anh&export=xlsx")
    rows = CalamineWorkbook.from_filelike(BytesIO(response.content)).get_sheet_by_index(0).to_python()
    assert [row[1] for row in rows] == ["Họ và tên", "Đặng Thị Ánh", "=1+1 Ánh"]
    assert AuditEntry.objects.first().action == "Exported data"


def test_vietnamese_until_the_user_switches(company, client_as):
    client = client_as(make_user(company, Role.HR_CLERK))
    assert "Việc cần làm" in client.get("/", headers={"Accept-Language": "en"}).text
    assert client.post("/language/", {"language": "en", "next": "//elsewhere.example/"}).url == "/"
    assert "To do" in client.get("/").text


@pytest.mark.parametrize("language", ["vi", "en"])
def test_each_section_of_the_guide_is_for_a_role_and_each_role_has_one(language):
    with translation.override(language):
        labels = {str(role.label) for role in Role}
    assert {heading for path in guide_files(language) for heading in sections(path)} == labels

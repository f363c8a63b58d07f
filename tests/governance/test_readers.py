"""Who reads what."""

import pytest
from django.urls import reverse

from common.access import Role
from governance import services
from governance.services.changes import start_change
from tests.factories import hire, make_company, make_user
from tests.governance.factories import (
    blank_pdf,
    issued_document,
    make_draft,
    pass_and_issue,
    pdf_text,
    regulation_content,
)

PRIVATE = ("Mai Văn Riêng", "000090123456", "7.654.321")


@pytest.fixture
def employee(company, client_as):
    return client_as(make_user(company, person=hire(company)))


def pdf_of(client, document):
    return client.get(reverse("governance:pdf", args=[document.pk]))


def test_an_employee_reads_the_regulation_but_not_the_list(company, board, employee):
    document = pass_and_issue(make_draft(company, regulation_content(), "decision"))
    page = employee.get(document.get_absolute_url()).text
    assert 'id="a1-dieu-2"' in page
    for text in (page, pdf_text(pdf_of(employee, document).content)):
        assert "Ăn trưa 30.000 đồng" in text
        assert not any(secret in text for secret in PRIVATE)
    published = reverse("governance:published")
    assert document.subject in employee.get(published, {"q": "an trua"}).text
    assert document.subject not in employee.get(published, {"q": "7.654.321"}).text


def test_an_employee_reads_no_draft_and_nothing_unpublished(company, today, employee):
    draft, closed = make_draft(company, published=True), issued_document(company, published=False)
    for document in (draft, closed):
        assert employee.get(document.get_absolute_url()).status_code == 404
        assert pdf_of(employee, document).status_code == 404
    services.publish_document(actor=None, document=closed)
    assert employee.get(closed.get_absolute_url()).status_code == 200


def test_a_subsidiarys_staff_read_the_parents_regulation_and_outsiders_do_not(company, client_as):
    address = issued_document(company).get_absolute_url()
    subsidiary, other = make_company("CON", parent=company, ownership_percent=60), make_company("KHAC")
    statuses = [
        client_as(make_user(each, person=hire(each))).get(address).status_code for each in (subsidiary, other)
    ]
    assert statuses == [200, 404]


def test_only_its_addressee_reads_a_personal_notice(company, client_as, employee):
    person = hire(company)
    document = issued_document(company, content=regulation_content(), published=False, addressee=person)
    assert "7.654.321" in client_as(make_user(company, person=person)).get(document.get_absolute_url()).text
    assert employee.get(document.get_absolute_url()).status_code == 404


def test_a_scan_reaches_employees_only_if_it_is_a_regulation(company, employee, monkeypatch):
    monkeypatch.setattr("governance.papers.render_paper", lambda *args, **kwargs: b"typed text")
    scan = blank_pdf()
    assert pdf_of(employee, issued_document(company, kind="regulation", scan=scan)).content == scan
    assert pdf_of(employee, issued_document(company, kind="decision", scan=scan)).content == b"typed text"


def test_the_secretary_sees_only_totals_of_pay(company, board, office, client_as):
    draft = make_draft(company, regulation_content(), "decision", holds_pay=True, generated=True)
    assert office.get(reverse("governance:part", args=[draft.pk]), {"annex": "a2"}).status_code == 409
    document = pass_and_issue(draft)
    copy = start_change(actor=None, documents=[document], kind="letter", reason="Sai").targets.get().copy
    fresh = office.post(reverse("governance:copy", args=[document.pk]), follow=True).text
    pages = [office.get(each.get_absolute_url()).text for each in (document, copy)]
    for text in (*pages, fresh, pdf_text(pdf_of(office, document).content)):
        assert "8.654.321" in text
        assert not any(secret in text for secret in PRIVATE)
    assert "7.654.321" in pdf_text(pdf_of(client_as(make_user(company, Role.ACCOUNTANT)), document).content)

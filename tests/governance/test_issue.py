from governance import selectors
from tests.governance.factories import issued_document, make_board, make_draft, pass_and_issue


def test_a_passed_resolution_is_numbered_and_has_its_pdf(company):
    make_board(company)
    company.ticker = "SX"
    company.save()
    document = pass_and_issue(make_draft(company, disclosable=True))
    assert document.number == f"01/{document.year}/NQ-HĐQT"
    assert document.revisions.get().pdf.read().startswith(b"%PDF")
    assert document.disclosures.count() == 1
    assert selectors.citation(issued_document(company), "10.2").url.endswith("#main-dieu-10")

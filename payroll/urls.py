from django.urls import URLPattern, URLResolver, include, path
from django.views import View

from payroll.views import entries, files, payslips, policies, reports, runs, settings, steps


def _editing(
    stem: str, folder: str, add: type[View], edit: type[View], delete: type[View]
) -> list[URLPattern]:
    return [
        path(f"entries/{folder}/add/", add.as_view(), name=f"add_{stem}"),
        path(f"entries/{folder}/<int:pk>/", edit.as_view(), name=f"edit_{stem}"),
        path(f"entries/{folder}/<int:pk>/delete/", delete.as_view(), name=f"delete_{stem}"),
    ]


app_name = "payroll"
urlpatterns: list[URLPattern | URLResolver] = [
    path("", runs.RunList.as_view(), name="runs"),
    path("runs/new/", steps.Prepare.as_view(), name="prepare"),
    path("runs/new-advance/", steps.PrepareAdvance.as_view(), name="prepare_advance"),
    path("runs/<int:pk>/", runs.RunPage.as_view(), name="run"),
    path("runs/<int:pk>/changes/", runs.ChangesPage.as_view(), name="changes"),
    path("runs/<int:pk>/differences/", runs.RunCorrectionsPage.as_view(), name="run_corrections"),
    path("runs/<int:pk>/journal/", runs.JournalPage.as_view(), name="journal"),
    path("runs/<int:pk>/compute/", steps.Recompute.as_view(), name="recompute"),
    path("runs/<int:pk>/send/", steps.Submit.as_view(), name="submit"),
    path("runs/<int:pk>/approve/", steps.Approve.as_view(), name="approve"),
    path("runs/<int:pk>/send-back/", steps.Return.as_view(), name="return"),
    path("runs/<int:pk>/discard/", steps.Discard.as_view(), name="discard"),
    path("runs/<int:pk>/payment/", steps.RecordPayment.as_view(), name="payment"),
    path("runs/<int:pk>/print/", files.Print.as_view(), name="print"),
    path("runs/<int:pk>/sheet.xlsx", files.SheetXlsx.as_view(), name="sheet_xlsx"),
    path("runs/<int:pk>/sheet.pdf", files.SheetPdf.as_view(), name="sheet_pdf"),
    path("runs/<int:pk>/bank.xlsx", files.BankList.as_view(), name="bank_list"),
    path("runs/<int:pk>/journal.xlsx", files.JournalXlsx.as_view(), name="journal_xlsx"),
    path("runs/<int:pk>/insurance.xlsx", files.InsuranceXlsx.as_view(), name="insurance_xlsx"),
    path("runs/<int:pk>/differences.xlsx", files.CorrectionsXlsx.as_view(), name="corrections_xlsx"),
    path("payslips/<int:pk>/", payslips.PayslipPage.as_view(), name="payslip"),
    path("payslips/<int:pk>/payslip.pdf", payslips.PayslipPdf.as_view(), name="payslip_pdf"),
    path("payslips/<int:pk>/advance/", payslips.EditAdvance.as_view(), name="edit_advance"),
    path("payslips/<int:pk>/ask/", payslips.Ask.as_view(), name="ask"),
    path("mine/", payslips.MyPayslips.as_view(), name="mine"),
    path("questions/", payslips.QueryList.as_view(), name="queries"),
    path("questions/<int:pk>/", payslips.Answer.as_view(), name="answer"),
    path("corrections/", reports.PendingCorrections.as_view(), name="pending"),
    path("carried-forward/", reports.Debts.as_view(), name="debts"),
    path("calculator/", reports.Calculator.as_view(), name="calculator"),
    path("tax/", reports.TaxPage.as_view(), name="tax"),
    path("tax/<int:year>.xlsx", reports.TaxXlsx.as_view(), name="tax_xlsx"),
    path("tax/<int:year>/<int:pk>/", reports.PersonTaxYear.as_view(), name="tax_person"),
    path("entries/", entries.OneOffList.as_view(), name="one_offs"),
    path("entries/recurring/", entries.GrantList.as_view(), name="grants"),
    path("entries/duties/", entries.DutyList.as_view(), name="duties"),
    path("entries/stoppages/", entries.StoppageList.as_view(), name="stoppages"),
    path("entries/insurance/", entries.AgreementList.as_view(), name="agreements"),
    path("entries/items/", entries.ItemList.as_view(), name="items"),
    path("entries/leavers/", entries.LeaverList.as_view(), name="leavers"),
    path("entries/leavers/<int:pk>/", entries.FinalPay.as_view(), name="final_pay"),
    *_editing("one_off", "one-off", entries.AddOneOff, entries.EditOneOff, entries.DeleteOneOff),
    *_editing("grant", "recurring", entries.AddGrant, entries.EditGrant, entries.DeleteGrant),
    *_editing("duty", "duties", entries.AddDuty, entries.EditDuty, entries.DeleteDuty),
    *_editing("stoppage", "stoppages", entries.AddStoppage, entries.EditStoppage, entries.DeleteStoppage),
    *_editing("agreement", "insurance", entries.AddAgreement, entries.EditAgreement, entries.DeleteAgreement),
    *_editing("item", "items", entries.AddItem, entries.EditItem, entries.DeleteItem),
    path("policy/", policies.PolicyList.as_view(), name="policies"),
    path("policy/<int:pk>/", policies.PolicyPage.as_view(), name="policy"),
    path("policy/<int:pk>/copy/", policies.CopyPolicy.as_view(), name="copy_policy"),
    path("policy/<int:pk>/edit/", policies.EditPolicy.as_view(), name="edit_policy"),
    path("policy/<int:pk>/adopt/", policies.AdoptPolicy.as_view(), name="adopt_policy"),
    path("policy/<int:pk>/delete/", policies.DeletePolicy.as_view(), name="delete_policy"),
    path("policy/<int:pk>/scale/", policies.AddScaleRow.as_view(), name="add_scale_row"),
    path("policy/scale/<int:pk>/", policies.EditScaleRow.as_view(), name="edit_scale_row"),
    path("policy/scale/<int:pk>/delete/", policies.DeleteScaleRow.as_view(), name="delete_scale_row"),
    path("policy/statutory/", settings.StatutoryPage.as_view(), name="statutory"),
    path("policy/statutory/add/", settings.AddFigure.as_view(), name="add_figure"),
    path("policy/statutory/<int:pk>/delete/", settings.DeleteFigure.as_view(), name="delete_figure"),
    path("policy/books/", settings.BooksPage.as_view(), name="books"),
    path("", include("payroll.parallel.urls")),
]

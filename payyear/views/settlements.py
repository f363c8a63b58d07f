"""Settlements, statements and recoveries."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from common import clock
from common.access import PAY_READERS, Role
from common.forms import ReasonForm
from common.views import Action, DetailPage, Download, ListPage, Record
from common.views.base import Crumb
from common.wording import phrase
from payyear import papers, tasks
from payyear.forms import years as forms
from payyear.models import Body, Recovery, RecoveryEntry, Settlement, SettlementLine, Status
from payyear.selectors import recoveries as selectors
from payyear.selectors.settlements import payment_deadline
from payyear.services import recoveries, settlements
from payyear.tables import RecoveryTable, SettlementTable, recovery_state
from payyear.views.base import (
    Figure,
    RecordForm,
    StepPage,
    YearForm,
    crumbs_above,
    crumbs_through,
    opening_warning,
    review_actions,
    url,
)

READERS_AND_OWNER = (*PAY_READERS, Role.EMPLOYEE)
# A longer list is printed by a job.
MOST_ROWS_AT_ONCE = 100


class Settle(YearForm):
    title = _("Prepare a settlement")
    intro = _(
        "Compares each person's advances with their approved pay, and submits the result. "
        "After an earlier settlement, only what has changed is paid or recovered."
    )
    submit_label = _("Calculate and submit")
    form_class = forms.SettleForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"initial": {"body": self.request.GET.get("body", Body.BOARD)}}

    def submit(self, form: Any) -> str | HttpResponseBase:
        return self.perform(settlements.prepare_settlement, pay_year=self.record, **form.cleaned_data)


def print_action(record: Any, label: StrOrPromise) -> Action:
    page = "pdf" if record.lines.count() <= MOST_ROWS_AT_ONCE else "print"
    return Action(label, url(f"{record._meta.model_name}_{page}", record), "file-type-pdf")


class SettlementPage(Record[Settlement], ListPage):
    roles = PAY_READERS
    queryset = Settlement.objects.select_related("pay_year", "resolution")
    template_name = "payyear/settlement.html"
    table_class = SettlementTable
    search_fields = ("person__search_text",)

    def get_title(self) -> StrOrPromise:
        return str(self.record)

    def get_crumbs(self) -> list[Crumb]:
        return crumbs_above(self.record)

    def get_rows(self) -> QuerySet[SettlementLine]:
        return self.record.lines.select_related("person").defer("steps")

    def get_table(self, rows: Any) -> SettlementTable:
        return SettlementTable(rows, exclude=("earlier",) if self.record.number == 1 else ())

    def get_actions(self) -> list[Action]:
        record = self.record
        again = Action(
            _("Calculate again"), f"{url('settle', record.pay_year)}?body={record.body}", "refresh"
        )
        return [
            Action("Excel", url("settlement_xlsx", record), "file-spreadsheet"),
            print_action(record, "PDF"),
            *([] if record.approved else [again]),
            *review_actions(self, record),
        ]

    def get_context(self) -> dict[str, Any]:
        record, figures = self.record, self.record.figures
        lines = [
            Figure(_("To pay through a run"), figures["to_pay"]),
            Figure(_("To recover"), figures["to_recover"]),
        ]
        if record.body == Body.BOARD:
            lines[:0] = [
                Figure(_("Left in the common fund"), figures["left"], record.steps),
                Figure(
                    _("Pool for performance pay"),
                    figures["performance_pool"],
                    record.steps if figures["performance_pool"] else (),
                ),
                Figure(
                    _("Charged to next year's fund"),
                    figures["charged_to_next_year"],
                    record.steps if figures["charged_to_next_year"] else (),
                ),
            ]
        return {
            "figures": lines,
            "citations": record.cited(),
            "pay_by": payment_deadline(record),
            "warning": opening_warning(record),
        }


class SettlementFile(Record[Settlement], Download):
    roles = PAY_READERS
    queryset = Settlement.objects.all()
    audited = True
    suffix = "xlsx"

    def get_file(self) -> tuple[str, bytes]:
        write = papers.settlement_pdf if self.suffix == "pdf" else papers.settlement_xlsx
        return f"{self.record}.{self.suffix}", write(self.record)


class Print(RecordForm):
    roles = (Role.HR_CLERK, Role.ACCOUNTANT, Role.PAY_APPROVER)
    title = submit_label = _("Make the PDF")
    intro = _("This list is long, so its PDF is made in the background.")

    def submit(self, form: Any) -> HttpResponseBase:
        return redirect(tasks.start_printing(self.actor, self.record))


class OwnOnceApproved(Record[Any]):
    """Pay readers see every line. A person sees their own, and never a draft."""

    roles = READERS_AND_OWNER
    owner_path = "person"
    # From the record to the settlement or pool that it belongs to.
    batch_path: str

    def get_queryset(self) -> QuerySet[Any]:
        offices = self.viewer.visible(self.queryset, PAY_READERS, self.company_path)
        return offices | super().get_queryset().filter(**{f"{self.batch_path}__status": Status.APPROVED})

    @property
    def reads_all(self) -> bool:
        """Someone paid by another company of the group holds no role there."""
        return getattr(self.record, "in_company") in self.viewer.company_ids(*PAY_READERS)  # noqa: B009


class OwnStatement(OwnOnceApproved):
    queryset = SettlementLine.objects.select_related(
        "person", "settlement__pay_year", "settlement__resolution"
    )
    company_path = "settlement__company"
    batch_path = "settlement"


class StatementPage(OwnStatement, DetailPage[Any]):
    template_name = "payyear/statement.html"

    def get_title(self) -> StrOrPromise:
        return phrase(_("Pay statement for {year}"), year=self.record.settlement.pay_year.year)

    def get_subtitle(self) -> StrOrPromise:
        return f"{self.record.person} · {self.record.settlement.company}"

    def get_crumbs(self) -> list[Crumb]:
        return crumbs_through(self.record.settlement) if self.reads_all else []

    def get_actions(self) -> list[Action]:
        recovery = Recovery.objects.filter(line=self.record).first()
        return [
            Action("Excel", url("statement_xlsx", self.record), "file-spreadsheet"),
            Action("PDF", url("statement_pdf", self.record), "file-type-pdf"),
            *(
                [Action(_("Recovery of an overpayment"), recovery.get_absolute_url(), "receipt")]
                if recovery
                else []
            ),
        ]

    def get_context(self) -> dict[str, Any]:
        settlement = self.record.settlement
        return {"settlement": settlement, "citations": settlement.cited(settlement.regulation)}


class StatementFile(OwnStatement, Download):
    audited = True
    suffix = "xlsx"

    def get_file(self) -> tuple[str, bytes]:
        write = papers.statement_pdf if self.suffix == "pdf" else papers.statement_xlsx
        return f"{self.record.person.code} {self.record.settlement}.{self.suffix}", write(self.record)


class RecoveryList(ListPage):
    roles = PAY_READERS
    title = _("Overpayments")
    table_class = RecoveryTable
    search_fields = ("line__person__search_text",)
    empty_text = _(
        "Nobody has been overpaid. A recovery opens when a settlement finds advances above the approved pay."
    )

    def get_rows(self) -> QuerySet[Recovery]:
        return selectors.recoveries().filter(line__settlement__company=self.company).order_by("-owed", "-pk")


class OwnRecovery(OwnOnceApproved):
    queryset = Recovery.objects.select_related(*selectors.RELATED)
    company_path = "line__settlement__company"
    owner_path = "line__person"
    batch_path = "line__settlement"


def recovery_crumbs(recovery: Recovery) -> list[Crumb]:
    return [(_("Overpayments"), url("recoveries")), (str(recovery), recovery.get_absolute_url())]


class RecoveryPage(OwnRecovery, DetailPage[Any]):
    template_name = "payyear/recovery.html"

    def get_crumbs(self) -> list[Crumb]:
        return recovery_crumbs(self.record)[:1] if self.reads_all else []

    def get_actions(self) -> list[Action]:
        record = self.record
        actions = [
            Action(_("Recovery notice"), url("notice", record), "file-type-pdf"),
            Action(_("Pay statement"), record.line.get_absolute_url(), "file-text", minor=True),
        ]
        if record.balance and self.reads_all:
            actions += [
                Action(_("Set a new deadline"), url("extend", record.pay_year), "calendar", minor=True),
                Action(_("Agree deductions"), url("agree", record), "calendar-event"),
                Action(_("Record a cash receipt"), url("receive", record), "cash", primary=True),
            ]
        return actions

    def get_context(self) -> dict[str, Any]:
        record, settlement = self.record, self.record.line.settlement
        outlook, tax = selectors.outlook(record), selectors.tax_effect(record)
        figures = [Figure(_("Overpaid"), record.amount, record.line.steps)]
        figures += (
            [Figure(_("Most that one run can deduct"), outlook.cap.result, [outlook.cap])]
            if outlook.balance
            else []
        )
        figures += [Figure(_("Tax that the overpayment bore, estimated"), tax.result, [tax])] if tax else []
        return {
            "outlook": outlook,
            "state": recovery_state(record),
            "figures": [*figures, Figure(_("Still owed"), outlook.balance, total=True)],
            "citations": settlement.cited(settlement.regulation),
            "entries": record.entries.select_related("reversal"),
            "may_reverse": self.reads_all and self.viewer.has(Role.ACCOUNTANT),
        }


class Notice(OwnRecovery, Download):
    audited = True

    def get_file(self) -> tuple[str, bytes]:
        return f"{self.record}.pdf", papers.notice_pdf(self.record)


class RecoveryForm(Record[Recovery], StepPage):
    queryset = Recovery.objects.select_related(*selectors.RELATED)
    company_path = "line__settlement__company"

    def get_crumbs(self) -> list[Crumb]:
        return recovery_crumbs(self.record)


class Agree(RecoveryForm):
    title = _("Agree deductions")
    form_class = forms.AgreementForm

    def get_intro(self) -> StrOrPromise:
        outlook = selectors.outlook(self.record)
        template = _(
            "{owed:dong} is owed. One run can deduct about {most:dong}, and none paid after {day:date} deducts anything."
        )
        return phrase(template, owed=outlook.balance, most=outlook.cap.result, day=outlook.last_day)

    def get_form_kwargs(self) -> dict[str, Any]:
        monthly = (
            self.record.monthly or min(selectors.outlook(self.record).cap.result, self.record.balance) or None
        )
        return {"initial": {"monthly": monthly, "agreed_on": self.record.agreed_on or clock.today()}}

    def submit(self, form: Any) -> str | HttpResponseBase:
        return self.perform(recoveries.agree_deductions, recovery=self.record, **form.cleaned_data)


class Receive(RecoveryForm):
    title = _("Record a cash receipt")
    form_class = forms.ReceiptForm

    def get_intro(self) -> StrOrPromise:
        return phrase(_("{owed:dong} is owed."), owed=self.record.balance)

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"initial": {"day": clock.today()}}

    def submit(self, form: Any) -> str | HttpResponseBase:
        return self.perform(recoveries.receive_cash, recovery=self.record, **form.cleaned_data)


class ReverseReceipt(Record[RecoveryEntry], StepPage):
    queryset = RecoveryEntry.objects.all()
    company_path = "recovery__line__settlement__company"
    title = submit_label = _("Reverse this entry")
    form_class = ReasonForm
    dangerous = True

    def get_subtitle(self) -> StrOrPromise:
        return str(self.record)

    def get_crumbs(self) -> list[Crumb]:
        return recovery_crumbs(self.record.recovery)

    def submit(self, form: Any) -> str | HttpResponseBase:
        return self.perform(recoveries.reverse_receipt, entry=self.record, **form.cleaned_data)

"""A leaver's untaken leave and allowance."""

from copy import copy
from functools import cached_property
from typing import Any

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from common.access import CLERK, PAY_READERS
from common.rules import display
from common.rules.dates import Month
from common.views import EditPage, Record
from common.views.base import Crumb
from common.wording import phrase
from payroll.computing.one_offs import final_pay_lines
from payroll.computing.records import contract_terms
from payroll.forms import entries as forms
from payroll.models import (
    LeavingTerms,
)
from payroll.rules.leaving import due_day
from payroll.selectors import leavers
from payroll.selectors.runs import line_name, next_month
from payroll.services import entries as services
from payroll.views.base import (
    Guarded,
    entry_crumbs,
    link,
)
from people.models import Contract
from people.selectors import calendars


class FinalPay(Guarded, Record[Contract], EditPage):
    """The record is the contract that ends."""

    roles = PAY_READERS
    writers = CLERK
    queryset = Contract.objects.exclude(end=None).select_related("person__company")
    company_path = "person__company"
    template_name = "payroll/final_pay.html"
    form_class = forms.FinalPayForm
    submit_label = _("Confirm the final pay")
    done_message = _("Confirmed. The next run that is computed will pay it.")

    def get_crumbs(self) -> list[Crumb]:
        return entry_crumbs("leavers")

    def get_title(self) -> StrOrPromise:
        return phrase(_("Final pay of {person}"), person=self.record.person)

    @property
    def editable(self) -> bool:
        return super().editable and not (self.stored and leavers.is_posted(self.stored))

    @cached_property
    def stored(self) -> LeavingTerms | None:
        assert self.record.end
        return LeavingTerms.objects.filter(person=self.record.person, last_day=self.record.end).first()

    @cached_property
    def proposal(self) -> leavers.Proposal:
        assert self.record.end
        return leavers.propose(self.record.person, self.record.end)

    def get_instance(self) -> LeavingTerms:
        return copy(self.stored or self.proposal.terms)  # A refused form must not change the figures shown.

    def get_context(self) -> dict[str, Any]:
        person, stored, event = self.record.person, self.stored, self.proposal.event
        assert self.record.end
        terms = stored or self.proposal.terms
        schedules = calendars(self.company)
        lines = final_pay_lines(schedules, terms, contract_terms(person.contracts)[person.pk])
        due = due_day(schedules.office, self.record.end)
        payslip = leavers.final_payslip(stored) if stored else None
        month = max(next_month(self.company), Month.of(self.record.end))
        owed = not payslip and (any(line.amount for line in lines) or month.first_day <= self.record.end)
        return {
            "payslip": payslip,
            "timing": leavers.timing(terms, month, due) if owed else None,
            "facts": [
                (_("Last day of employment"), display.day(self.record.end)),
                (_("Reason"), event.get_kind_display() if event else _("Contract expired")),
                (_("Final pay is due by"), display.day(due)),
                (
                    _("In the run of month"),
                    display.month(payslip.run.month if payslip else month if owed else self.record.end),
                ),
            ],
            "lines": [(line_name(line), line) for line in lines],
            "confirmed": bool(stored),
        }

    def submit(self, form: Any) -> str:
        services.confirm_final_pay(actor=self.actor, terms=form.instance)
        return link("final_pay", self.record)

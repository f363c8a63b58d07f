"""Corrections still to post, and pay carried forward."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from common.access import PAY_READERS, Role
from common.jobs import start_job
from common.views import Action, ListPage
from common.views.base import Crumb
from payroll.computing.pending import paid_history
from payroll.selectors import corrections
from payroll.selectors.runs import debts
from payroll.tables import DebtTable, DifferenceTable
from payroll.views.base import (
    link,
    runs_crumb,
)


class PendingCorrections(ListPage):
    roles = PAY_READERS
    template_name = "payroll/pending.html"
    title = _("Corrections still to post")
    subtitle = _(
        "Paid months, recomputed on today's records. The next run posts each difference once, and taxes it then."
    )
    table_class = DifferenceTable
    empty_text = _("Every approved month still agrees with the records.")
    too_long = False

    def get_crumbs(self) -> list[Crumb]:
        return [runs_crumb()]

    @property
    def may_start(self) -> bool:
        return self.viewer.has(Role.HR_CLERK, Role.ACCOUNTANT, Role.PAY_APPROVER)

    def get_actions(self) -> list[Action]:
        return [Action(_("Run the month"), link("prepare"), "calculator")]

    def get_rows(self) -> list[Any]:
        history = paid_history(self.company)
        self.too_long = history is not None and not corrections.is_quick(history)
        self.rows = [] if history is None or self.too_long else list(corrections.pending_rows(history))
        self.problems = history.problems if history else []
        return self.rows

    def get_context(self) -> dict[str, Any]:
        return {
            "gross": sum(row["gross"] for row in self.rows),
            "people": len({row["code"] for row in self.rows}),
        }

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        return redirect(
            start_job(
                actor=self.actor, company=self.company, kind="payroll.corrections", title=str(self.title)
            )
        )


class Debts(ListPage):
    roles = PAY_READERS
    title = _("Pay carried forward")
    subtitle = _("What pay could not cover. It comes off the person's next pay; a leaver's stays here.")
    table_class = DebtTable
    empty_text = _("Nobody owes anything from an earlier payslip.")

    def get_crumbs(self) -> list[Crumb]:
        return [runs_crumb()]

    def get_rows(self) -> QuerySet:
        return debts(self.company)

"""Across runs: tax by quarter and by year, corrections still to post, debts, and the calculator."""

from typing import Any

from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from common import clock
from common.access import PAY_READERS, Role
from common.jobs import start_job
from common.selectors import matching
from common.sheets.writer import Sheet, write_workbook
from common.views import Action, Download, EditPage, FormPage, ListPage, Page, Record
from common.views.base import Crumb
from common.wording import phrase
from payroll.computing.pending import paid_history
from payroll.forms.entries import TaxYearForm
from payroll.forms.runs import QuoteForm
from payroll.models import TaxYearEntry
from payroll.reports import corrections, payslips, tax
from payroll.rules.quote import Offer, gross_to_net
from payroll.selectors.lines import approved_runs
from payroll.selectors.policies import figures, policy_for
from payroll.selectors.runs import debts, next_month
from payroll.services.entries import save_tax_year_entry
from payroll.tables import DebtTable, DifferenceTable
from payroll.views.runs import PER_PAGE, runs_crumb
from people.models import Person
from people.selectors import office_calendar

YEARS = range(1900, 2200)


def checked_year(year: int) -> int:
    if year not in YEARS:
        raise Http404
    return year


def tax_crumb(year: int) -> Crumb:
    return _("Income tax reports"), f"{reverse('payroll:tax')}?year={year}"


class TaxPage(Page):
    roles = PAY_READERS
    template_name = "payroll/tax.html"
    title = _("Income tax reports")
    subtitle = _("From approved runs, by the date paid. Copy the figures into the tax office's forms.")

    def get_context(self) -> dict[str, Any]:
        years = [day.year for day in approved_runs(self.company).dates("pay_date", "year", order="DESC")]
        year = next(
            (each for each in years if str(each) == self.request.GET.get("year")),
            years[0] if years else clock.today().year,
        )
        page = Paginator(
            matching(
                tax.people_paid(self.company, year),
                ["search_text"],
                self.request.GET.get("q", "").replace("\0", ""),
            ),
            PER_PAGE,
        )
        shown = page.get_page(self.request.GET.get("page"))
        first_paid = approved_runs(self.company).values_list("pay_date", flat=True).last()
        return {
            "began": first_paid if first_paid and first_paid.year == year and first_paid.month > 1 else None,
            "years": years,
            "year": year,
            "quarters": [(gettext(name), each) for name, each in tax.quarterly(self.company, year)],
            "page": shown,
            "people": tax.finalisation(self.company, year, list(shown)),
        }


class TaxXlsx(Download):
    roles = PAY_READERS
    audited = True

    def get_file(self) -> tuple[str, bytes]:
        company, year = self.company, checked_year(self.kwargs["year"])
        heading = [company.name, f"{gettext('Income tax reports')} {year}"]
        quarters = [phrase(_("Quarter {number}"), number=number) for number in range(1, 5)]
        by_quarter = [[gettext(name), *each] for name, each in tax.quarterly(company, year)]
        header = [
            *(
                _("Staff code"),
                _("Full name"),
                _("Tax code"),
                _("ID or passport number"),
                _("Has authorised"),
            ),
            *(
                _("Taxable income"),
                _("Insurance"),
                _("Dependant months"),
                _("Family deductions"),
                _("Assessable income"),
            ),
            *(
                _("Tax due for the year"),
                _("Tax withheld"),
                _("Still to pay, or overpaid (−)"),
                _("Balance waived"),
            ),
        ]
        rows = [
            _year_row(each) for each in tax.finalisation(company, year, list(tax.people_paid(company, year)))
        ]
        sheets = [
            Sheet(gettext("By quarter"), ["", *quarters], by_quarter, heading),
            Sheet(gettext("Tax finalisation"), header, rows, heading),
        ]
        return f"thue-tncn-{company.code}-{year}.xlsx", write_workbook(sheets)


def _year_row(year: tax.PersonYear) -> list[Any]:
    person, result = year.person, year.result
    before = [result.deductions, result.assessable, result.due] if result else [None] * 3
    after = [result.balance, result.waived] if result else [None] * 2
    who = [person.code, person.full_name, person.tax_code, person.id_number, year.authorised]
    return [*who, year.taxable_income, year.insurance, year.dependant_months, *before, year.withheld, *after]


class PersonTaxYear(Record[Person], EditPage):
    roles = PAY_READERS
    writers = (Role.HR_CLERK, Role.ACCOUNTANT)
    queryset = Person.objects.all()
    template_name = "payroll/tax_person.html"
    form_class = TaxYearForm

    def admitted_roles(self) -> list[str]:
        return super().admitted_roles() if self.request.method in ("GET", "HEAD") else list(self.writers)

    @property
    def year(self) -> int:
        return checked_year(self.kwargs["year"])

    def get_title(self) -> StrOrPromise:
        return phrase(_("Tax finalisation {year}: {person}"), year=self.year, person=self.record)

    def get_crumbs(self) -> list[Crumb]:
        return [tax_crumb(self.year)]

    def get_instance(self) -> TaxYearEntry:
        key = {"company": self.company, "person": self.record, "year": self.year}
        return TaxYearEntry.objects.filter(**key).first() or TaxYearEntry(**key)

    def get_context(self) -> dict[str, Any]:
        return {
            "figures": tax.finalisation(self.company, self.year, [self.record])[0],
            "editable": self.viewer.has(*self.writers),
        }

    def submit(self, form: TaxYearForm) -> str:
        save_tax_year_entry(actor=self.actor, entry=form.instance)
        return self.request.path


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
        return [Action(_("Run the month"), reverse("payroll:prepare"), "calculator")]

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


class Calculator(FormPage):
    """It stores nothing, but takes a POST so that no salary lands in an address or a proxy's log."""

    roles = (Role.HR_CLERK, Role.ACCOUNTANT, Role.PAY_APPROVER, Role.EMPLOYEE)
    form_class = QuoteForm
    template_name = "payroll/calculator.html"
    title = _("Gross to net calculator")
    subtitle = _("For a month of full attendance, on this company's region and policy. Nothing is stored.")

    def get_crumbs(self) -> list[Crumb]:
        return (
            [runs_crumb()] if self.viewer.has(*PAY_READERS) else [(_("My payslips"), reverse("payroll:mine"))]
        )

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"initial": {"month": next_month(self.company)}}

    def submit(self, form: QuoteForm) -> HttpResponseBase:
        given = {name: value for name, value in form.cleaned_data.items() if value is not None}
        company, month = self.company, given["month"]
        policy = policy_for(company, month).terms()
        days = office_calendar(company).standard_days(month).days if given.get("overtime_hours") else 0
        offer = Offer(**given, region=company.region, standard_hours=days * policy.hours_a_day)
        totals, lines = gross_to_net(offer, figures(company), policy)
        rows = [
            (line.kind, payslips.shown_row(index, line, line.working(), {}))
            for index, line in enumerate(lines)
        ]
        sections = [
            (section, [(row, ()) for row in section.rows]) for section in payslips.grouped(rows, totals)
        ]
        cost = totals.gross + totals.employer_insurance + totals.union_fee
        return self.respond(form=form, sections=sections, totals=totals, cost=cost)

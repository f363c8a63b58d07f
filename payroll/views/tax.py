"""Income tax by quarter and by year."""

from typing import Any

from django.core.paginator import Paginator
from django.http import Http404
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from common import clock
from common.access import PAY_READERS, Role
from common.selectors import matching
from common.views import Download, EditPage, Page, Record
from common.views.base import Crumb
from common.wording import phrase
from payroll.forms.entries import TaxYearForm
from payroll.models import TaxYearEntry
from payroll.selectors import tax
from payroll.selectors.lines import approved_runs
from payroll.services.entries import save_tax_year_entry
from payroll.views.base import (
    PER_PAGE,
    Guarded,
    link,
)
from payroll.workbooks.tax import tax_workbook
from people.models import Person

YEARS = range(1900, 2200)


def checked_year(year: int) -> int:
    if year not in YEARS:
        raise Http404
    return year


def tax_crumb(year: int) -> Crumb:
    return _("Income tax reports"), f"{link('tax')}?year={year}"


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
        return f"thue-tncn-{company.code}-{year}.xlsx", tax_workbook(company, year)


class PersonTaxYear(Guarded, Record[Person], EditPage):
    roles = PAY_READERS
    writers = (Role.HR_CLERK, Role.ACCOUNTANT)
    queryset = Person.objects.all()
    template_name = "payroll/tax_person.html"
    form_class = TaxYearForm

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
        }

    def submit(self, form: TaxYearForm) -> str:
        save_tax_year_entry(actor=self.actor, entry=form.instance)
        return self.request.path

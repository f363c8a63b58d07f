from typing import Any

from django import forms
from django.db.models import Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.forms import FirstOfMonthField, LineField, ModelForm
from common.selectors import matching
from governance.selectors import issued_documents
from payroll.models import (
    ExtraDuty,
    InsuranceAgreement,
    ItemGrant,
    LeavingTerms,
    OneOff,
    PayItem,
    StoppageAgreement,
    TaxYearEntry,
)
from people.models import Company, Person

# A longer drop-down is slower to load than a name is to type.
MOST_LISTED = 400


class TypedPerson(LineField):
    """In a large company: the staff code, or enough of the name to tell one person."""

    def __init__(self, people: Any, **kwargs: Any) -> None:
        super().__init__(help_text=_("Type the staff code or the name."), **kwargs)
        self.people = people

    def prepare_value(self, value: Any) -> Any:
        return (
            self.people.filter(pk=value).values_list("code", flat=True).first()
            if isinstance(value, int)
            else value
        )

    def clean(self, value: Any) -> Person | None:
        if not (text := super().clean(value)):
            return None
        found = list(self.people.filter(code__iexact=text)) or list(
            matching(self.people, ["search_text"], text)[:6]
        )
        if len(found) != 1:
            names = ", ".join(map(str, found))
            template = (
                gettext("Several people match: %(names)s.")
                if found
                else gettext("Nobody has this code or name.")
            )
            raise forms.ValidationError(template % {"names": names})
        return found[0]


class CompanyForm(ModelForm):
    """Offers only the company's own records, and checks the constraints that name fields outside the form."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        company: Company = self.instance.company
        one_off = Q(basis=PayItem.Basis.ONE_OFF)
        choices = {
            "person": Person.objects.filter(
                Q(company=company) | Q(pk__in=company.appointments.values("person"))
            ),
            "department": company.departments.all(),
            "document": issued_documents(company),
            "item": PayItem.objects.filter(
                one_off if isinstance(self.instance, OneOff) else ~one_off, company=company
            ),
        }
        self.limit_choices(**{name: rows for name, rows in choices.items() if name in self.fields})
        if (field := self.fields.get("person")) and company.persons.count() > MOST_LISTED:
            self.fields["person"] = TypedPerson(choices["person"], label=field.label, required=field.required)


class ItemForm(CompanyForm):
    class Meta(ModelForm.Meta):
        model = PayItem
        fields = ["name", "basis", "deduction", "tax", "cap", "insured", "needs_document", "account"]


class OneOffForm(CompanyForm):
    month = FirstOfMonthField(label=_("In the run of month"))

    class Meta(ModelForm.Meta):
        model = OneOff
        fields = ["person", "item", "month", "amount", "note", "document"]


class GrantForm(CompanyForm):
    class Meta(ModelForm.Meta):
        model = ItemGrant
        fields = ["item", "amount", "person", "department", "start", "end"]


class DutyForm(CompanyForm):
    class Meta(ModelForm.Meta):
        model = ExtraDuty
        fields = ["person", "duty", "ratio", "reference", "start", "end"]


class StoppageForm(CompanyForm):
    class Meta(ModelForm.Meta):
        model = StoppageAgreement
        fields = ["person", "department", "start", "end", "percent"]


class AgreementForm(CompanyForm):
    class Meta(ModelForm.Meta):
        model = InsuranceAgreement
        fields = ["person", "start", "end"]


class FinalPayForm(ModelForm):
    class Meta(ModelForm.Meta):
        model = LeavingTerms
        fields = ["untaken_leave", "allowance", "average_wage", "service_months", "covered_months"]


class TaxYearForm(ModelForm):
    class Meta(ModelForm.Meta):
        model = TaxYearEntry
        fields = ["authorised", "earlier_income", "earlier_insurance", "earlier_withheld"]

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from common import clock
from common.forms import DayField, Form, NumberField
from governance.models import Document
from payroll.selectors.people import payable_people
from payyear.forms import fields
from payyear.forms.fields import PercentField
from payyear.models import Distribution, FundEntry
from payyear.services.ledger import RECEIPTS, USES
from people.models import Company, Person

Kind = Distribution.Kind


class AppropriationForm(Form):
    document = fields.document(
        _("Shareholders' resolution"),
        help_text=_("The secretary issues it, or registers it, among the documents."),
    )
    profit_left = fields.amount(_("Profit left after tax and the owners' share"))
    amount = fields.amount(_("Amount appropriated"))
    reward_percent = NumberField(
        label=_("Share for reward (%)"), min_value=0, max_value=100, decimal_places=2
    )
    officers_pool = fields.amount(_("Of the reward, for the officers' pool"), initial=0)

    def __init__(self, *args: Any, company: Company, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.limit_choices(document=fields.decisions_of(company).filter(body=Document.Body.SHAREHOLDERS))


class PoolForm(Form):
    pool = fields.amount(_("Amount to share"))
    through = DayField(label=_("Days worked are counted until"))
    least_days = fields.SmallField(
        label=_("Least days worked to qualify"), min_value=0, max_value=366, initial=0
    )
    union_opinion = fields.text(_("The union's opinion"))

    ASKED = {Kind.INTERIM: ["through"], Kind.STAFF_BONUS: ["least_days", "union_opinion"]}

    def __init__(self, *args: Any, kind: Kind, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields = {name: self.fields[name] for name in ("pool", *self.ASKED.get(kind, ()))}


class ContributionForm(Form):
    factor = PercentField(
        label=_("Contribution (%)"), most=200, help_text=_("100 is a share in proportion to pay.")
    )
    reason = fields.text(_("Reason"))


class ConditionsForm(Form):
    factor = forms.TypedChoiceField(
        label=_("Duties done, attendance met and work rules kept?"),
        choices=[(0, _("Not all: leave this person out")), (1, _("All three: this person shares the bonus"))],
        coerce=int,
        widget=forms.RadioSelect,
    )
    reason = fields.text(_("Reason"))


def _purposes(chosen: Any) -> list[tuple[str, Any]]:
    return [("", "—"), *((each.value, each.label) for each in FundEntry.Purpose if each in chosen)]


class PayInForm(Form):
    fund = forms.ChoiceField(label=_("Fund"), choices=FundEntry.Fund.choices)
    purpose = forms.ChoiceField(label=_("Purpose"), choices=_purposes(RECEIPTS))
    amount = fields.amount(_("Amount"))
    day = DayField(label=_("Date"), initial=clock.today)
    document = fields.document(_("Resolution or decision cited"), required=False)
    note = fields.text(_("Description"))

    def __init__(self, *args: Any, company: Company, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        documents = fields.decisions_of(company)
        if company.parent:
            documents |= fields.decisions_of(company.parent).filter(published=True)
        self.limit_choices(document=documents)


class WithdrawalForm(PayInForm):
    purpose = forms.ChoiceField(
        label=_("Purpose"), choices=_purposes({use for uses in USES.values() for use in uses})
    )
    person = forms.ModelChoiceField(
        Person.objects.none(),
        label=_("Paid to"),
        required=False,
        help_text=_(
            "The next pay run pays and taxes a year-end, periodic or one-off award. Pay the rest yourself."
        ),
    )
    union_opinion = fields.text(
        _("The union's opinion"), required=False, help_text=_("For the staff reward fund.")
    )

    def __init__(self, *args: Any, company: Company, **kwargs: Any) -> None:
        super().__init__(*args, company=company, **kwargs)
        self.limit_choices(person=payable_people(company))

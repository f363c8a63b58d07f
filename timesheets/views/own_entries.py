from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from common import clock
from common.rules.dates import Month
from common.rules.messages import N_, Refusal
from common.views import FormPage, Record
from common.views.base import Crumb
from common.wording import phrase
from people.models import Person
from timesheets.access import DECIDERS
from timesheets.forms import OwnEntriesForm
from timesheets.selectors.own_entries import waiting_entries
from timesheets.services.own_entries import confirm_own_entries, refuse_own_entries
from timesheets.views.base import link, month_crumb


class DecideOwnEntries(Record[Person], FormPage):
    roles = DECIDERS
    queryset = Person.objects.select_related("company")
    template_name = "timesheets/own_entries.html"
    form_class = OwnEntriesForm
    intro = _(
        "Nobody changes their own pay, so these count only once you confirm them. "
        "If the day has been paid, the next pay run settles the difference."
    )
    submit_label = _("Confirm the ticked entries")

    def get_title(self) -> str:
        return phrase(_("What {name} entered in their own row"), name=self.record.full_name)

    def get_crumbs(self) -> list[Crumb]:
        first = waiting_entries(self.record).first()
        return [month_crumb(Month.of(first.day if first else clock.today()))]

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"person": self.record}

    def submit(self, form: OwnEntriesForm) -> str:
        entries = list(form.cleaned_data["entries"])
        if "refuse" in self.request.POST:
            reason = form.cleaned_data["reason"]
            refuse_own_entries(actor=self.actor, person=self.record, entries=entries, reason=reason)
        elif form.cleaned_data["reason"]:  # Enter in that box presses the first button.
            raise Refusal(N_("To confirm, leave the reason empty."), field="reason")
        else:
            confirm_own_entries(actor=self.actor, person=self.record, entries=entries)
        if waiting_entries(self.record).exists():
            return link("own_entries", self.record)
        return reverse(
            "timesheets:whole_grid", args=[Month.of(entries[0].day)], query={"q": self.record.code}
        )

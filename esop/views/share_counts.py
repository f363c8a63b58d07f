"""The company's issued and treasury shares."""

from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from common import clock
from common.access import SECRETARY
from common.views import Action, FormPage, Page
from common.views.base import Crumb
from esop import services
from esop.forms.programmes import ShareCountForm
from esop.models import ShareChange
from esop.selectors import programmes as selectors
from esop.views.base import READERS


class ShareCountPage(Page):
    roles = READERS
    title = _("Share count")
    template_name = "esop/share_count.html"

    def get_actions(self) -> list[Action]:
        return [Action(_("Record the share count"), reverse("esop:set_share_count"), "plus", primary=True)]

    def get_context(self) -> dict[str, Any]:
        return {
            "count": selectors.share_count(self.company, clock.today()),
            "changes": ShareChange.objects.filter(company=self.company).reverse()[:100],
        }


class SetShareCount(FormPage):
    roles = SECRETARY
    title = _("Record the share count")
    intro = _(
        "Give the whole count on that day. Issues and buy-backs recorded here afterwards are added to it."
    )
    form_class = ShareCountForm

    def get_crumbs(self) -> list[Crumb]:
        return [(_("Share count"), reverse("esop:share_count"))]

    def submit(self, form: ShareCountForm) -> str:
        services.set_share_count(actor=self.actor, company=self.company, **form.cleaned_data)
        return reverse("esop:share_count")

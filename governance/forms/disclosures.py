from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from common.forms import Form, LineField, ModelForm, MomentField
from governance.forms.picking import TicksAndTheRest, offer
from governance.models import Disclosure, Kind
from governance.selectors.documents import issued_documents


class AttachingForm(ModelForm):
    groups = [("", ["documents"])]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["documents"].widget = TicksAndTheRest()
        issued = issued_documents(self.instance.company).exclude(kind=Kind.DISCLOSURE)
        offer(self.fields["documents"], issued)


class DisclosureForm(AttachingForm):
    class Meta(ModelForm.Meta):
        model = Disclosure
        fields = ["subject", "kind", "arose_at", "due_on", "documents"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["arose_at"].show_hidden_initial = False


class NoticeForm(AttachingForm):
    class Meta(ModelForm.Meta):
        model = Disclosure
        fields = ["summary", "summary_en", "link", "posted_on", "documents"]
        help_texts = {"posted_on": _("Leave it empty for today.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["summary"].required = self.fields["link"].required = True


class PostingForm(Form):
    sent_at = MomentField(label=_("Sent at"))
    receipt = LineField(label=_("Receipt number or link"), required=False, max_length=300)
    file = forms.FileField(
        label=_("Receipt (PDF)"), required=False, widget=forms.FileInput({"accept": ".pdf"})
    )
